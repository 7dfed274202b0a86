"""Yes and no."""

from btests.intake.column import Column, Reading, one_of

YES = ["true", "t", "yes", "y", "да", "д", "истина", "ja", "wahr", "oui", "vrai", "sí", "si", "verdadero"]
NO = ["false", "f", "no", "n", "нет", "н", "ложь", "nein", "falsch", "non", "faux", "falso"]
ONES, ZEROS = ([digit + decimals for decimals in ("", ".0", ",0", ".00", ",00")] for digit in "10")


def _one_of(words: list[str]) -> str:
    return one_of("lower(v)", words)


def read_booleans(column: Column) -> Reading:
    yes, no = _one_of(YES + ONES), _one_of(NO + ZEROS)
    column.require(
        f"{yes} or {no}",
        "yes or no",
        "Use yes/no, true/false or 1/0, and leave unknown values empty; or say what counts as yes with an "
        "expression, as in `{sql: \"status = 'bad'\"}`.",
    )
    return Reading(yes)


def holds_booleans(column: Column) -> bool:
    """A column of F alone may be a sex or a grade, so short forms count only when both answers occur."""
    if not (column.any("true") and column.all(_one_of(YES + NO))):
        return False
    return column.all(_one_of(["true", "false"])) or (column.any(_one_of(YES)) and column.any(_one_of(NO)))
