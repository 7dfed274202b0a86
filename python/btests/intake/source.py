"""A file, opened: its columns, and SQL that reads its rows."""

from collections.abc import Callable
from dataclasses import dataclass

from btests.intake.kinds import Kind

_NUMBERS = ("DECIMAL", "TINYINT", "SMALLINT", "INTEGER", "BIGINT", "HUGEINT", "FLOAT", "DOUBLE")


def row_below_header(position: int) -> str:
    return f"row {position:,} below the header"


@dataclass(frozen=True)
class Source:
    """Rows of text, in the columns c0, c1, ..."""

    header: list[str]
    relation: str
    last_line: str
    # For rows that DuckDB cannot read: a relation of the same rows mended, or an error that names the line.
    mended: Callable[[], str] | None = None
    # Where the user finds the nth row that is not empty.
    place: Callable[[int], str] = row_below_header
    # A workbook's number cells arrive with a point, whatever they looked like and whatever its texts use.
    number_columns: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Field:
    """A column of the file."""

    source: str
    name: str
    kind: Kind | None
    stored_type: str | None = None  # Parquet states types; other files do not.
    has_number_cells: bool = False

    @property
    def is_number(self) -> bool:
        return (self.stored_type or "").removeprefix("U").startswith(_NUMBERS)

    @property
    def text_sql(self) -> str:
        if self.stored_type in (None, "VARCHAR"):
            return self.source
        text = f"cast({self.source} as varchar)"
        # An id column with gaps is often stored as floats: 7.0 is 7.
        has_fraction = self.is_number and "INT" not in str(self.stored_type)
        return f"regexp_replace({text}, '\\.0+$|^-?nan$', '')" if has_fraction else text
