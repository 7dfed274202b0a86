"""A drill's result, as the one object that its JSON, its text and the report all show."""

from collections.abc import Iterator
from datetime import date

from btests.drill import catches, intervals, truth
from btests.drill.calendar import MOST_PERIODS
from btests.drill.casting import DEFAULT_RATE, FEWEST_APPLICATIONS
from btests.drill.false_alarms import false_alarms
from btests.drill.rehearsal import Rehearsal
from btests.warehouse.connection import Row


def result_of(rehearsal: Rehearsal, prior: float) -> Row:
    run, calendar, fates = rehearsal.run, rehearsal.calendar, list(catches.fates(rehearsal))
    scored_from = date.fromisoformat(max(run["first_day"], run["train_first_day"]))
    scored_days = (date.fromisoformat(run["last_day"]) - scored_from).days + 1
    strengths = []
    for strength in sorted({copy.strength for copy in rehearsal.copies}):
        own = [fate for fate in fates if fate.cheat.strength == strength]
        caught, on_top = sum(fate.is_caught for fate in own), sum(fate.is_on_top for fate in own)
        strengths.append(
            {
                "false_share": strength,
                "cheats": len(own),
                "caught": caught,
                "share_caught": intervals.share(caught, len(own)),
                "on_top": on_top,
                "share_on_top": intervals.share(on_top, len(own)),
                **truth.true_cases(rehearsal, strength, prior),
            }
        )
    return {
        "run_id": run["run_id"],
        "is_planted": True,
        "seed": rehearsal.seed,
        "copies": len(rehearsal.copies),
        "first_day": str(calendar.first_day),
        "last_day": str(calendar.last_day),
        "prior": prior,
        "kinds": catches.kinds(rehearsal, fates),
        "strengths": strengths,
        "false_alarms": false_alarms(rehearsal.histories, run["settings"]["scorecard_step_days"], scored_days),
        "probabilities": truth.calibration(rehearsal, prior),
        "notes": list(_notes(rehearsal)),
    }


def _notes(rehearsal: Rehearsal) -> Iterator[str]:
    calendar, run = rehearsal.calendar, rehearsal.run
    days = calendar.period_days
    yield "All fraud here is planted. It shows what these kinds would look like in your data, not what is in it."
    yield (
        f"Caught is a case within {days} days. On top is a rank above 98% of the partners as they are, on the last of "
        f"those days. Cheats have at least {FEWEST_APPLICATIONS} applications in them, and add up to a third."
    )
    if calendar.shows_defaults:
        yield (
            f"False applications default at {DEFAULT_RATE:.0%}. Straw borrowers' forms are true, and their defaults "
            f"show after {calendar.default_days} days, so they get {days} more from then."
        )
    elif calendar.default_days is None:
        yield "Straw borrowers' forms are true. With no outcomes, only the volume can show them."
    else:
        yield (
            f"Straw borrowers' forms are true, and their defaults show after {calendar.default_days} days. That is too "
            "late for these days of data, so only the volume can show them."
        )
    if calendar.periods == MOST_PERIODS:
        yield "Habits kept for 11 months must have a case in their last twelve weeks."
    yield "One inventor at six partners works at half the strength at each, and the six count as one in an interval."
    if not rehearsal.has_past:
        yield "The data is so short that the cheats have no past of their own to be held against."
    yield (
        "A false alarm is a new case for a partner with no fraud verdict, so some may be frauds that nobody has found. "
        f"The run was fitted on the days up to {run['train_last_day']}, which flatters it there."
    )
