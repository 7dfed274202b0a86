"""The `btests_file_format` setting: what a user says about a file that the file does not say itself."""

import difflib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from btests.intake.kinds import INPUTS, Kind
from btests.messages.errors import InputError

SETTING = "btests_file_format"
_TYPES = ("text", "number", "date", "timestamp", "boolean")


@dataclass(frozen=True)
class FileFormat:
    """None means: decide from the file."""

    encoding: str | None = None
    delimiter: str | None = None
    sheet: str | int | None = None
    header_row: int | None = None
    column_names: list[str] | None = None
    date_order: str | None = None
    date_format: str | None = None
    decimal_mark: str | None = None
    missing_values: list[str] | None = None
    column_types: dict[str, Kind] | None = None


def advice(key: str, value: str) -> str:
    """A setting as the user would write it, for messages."""
    return f"`{SETTING}: {{{key}: {value}}}`"


def _is_encoding(value: object) -> bool:
    try:
        "a".encode(str(value))
    except (LookupError, ValueError):
        return False
    return True


def _is_list_of_words(value: object) -> bool:
    return isinstance(value, list) and all(type(item) in (str, int, float) for item in value)


_RULES: dict[str, tuple[Callable[[Any], bool], str]] = {
    "encoding": (_is_encoding, "the name of an encoding, such as utf-8 or windows-1251"),
    "delimiter": (
        lambda value: value in ("tab", "\\t") or (_is_one_character(value) and value not in '"\r\n'),
        'one character in quotes, such as ";", or the word tab',
    ),
    "sheet": (lambda value: type(value) in (str, int), "a sheet's name, or its number from 1"),
    "header_row": (lambda value: type(value) is int and value >= 1, "a row number from 1"),
    "column_names": (lambda value: _is_list_of_words(value) and len(value) > 0, "a list of names"),
    "date_order": (lambda value: value in ("dmy", "mdy", "ymd"), "dmy, mdy or ymd"),
    "date_format": (lambda value: isinstance(value, str) and "%" in value, 'a pattern such as "%d%m%Y"'),
    "decimal_mark": (lambda value: value in (".", ","), '"." or ",", in quotes'),
    "missing_values": (_is_list_of_words, 'a list of texts in quotes, such as ["NULL", "?"]'),
    "column_types": (
        lambda value: isinstance(value, Mapping) and all(kind in _TYPES for kind in value.values()),
        f"a dictionary such as {{born: date}}, whose values are {', '.join(_TYPES)}",
    ),
}


def _is_one_character(value: object) -> bool:
    return isinstance(value, str) and len(value) == 1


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
        if key in _RULES and value is not None:
            is_valid, expected = _RULES[key]
            if not is_valid(value):
                raise InputError(f"{where}.{key} must be {expected}, not {value!r}.")
    return dict(setting)
