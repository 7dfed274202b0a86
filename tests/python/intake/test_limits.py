"""A small file that stands for a huge one is refused for the true cause, within caps on memory, disk and CPU time."""

import gzip
import io
import json
import subprocess
import sys
import zipfile

import openpyxl
import pytest

from small_table import BODY, HEADER, zipped

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")

# Unpacked, each of the files below would break one of these caps.
READER = """
import json, resource, sys
from pathlib import Path
import duckdb
from btests.intake import load_file
from btests.messages.errors import InputError

connection, said = duckdb.connect(config={"threads": 1}), {}
for limit, cap in {"DATA": 800_000_000, "FSIZE": 120_000_000, "CPU": 30}.items():
    resource.setrlimit(getattr(resource, f"RLIMIT_{limit}"), (cap, cap))
for path in Path(sys.argv[1]).iterdir():
    try:
        load_file(connection, [path], "loaded", kinds={}, file_format={})
        said[path.name] = repr(connection.sql("from loaded").fetchall())
    except InputError as error:
        said[path.name] = str(error)
print(json.dumps(said))
"""
WIDE = ",".join(f"column_{number}" for number in range(50_000)) + "\n"


def gigabytes(start, repeated):
    """A gzip file may be a series of packed parts, so four gigabytes cost one part's time."""
    part = gzip.compress((repeated * (4_000_000 // len(repeated) + 1)).encode())
    return gzip.compress(start.encode()) + part * 1000


def zip_of_blank_lines():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("loans.csv", b"\n" * 130_000_000)
    return content.getvalue()


def workbook(cells, merged=None):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for place, value in cells.items():
        book.active[place] = value
    if merged:
        book.active.merged_cells.add(merged)
    book.save(content)
    return content.getvalue()


def open_document(row):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table")
    )
    table = f'<office:body><office:spreadsheet><table:table table:name="A">{row}</table:table></office:spreadsheet>'
    content = f"<office:document-content {spaces}>{table}</office:body></office:document-content>"
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


REPEATED_CELL = (
    '<table:table-row table:number-rows-repeated="1000000">'
    '<table:table-cell table:number-columns-repeated="16000" office:value-type="float" office:value="1"/>'
    "</table:table-row>"
)
CASES = {
    "rows.csv.gz": (lambda: gigabytes(HEADER, BODY), "unpacks to over 200 times its size"),
    "line.csv.gz": (lambda: gigabytes(HEADER, "x"), "line 2 is over the limit of 2,000,000 characters"),
    "zeros.csv.gz": (lambda: gigabytes("", "\0"), "not a CSV"),
    "wide.csv.gz": (lambda: gigabytes(WIDE, "1," * 49_999 + "1\n"), "50,000 columns and the limit is 2,000"),
    "wide.csv": (lambda: (WIDE + WIDE).replace(",", ";").encode(), "50,000 columns and the limit is 2,000"),
    "long names.csv": (lambda: WIDE.replace("_", "_" * 50).encode(), "columns and the limit is 2,000"),
    "rows.zip": (zip_of_blank_lines, "unpacks to over 200 times its size"),
    "stray.xlsx": (lambda: workbook({"A1": "amount", "XFD900000": 1}), "column 16,384 and row 900,000, over the"),
    "merged.xlsx": (lambda: workbook({"A1": "amount", "A2": 5}, "A2:XFD1048576"), "[(5,)]"),
    "repeated.ods": (lambda: open_document(REPEATED_CELL), "Cell limit exceeded"),
}


def test_each_is_refused_for_its_cause(tmp_path):
    for name, (content, _) in CASES.items():
        (tmp_path / name).write_bytes(content())
    reader = subprocess.run([sys.executable, "-c", READER, tmp_path], capture_output=True, text=True)
    assert reader.returncode == 0, reader.stderr
    said = json.loads(reader.stdout)
    assert {name: said[name] for name, (_, expected) in CASES.items() if expected not in said[name]} == {}
