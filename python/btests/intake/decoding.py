"""From the bytes on disk to plain UTF-8."""

import codecs
import gzip
import re
import shutil
import zlib
from collections.abc import Iterator
from pathlib import Path

from btests.intake.options import advice
from btests.intake.text import shown
from btests.messages.errors import InputError

_CHUNK_BYTES = 1 << 22
# UTF-32 first: its little-endian mark begins like that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_SET_ENCODING = f"Save the file as UTF-8, or name its encoding, as in {advice('encoding', 'windows-1250')}."


def first_bytes(path: Path, count: int = 4096) -> bytes:
    with path.open("rb") as file:
        return file.read(count)


def unpacked(path: Path, scratch: Path) -> Path:
    """The file itself, or its content if it is gzipped."""
    if not first_bytes(path).startswith(b"\x1f\x8b"):
        return path
    target = scratch / "unpacked"
    try:
        with gzip.open(path) as packed, target.open("wb") as plain:
            shutil.copyfileobj(packed, plain, _CHUNK_BYTES)
    except (EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise InputError(f"the gzip file is damaged or cut short ({error}). Copy it again.") from None
    return target


def as_utf8(path: Path, stated: str | None, scratch: Path, notes: list[str]) -> Path:
    """The file itself if it is plain UTF-8, else a copy that is."""
    start = first_bytes(path)
    marked = next((name for mark, name in _BYTE_ORDER_MARKS.items() if start.startswith(mark)), None)
    encoding = marked or stated or _unmarked_utf16(start)
    if encoding is None:
        if _is_utf8(path):
            return path
        encoding = _code_page(path)
        notes.append(
            f"Encoding: {encoding}, which gives {shown(_first_foreign_word(path, encoding))}. "
            f"If that is wrong, set {advice('encoding', '...')}."
        )
    elif encoding not in (stated, "utf-8-sig"):
        notes.append(f"Encoding: {encoding}.")
    target = scratch / "decoded"
    with target.open("wb") as file:
        for text in _decoded(path, encoding):
            file.write(text.encode())
    return target


def _chunks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK_BYTES):
            yield chunk
    yield b""


def _decoded(path: Path, encoding: str) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    for chunk in _chunks(path):
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeError as error:
            if isinstance(error, UnicodeDecodeError):
                line += error.object[: error.start].count(b"\n")
            name = encoding.removesuffix("-sig")
            raise InputError(f"line {line:,} has bytes that are not {name} text. {_SET_ENCODING}") from None
        line += text.count("\n")
        yield text


def _first_foreign_word(path: Path, encoding: str) -> str:
    text = next((text for text in _decoded(path, encoding) if not text.isascii()), "")
    return next((word[0] for word in re.finditer(r'[^ \t\r\n,;|"]+', text) if not word[0].isascii()), "")


def _is_utf8(path: Path) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for chunk in _chunks(path):
            decoder.decode(chunk, final=not chunk)
    except UnicodeDecodeError:
        return False
    return True


def _unmarked_utf16(start: bytes) -> str | None:
    """Digits and delimiters leave a zero in every other byte."""
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    if even + odd > 1:
        raise InputError("this is not a CSV, TSV, Parquet or Excel file. Export the table as one of them.")
    return None


def _code_page(path: Path) -> str:
    """Tell Windows-1251 from -1252: Cyrillic letters fill whole words, accented ones sit among ASCII letters.

    General detectors are misled by tables, which are nearly all digits and ASCII.
    """
    cyrillic = western = valid_utf8 = invalid_utf8 = 0
    for chunk in _chunks(path):
        if chunk.isascii():
            continue
        cyrillic += len(re.findall(rb"(?<![A-Za-z\xc0-\xff])[\xc0-\xff]{2,}(?![A-Za-z\xc0-\xff])", chunk))
        western += len(re.findall(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]", chunk))
        valid = chunk.decode(errors="ignore")
        valid_utf8 += len(valid) - len(valid.encode("ascii", errors="ignore"))
        invalid_utf8 += len(chunk) - len(valid.encode())
        if cyrillic + western > 100_000:
            break
    if valid_utf8 >= invalid_utf8:
        return "utf-8"  # Damaged UTF-8: decoding it names the line.
    return "windows-1251" if cyrillic > western else "windows-1252"
