"""A folder, a pattern or an archive of monthly files is one table."""

import gzip
from datetime import date

import openpyxl
import pytest

from btests.messages.errors import InputError
from small_table import CLEAN, HEADER, KINDS, ROWS, zipped

MONTHS = {
    "2024-01.csv": CLEAN.encode(),
    "2024-02.csv.gz": gzip.compress(
        "Report\n\nCity;Amount;Applied On;Partner Id\nОмск;7;2024-02-03;1\n".encode("cp1251")
    ),
}
FEBRUARY = ("1", date(2024, 2, 3), 7, "Омск")


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "loans [all]"
    folder.mkdir()
    for name, content in {**MONTHS, "notes.txt": b"Read me", "btests.yml": b"a: 1", "~$open.xlsx": b"\0\0\0"}.items():
        (folder / name).write_bytes(content)
    return folder


def test_each_file_has_its_own_dialect_and_order_of_columns(load, folder):
    assert load(folder, KINDS).rows == [*ROWS, FEBRUARY]
    assert load(folder.parent / "loans*" / "2024-*", KINDS).rows == [*ROWS, FEBRUARY]
    assert load(zipped(MONTHS), KINDS).rows == [*ROWS, FEBRUARY]


def test_workbooks_and_parquet_files_join_them(load, folder, connection):
    workbook = openpyxl.Workbook()
    for row in (HEADER.strip().split(","), FEBRUARY):
        workbook.active.append(row)
    workbook.save(folder / "2024-03.xlsx")
    load(CLEAN, KINDS)
    connection.table("loaded").write_parquet(str(folder / "2024-04.parquet"))
    assert load(folder, KINDS).rows == [*ROWS, FEBRUARY, FEBRUARY, *ROWS]


def test_a_later_month_settles_the_order_of_dates(load):
    months = {"1.csv": "id,day\na,01/02/2024\n", "2.csv": "id,day\nb,13/02/2024\n"}
    assert load(zipped(months), {"day": "date"}).values == [date(2024, 2, 1), date(2024, 2, 13)]


def test_only_the_columns_in_use_must_be_the_same(load, folder):
    (folder / "2024-03.csv").write_text("partner_id,applied_on,amount,phone\n1,2024-03-01,5,112\n")
    assert len(load(folder, KINDS, required=KINDS).rows) == 4
    with pytest.raises(InputError, match=r"2024-03.csv: it lacks the column 'city', unlike 2024-01.csv"):
        load(folder, KINDS)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEADER + "1,2024-03-01,lots,Oslo\n", "3 files: .* 'lots' in line 2 of 2024-03.csv"),
        (HEADER + "1,2024-03-01\n", "2024-03.csv: 1 row with the wrong number of fields"),
        (CLEAN, "2024-03.csv is a copy of .*2024-01.csv"),
    ],
    ids=["a value", "a row", "a copy"],
)
def test_a_fault_is_given_with_its_file(load, folder, content, message):
    (folder / "2024-03.csv").write_text(content)
    with pytest.raises(InputError, match=message):
        load(folder, KINDS)
