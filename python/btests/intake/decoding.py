"""From a text file's bytes to plain UTF-8."""

import codecs
import itertools
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from btests.intake.files import File
from btests.intake.options import advice
from btests.intake.text import shown
from btests.messages.errors import InputError

# UTF-32 first: its little-endian mark begins like that of UTF-16.
_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8-sig": (codecs.BOM_UTF8,),
}
_OTHER_SCRIPTS = ["cp1251", "cp866", "koi8-r", "cp1253", "cp1255", "cp1256", "gb18030", "cp932", "cp949"]


def known_encoding(start: bytes, stated: str | None) -> str | None:
    """What the file's start or the user says."""
    if encoding := next((name for name, marks in _MARKS.items() if start.startswith(marks)), stated):
        return encoding
    # In UTF-16, digits and delimiters leave a zero in every other byte.
    even, odd = start[0:4096:2].count(0), start[1:4096:2].count(0)
    if max(even, odd) > len(start[:4096]) / 8 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    if even + odd > 1:
        raise InputError("this is not a CSV, TSV, Parquet or Excel file. Export the table as one of them.")
    return None


def as_utf8(path: Path, encoding: str | None, scratch: Path, notes: list[str]) -> Path:
    """The file itself if it is plain UTF-8, else a copy that is."""
    if encoding is None:
        with suppress(UnicodeError):
            if not all(map(bytes.isascii, File(path).chunks())):
                all(codecs.iterdecode(File(path).chunks(), "utf-8"))
            return path
        encoding, word = _guess(path)
        example = shown(word.decode(encoding, errors="replace"))
        notes.append(f"Encoding: {encoding}, which gives {example}. If that is wrong, set {advice('encoding', '...')}.")
    with (scratch / "decoded").open("w", encoding="utf-8", newline="") as file:
        file.writelines(_decoded(path, encoding))
    return scratch / "decoded"


def _decoded(path: Path, encoding: str) -> Iterator[str]:
    line = 1
    try:
        for text in codecs.iterdecode(File(path).chunks(), encoding):
            line += text.count("\n")
            yield text
    except UnicodeError as error:
        line += error.object[: error.start].count(b"\n") if isinstance(error, UnicodeDecodeError) else 0
        raise InputError(
            f"line {line:,} has bytes that are not {encoding.removesuffix('-sig')} text. Save the file as UTF-8, or "
            f"name its encoding, as in {advice('encoding', 'windows-1250')}."
        ) from None


def _guess(path: Path) -> tuple[str, bytes]:
    """The encoding, and a word that shows it. A detector sees only such words, as digits and ASCII mislead it."""
    sample = b"".join(itertools.islice((chunk for chunk in File(path).chunks() if not chunk.isascii()), 2))
    words = [word for word in dict.fromkeys(re.findall(rb"[A-Za-z\x80-\xff]+", sample)) if not word.isascii()]
    valid = sample.decode(errors="ignore")
    if len(valid) - len(valid.encode("ascii", errors="ignore")) >= len(sample) - len(valid.encode()):
        return "utf-8", words[0]  # Damaged UTF-8: decoding it names the line.
    foreign = [word for word in words if re.fullmatch(rb"[\x80-\xff]{2,}", word)]
    # Among Latin code pages the detector often takes Spanish for Polish, and it needs a few words to tell any.
    if len(foreign) <= sum(bool(re.search(rb"[A-Za-z]", word) and max(word) >= 0xC0) for word in words):
        return "windows-1252", words[0]
    import chardet  # It takes a tenth of a second, and few files need it.

    detected = len(foreign) >= 5 and chardet.detect(b" ".join(foreign), include_encodings=_OTHER_SCRIPTS)["encoding"]
    return (detected or "windows-1251").lower(), foreign[0]
