"""The short way for clean columns gives what the long way gives, whatever turns up after the first rows."""

import pytest

from btests.intake import plain
from btests.messages.errors import InputError

# The kinds, the clean first rows, and the values that may follow.
CASES = [
    (["number", "any"], ["12", "-3"], ["", "0.5", "1.234", "007", "1_0", " 7", "NA", "0x1F"]),
    (["number", "number_and_text"], ["1.5", "2"], ["1.234", "1e-05", "2,5", "inf"]),
    (["number"], ["1.234", "2"], ["3"]),
    (["date", "any"], ["2024-01-31"], ["2024-02-30", "2024-1-2", "2024-01-02 10:00", "infinity"]),
    (["timestamp"], ["2024-01-31 10:00:00"], ["2024-01-31", "2024-01-31T10:00:00+03"]),
    (["boolean", "any"], ["true", "False"], ["", "yes", "2"]),
    (
        ["text"],
        ["Москва", "007"],
        ["東京", "a\u3000", "\ufeffa", "a\xa0b", "a\t", '=""7""', "NULL", "1.2E+15"],
    ),
    (["any"], ["north", "NA"], ["south", "5"]),
    (["any"], ["D17", "E5"], ["7", "USD5"]),
]


@pytest.mark.parametrize(
    ("kind", "texts"),
    [(kind, [*first, late]) for kinds, first, lates in CASES for kind in kinds for late in lates],
    ids=ascii,
)
def test_both_ways_agree(load, monkeypatch, kind, texts):
    def outcome():
        try:
            lines = ["id,x", *(f'r,"{text}"' for text in texts)]
            return load("\n".join(lines), {"id": "text", "x": kind})
        except InputError as error:
            return str(error)

    monkeypatch.setattr(plain, "_FIRST_ROWS", len(texts) - 1)
    short_way = outcome()
    monkeypatch.setattr(plain, "_forms", lambda field, options: [])
    assert short_way == outcome()


def test_a_clean_file_is_never_held_as_text(load, monkeypatch):
    monkeypatch.delattr("btests.intake.load.Converter")
    kinds = {"id": "text", "day": "date", "amount": "number", "bad": "boolean"}
    loaded = load("id,day,amount,bad,age,job\n007,2024-01-31,1.5,0,30,clerk\n8,2024-02-01,,1,,\n", kinds)
    assert loaded.types == ["VARCHAR", "DATE", "DOUBLE", "BOOLEAN", "BIGINT", "VARCHAR"]
