"""A file, opened: its columns, and the ways to read its rows."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass

from btests.intake.kinds import Kind

Row = Sequence[str]
_NUMBERS = ("DECIMAL", "TINYINT", "SMALLINT", "INTEGER", "BIGINT", "HUGEINT", "FLOAT", "DOUBLE")


@dataclass(frozen=True)
class Source:
    header: Row
    # SQL that reads the columns as c0, c1, ..., unless the layout is known to need tidying.
    relation: str | None = None
    # The slow way, which Parquet never needs: each row below the header, with the number that its user sees.
    rows: Callable[[], Iterator[tuple[int, Row]]] | None = None
    unit: str = "row"
    # A workbook's number cells arrive with a point, whatever they looked like and whatever its texts use.
    number_columns: Collection[int] = ()


@dataclass(frozen=True)
class Field:
    """A column of the file."""

    index: int
    name: str
    kind: Kind | None
    stored_type: str | None = None  # Parquet states types; other files do not.
    has_number_cells: bool = False

    @property
    def source(self) -> str:
        return f"c{self.index}"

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
