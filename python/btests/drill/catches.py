"""What became of the cheats: for each kind and strength the share caught, how soon, and at what loss."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from btests.drill import intervals
from btests.drill.casting import STRENGTHS, Cheat
from btests.drill.rehearsal import Rehearsal
from btests.drill.schemes import SCHEMES, Scheme
from btests.warehouse.connection import Row

_HONEST_BELOW = 0.98


@dataclass(frozen=True)
class Fate:
    """`days` run to its first case, and `lent` is its false applications' amount until then or until it is judged."""

    cheat: Cheat
    is_caught: bool
    is_on_top: bool
    days: int | None
    lent: float


def fates(rehearsal: Rehearsal) -> Iterator[Fate]:
    honest = _grouped(rehearsal.standings, "seen_on")
    for copy in rehearsal.copies:
        cases, lending = _grouped(copy.cases, "partner_id"), _grouped(copy.lending, "partner_id")
        evidence = {(row["partner_id"], row["seen_on"]): row["raw_evidence"] for row in copy.standings}
        for cheat in copy.cheats:
            days = [row["case_on"] for row in cases[cheat.partner_id]]
            days = [day for day in days if cheat.first_day <= day <= cheat.judged_on]
            # A lasting fraud is caught only if it has not become the norm by its last period.
            since = rehearsal.calendar.start_of(cheat.periods[-1]) if cheat.scheme.is_lasting else cheat.first_day
            is_caught = any(day >= since for day in days)
            until = min(days) if is_caught else cheat.judged_on
            own = evidence.get((cheat.partner_id, cheat.judged_on), float("-inf"))
            below = [
                row["raw_evidence"] < own for row in honest[cheat.judged_on] if row["partner_id"] != cheat.partner_id
            ]
            yield Fate(
                cheat,
                is_caught,
                is_on_top=any(below) and sum(below) >= _HONEST_BELOW * len(below),
                days=(until - cheat.first_day).days + 1 if is_caught else None,
                lent=float(sum(row["amount"] or 0 for row in lending[cheat.partner_id] if row["applied_on"] <= until)),
            )


def _grouped(rows: Sequence[Row], column: str) -> dict[object, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[column]].append(row)
    return groups


def kinds(rehearsal: Rehearsal, all_fates: Sequence[Fate]) -> list[Row]:
    strengths = sorted({copy.strength for copy in rehearsal.copies})
    found = []
    for scheme in SCHEMES:
        own = [fate for fate in all_fates if fate.cheat.scheme is scheme]
        is_blind = _is_blind(rehearsal, scheme, own)
        obstacle = rehearsal.casting.obstacle(scheme) or "the copies had no room for it, and a higher --copies would"
        by_strength = {each: [fate for fate in own if fate.cheat.strength == each] for each in strengths}
        found.append(
            {
                "kind": scheme.kind,
                "title": scheme.title,
                "not_planted": None if own else obstacle,
                "judged_after_days": (own[0].cheat.judged_on - own[0].cheat.first_day).days + 1 if own else None,
                "is_blind": is_blind,
                "would_help": _help(rehearsal, scheme) if is_blind else None,
                "strengths": [
                    {"false_share": strength} | _catch(some, scheme.partners, rehearsal.run["has_amount"])
                    for strength, some in by_strength.items()
                    if some
                ],
            }
        )
    return found


def _help(rehearsal: Rehearsal, scheme: Scheme) -> str:
    is_too_short = not rehearsal.has_past and not rehearsal.casting.lacks_fields(scheme)
    return f"some months of history, and {scheme.would_help}" if is_too_short else scheme.would_help


def _catch(some: Sequence[Fate], together: int, has_amount: bool) -> Row:
    caught, on_top = [fate for fate in some if fate.is_caught], sum(fate.is_on_top for fate in some)
    return {
        "cheats": len(some),
        "caught": len(caught),
        "share_caught": intervals.share(len(caught), len(some), together),
        "on_top": on_top,
        "share_on_top": intervals.share(on_top, len(some), together),
        "days_until_caught": intervals.median([fate.days for fate in caught if fate.days]),
        "lent_until_caught": intervals.median([fate.lent for fate in caught if has_amount]),
        "lent_if_missed": intervals.median([fate.lent for fate in some if has_amount and not fate.is_caught]),
    }


def _is_blind(rehearsal: Rehearsal, scheme: Scheme, own: Sequence[Fate]) -> bool:
    """The data lacks what would show it, or surely under a third of the stronger cheats are caught or on top."""
    if rehearsal.casting.lacks_fields(scheme) or (scheme.shows_in_defaults and not rehearsal.calendar.shows_defaults):
        return True
    strong = [fate for fate in own if fate.cheat.strength > min(STRENGTHS)]
    seen = intervals.share(sum(fate.is_caught or fate.is_on_top for fate in strong), len(strong), scheme.partners)
    return seen is not None and seen["high"] < 1 / 3
