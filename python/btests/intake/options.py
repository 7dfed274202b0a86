"""The `btests_file_format` setting: what a user says about a file that the file does not say itself."""

import difflib
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields
from typing import Any

from btests.intake.kinds import INPUTS, Kind
from btests.messages.errors import InputError

SETTING = "btests_file_format"
EPOCHS = {"excel": "1899-12-30", "excel_1904": "1904-01-01", "sas": "1960-01-01", "unix": "1970-01-01"}
_TYPES = ("text", "number", "date", "past_date", "timestamp", "boolean")


def advice(key: str, value: str) -> str:
    """A setting as the user would write it, for messages."""
    return f"`{SETTING}: {{{key}: {value}}}`"


def _is_encoding(value: object) -> bool:
    with suppress(LookupError, ValueError):
        return bool("a".encode(str(value)))
    return False


def _is_delimiter(value: object) -> bool:
    return value in ("tab", "\\t") or (isinstance(value, str) and len(value) == 1 and value not in '"\r\n')


def _is_texts(value: object) -> bool:
    return isinstance(value, list) and all(type(item) in (str, int, float) for item in value)


def _key(expected: str, is_valid: Callable[[Any], bool]) -> Any:
    return field(default=None, metadata={"expected": expected, "is_valid": is_valid})


@dataclass(frozen=True)
class FileFormat:
    """None means: decide from the file."""

    encoding: str | None = _key("the name of an encoding, such as utf-8 or windows-1251", _is_encoding)
    delimiter: str | None = _key('one character in quotes, such as ";", or the word tab', _is_delimiter)
    sheet: str | int | None = _key("a sheet's name, or its number from 1", lambda value: type(value) in (str, int))
    header_row: int | None = _key("a row number from 1", lambda value: type(value) is int and value >= 1)
    column_names: list[str] | None = _key("a list of names", lambda value: _is_texts(value) and len(value) > 0)
    date_order: str | None = _key("dmy, mdy or ymd", lambda value: value in ("dmy", "mdy", "ymd"))
    date_format: str | None = _key('a pattern such as "%d%m%Y"', lambda value: isinstance(value, str) and "%" in value)
    epoch: str | None = _key(f"one of {', '.join(EPOCHS)}", lambda value: str(value) in EPOCHS)
    decimal_mark: str | None = _key('"." or ",", in quotes', lambda value: value in (".", ","))
    missing_values: list[str] | None = _key('a list of texts in quotes, such as ["NULL", "?"]', _is_texts)
    column_types: dict[str, Kind] = _key(
        f"a dictionary such as {{born: date}}, whose values are {', '.join(_TYPES)}",
        lambda value: isinstance(value, Mapping) and all(kind in _TYPES for kind in value.values()),
    )


_RULES = {key.name: key.metadata for key in fields(FileFormat)}


def parse_file_format(setting: object, input_name: str) -> FileFormat:
    """Check the whole setting, and return what holds for one input."""
    shared = _checked(setting, SETTING, may_name_inputs=True)
    by_input = {name: _checked(shared.pop(name, None), f"{SETTING}.{name}") for name in INPUTS}
    values = shared | by_input.get(input_name, {})
    if values.get("delimiter") in ("tab", "\\t"):
        values["delimiter"] = "\t"
    for key in ("column_names", "missing_values"):
        if values.get(key) is not None:
            values[key] = [str(item) for item in values[key]]
    values["column_types"] = {str(name): kind for name, kind in (values.get("column_types") or {}).items()}
    return FileFormat(**values)


def _checked(setting: object, where: str, *, may_name_inputs: bool = False) -> dict[str, Any]:
    if setting is None:
        return {}
    if not isinstance(setting, Mapping):
        raise InputError(f"{where} must be a dictionary, such as {{date_order: dmy}}, not {setting!r}.")
    valid = [*_RULES, *(INPUTS if may_name_inputs else ())]
    for key, value in setting.items():
        if key not in valid:
            nearest = difflib.get_close_matches(str(key), valid, n=1, cutoff=0)[0]
            raise InputError(f"{where} has no key '{key}'. Did you mean '{nearest}'? Its keys are {', '.join(_RULES)}.")
        if key in _RULES and value is not None and not _RULES[key]["is_valid"](value):
            raise InputError(f"{where}.{key} must be {_RULES[key]['expected']}, not {value!r}.")
    return dict(setting)
