"""A partner-window with what followed it, and the three targets over a list of those."""

from dataclasses import dataclass
from fractions import Fraction

from reference.portfolio import Window, between
from reference.values import add_days, ratio, rounded


@dataclass
class Observation:
    window: Window
    partner_id: str
    potential_loss: Fraction
    known_contracts: int
    defaulted_contracts: int
    was_blocked: bool


def observe(portfolio, sample_name, period_days, loss_period_days):
    observations = []
    for window in portfolio.windows(period_days):
        loss_end = add_days(window.start, loss_period_days - 1)
        if window.sample.name != sample_name or not window.end < loss_end <= window.sample.last_day:
            continue
        partner_id = window.partner_id
        within = between(portfolio.by_partner[partner_id], window.start, window.end)
        known = [each for each in within if each.is_contract and each.defaulted is not None]
        observations.append(
            Observation(
                window=window,
                partner_id=partner_id,
                potential_loss=portfolio.loss(partner_id, add_days(window.end, 1), loss_end),
                known_contracts=len(known),
                defaulted_contracts=sum(contract.defaulted for contract in known),
                was_blocked=any(window.end < day <= loss_end for day in portfolio.blocked_days[partner_id]),
            )
        )
    return observations


def total_loss(hits):
    return sum((hit.potential_loss for hit in hits), Fraction(0))


def average_loss(hits):
    return ratio(total_loss(hits), len(hits))


def default_rate(hits):
    return ratio(sum(hit.defaulted_contracts for hit in hits), sum(hit.known_contracts for hit in hits))


def blocked_share(hits):
    return ratio(sum(hit.was_blocked for hit in hits), len(hits))


# Each target, rounded as it is for every comparison. None where there is nothing to divide by.
TARGETS = {
    "potential_loss": lambda hits: rounded(average_loss(hits), 2),
    "default_rate": lambda hits: rounded(default_rate(hits), 6),
    "blocked_share": lambda hits: rounded(blocked_share(hits), 6),
}


def partners(observations):
    return {observation.partner_id for observation in observations}


def applications(observations):
    return sum(len(observation.window.applications) for observation in observations)


def indicators(counted, hits):
    """The paper's indicators of how widely a trigger fires, and on whom."""
    partners_hit = partners(hits)
    loss_making = sum(
        total_loss(hit for hit in hits if hit.partner_id == partner_id) > 0 for partner_id in partners_hit
    )
    profitable = len(partners_hit) - loss_making
    return {
        "partners_counted": len(partners(counted)),
        "applications_counted": applications(counted),
        "partners_hit": len(partners_hit),
        "applications_hit": applications(hits),
        "partner_hit_rate": ratio(len(partners_hit), len(partners(counted))),
        "application_hit_rate": ratio(applications(hits), applications(counted)),
        "loss_making_partners": loss_making,
        "loss_making_share": ratio(loss_making, len(partners_hit)),
        "profitable_partners": profitable,
        "profitable_share": ratio(profitable, len(partners_hit)),
    }
