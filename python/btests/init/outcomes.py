"""The columns that could be the outcome, and which of their values are defaults."""

from math import sqrt

from btests.init import names
from btests.init.candidates import UNFIT, Candidate
from btests.init.profile import Column, Table, against_outcome
from btests.intake.booleans import NO, ONES, YES, ZEROS
from btests.intake.kinds import suggests
from btests.intake.text import shown


def outcomes(table: Table, columns: list[Column], day: Column, *, is_given: bool) -> list[Candidate]:
    """An outcome has a plausible rate. The newest loans have had no time to default, and later columns echo it."""
    likely = [column for column in columns if is_given or not column.is_named(names.EARLIER, names.PROTECTED)]
    readings = {column: reading for column in likely if (reading := _reading(table, column, is_given))}
    is_new = "1 = 0"
    if day.type == "date":
        is_new = f"cast({day.day_sql} as date) > cast('{day.highest - (day.highest - day.lowest) / 10}' as date)"
    tests = [f"{reading.flag} {test}" for reading in readings.values() for test in (">= 0", "= 1", f"= 1 and {is_new}")]
    *counts, new_rows = table.counts([*tests, is_new])
    found = []
    for number, reading in enumerate(readings.values()):
        known, defaults, new_defaults = counts[3 * number : 3 * number + 3]
        expected, rate = defaults * new_rows / day.rows, defaults / max(known, 1)
        is_late = new_defaults < min(0.6 * expected, expected - 3 * sqrt(expected))
        points: float = reading.points + is_late
        may_be_echoed = points and rate <= 0.5 and reading.column.counts and reading.column.type != "date"
        others = [column for column in columns if may_be_echoed and column.counts and column is not reading.column]
        separations = against_outcome(table, others, reading.flag)
        if echoes := [column for column, (_, apart) in separations.items() if is_leak(apart, rate)]:
            # A flag that covers a status's defaults is the lender's own verdict on that status.
            statuses = [readings[echo] for echo in echoes if echo in readings and readings[echo].setting]
            points = max([points + 2, *(status.points + is_late for status in statuses if not reading.setting)])
        points -= 0 if 0.001 <= rate <= 0.5 else 1.5
        # One weak sign, such as the name `status`, which may as well mean approved, is worth only a mention.
        points = points if points > 1 else 0 if points > 0 else UNFIT
        trend = ", fewer among new loans" if is_late else ""
        about = f"{defaults:,} defaults of {known:,} ({rate:.1%}{trend}), {reading.about}"
        found.append(reading._replace(points=points, about=about, defaults=defaults, known=known))
    return found


def is_leak(defaults_apart: int, rate: float) -> bool:
    """Whether so many defaults together are beyond chance."""
    return defaults_apart >= 8 and rate**defaults_apart < 1e-9


def _reading(table: Table, column: Column, is_given: bool) -> Candidate | None:
    """With the points for the column's name and wording. A yes-or-no column that the user gives is taken as it is."""

    def candidate(points: int, bad: str, good: str, about: str, *, is_plain: bool = False) -> Candidate:
        flag = f"case when {bad} then 1 when {good} then 0 end"
        return Candidate(column, points, f"where it is {about}", None if is_plain else {"sql": flag}, flag)

    def among(values: list[str]) -> str:
        if column.type == "boolean":
            return {"true": column.sql, "false": f"not {column.sql}"}.get("".join(values), "1 = 0")
        return f"{column.sql} in ({', '.join(map(table.literal if column.type == 'text' else str, values)) or 'null'})"

    verdict, points = "bad" if is_given else _verdict(column.name), names.points(column.name, names.OUTCOME)
    # From the rarest. dbt would render braces.
    values = sorted((value for value in sorted(column.counts) if "{" not in value), key=column.counts.__getitem__)
    yes, no = ([value for value in values if value.strip().lower() in words] for words in (YES + ONES, NO + ZEROS))
    verdicts = {value: _verdict(value.split(":")[-1], names.GOOD_STATUS) for value in values}  # after any remark
    bad, good = (sorted(value for value in values if verdicts[value] == of) for of in ("bad", "good"))
    if column.type == "date" and verdict == "bad":
        return candidate(2, f"{column.sql} is not null", f"{column.sql} is null", "filled")
    if column.type == "number" and column.highest > 30 and column.is_named(names.DAYS_LATE):
        return candidate(2, f"{column.sql} > 30", f"{column.sql} <= 30", "over 30")
    if values and len(yes + no) == len(values) and (verdict == "bad" or (yes and no)):
        bad, good = (yes, no) if verdict == "bad" or (not verdict and values[0] in yes) else (no, yes)
        points = 2 + column.is_named(names.BAD) if verdict else points
    elif bad and (good or len(values) == 2):
        good, points = good or [value for value in values if value not in bad], 2 + bool(points)
    elif len(values) == 2 and (points or verdict) and column.type != "date":
        bad, good, points = values[:1], values[1:], 2 if points > 1 or verdict else 1
    else:
        return None
    unknown = ", ".join(shown(value) for value in sorted(column.counts) if value not in bad + good)
    about = " or ".join(map(shown, bad)) + (f"; unknown where {unknown}" if unknown else "")
    return candidate(points, among(bad), among(good), about, is_plain=(bad, good) == (yes, no))


def _verdict(text: str, *more_good: str) -> str | None:
    """Whether a status, or yes in a column of this name, is bad or good. `Not paid yet` is neither."""
    is_negated = suggests(text, names.NEGATION)
    if suggests(text, names.BAD):
        return "good" if is_negated else "bad"
    if is_negated:
        return "bad" if suggests(text, names.REPAID) and not suggests(text, "yet|still|ещ[её]") else None
    return "good" if suggests(text, names.REPAID, *more_good) else None
