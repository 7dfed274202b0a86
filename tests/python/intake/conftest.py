from dataclasses import dataclass

import duckdb
import pytest

from btests.intake import load_file
from btests.intake.files import paths_in


@dataclass
class Loaded:
    names: list
    types: list
    rows: list
    notes: list

    @property
    def values(self):
        return [row[-1] for row in self.rows]


@pytest.fixture(scope="module")
def connection():
    with duckdb.connect(config={"threads": 1}) as connection:
        yield connection


@pytest.fixture
def load(connection, tmp_path):
    """Load text, bytes, or a file, folder or pattern; keyword arguments are the file format."""

    def load(content, kinds=None, required=None, **file_format):
        path = content
        if isinstance(content, str | bytes):
            path = tmp_path / "input.csv"
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        paths = paths_in([path])
        notes = load_file(connection, paths, "loaded", kinds=kinds or {}, file_format=file_format, required=required)
        table = connection.sql("from loaded")
        return Loaded(table.columns, [str(name) for name in table.types], table.fetchall(), notes)

    return load


@pytest.fixture
def load_column(load):
    """Load texts as the column x, of the given kind."""

    def load_column(values, kind=None, **file_format):
        lines = ["row,x", *(f'r{number},"{value}"' for number, value in enumerate(values))]
        return load("\n".join(lines), {"x": kind} if kind else {}, **file_format)

    return load_column
