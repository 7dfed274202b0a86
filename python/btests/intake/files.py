"""From what the user names to the files that it holds, and their bytes."""

import filecmp
import glob
import gzip
import itertools
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path, PurePath

from btests.intake.text import counted
from btests.messages.errors import InputError, naming

CHUNK_BYTES = 1 << 22
TABLE_SUFFIXES = (".csv", ".tsv", ".parquet", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".gz", ".zip")
# A table packs to a tenth or so. Deflate can reach a thousandth, and so fill a disk from a small file.
_MAX_RATIO, _ANY_RATIO_BYTES = 200, 100_000_000
_GZIP = b"\x1f\x8b"


@dataclass(frozen=True)
class File:
    path: Path
    member: str | None = None  # of a zip archive

    @property
    def name(self) -> str:
        return f"{self.path.name}/{self.member}" if self.member else self.path.name

    def chunks(self) -> Iterator[bytes]:
        """The content, unpacked as it is asked for."""
        try:
            with ExitStack() as stack:
                packed = stack.enter_context(self.path.open("rb"))
                stored = stack.enter_context(zipfile.ZipFile(packed).open(self.member)) if self.member else packed
                is_gzip = stored.read(2) == _GZIP
                stored.seek(0)
                content = gzip.GzipFile(fileobj=stored) if is_gzip else stored
                while chunk := content.read(CHUNK_BYTES):
                    _check_ratio(content.tell(), packed.tell())
                    yield chunk
        except (EOFError, gzip.BadGzipFile, zipfile.BadZipFile, zlib.error) as error:
            raise InputError(f"the packed file is damaged or cut short ({error}). Copy it again.") from None
        except PermissionError as error:
            raise InputError(f"it cannot be read: {error.strerror}.") from None
        except RuntimeError:
            raise InputError("the archive has a password or an unusual compression. Unpack it first.") from None

    def unpacked(self, scratch: Path) -> Path:
        with self.path.open("rb") as file:
            if not self.member and file.read(2) != _GZIP:
                return self.path
        with (scratch / "unpacked").open("wb") as target:
            target.writelines(self.chunks())
        return scratch / "unpacked"


def _check_ratio(unpacked: int, packed: int) -> None:
    if unpacked > max(_ANY_RATIO_BYTES, _MAX_RATIO * packed):
        raise InputError(f"it unpacks to over {_MAX_RATIO} times its size. If it is a real table, give it as CSV.")


def paths_in(sources: Sequence[Path]) -> list[Path]:
    """Each source is a file, a folder or a pattern."""
    paths: dict[Path, Path] = {}
    for source in sources:
        if source.is_dir():
            found = [source / name for name in _tables([path.name for path in source.iterdir() if path.is_file()])]
        else:
            matches = [source] if source.exists() else map(Path, sorted(glob.glob(str(source))))  # noqa: PTH207
            found = [path for path in matches if not path.is_dir()]
        if not found:
            raise InputError(f"The folder {source} has no table." if source.is_dir() else f"There is no file {source}.")
        paths |= {path.resolve(): path for path in found}
    for first, second in itertools.combinations(paths.values(), 2):
        if filecmp.cmp(first, second, shallow=False):
            raise InputError(f"{second} is a copy of {first}, so its rows would count twice. Leave one out.")
    return list(paths.values())


def name_of(paths: Sequence[Path]) -> str:
    return paths[0].name if len(paths) == 1 else counted(len(paths), "file")


def members(path: Path) -> list[str]:
    """The names in a zip archive, whose stated sizes are checked; none for any other file."""
    try:
        with zipfile.ZipFile(path) as archive:
            _check_ratio(sum(member.file_size for member in archive.infolist()), path.stat().st_size)
            return [member.filename for member in archive.infolist() if not member.is_dir()]
    except (zipfile.BadZipFile, OSError):
        return []


def files_in(path: Path) -> list[File]:
    """The file itself, or the tables of a zip archive that is no workbook."""
    with naming(path.name):
        names = members(path)
    if not names or {"[Content_Types].xml", "mimetype"}.intersection(names):
        return [File(path)]
    return [File(path, name) for name in _tables(names) or names]


def _tables(names: list[str]) -> list[str]:
    """Not hidden files or Excel's locks. A .txt is a table only if nothing else is."""
    shown = sorted(name for name in names if not PurePath(name).name.startswith((".", "~$")))
    tables = [name for name in shown if name.lower().endswith(TABLE_SUFFIXES)]
    return tables or [name for name in shown if name.lower().endswith(".txt")]
