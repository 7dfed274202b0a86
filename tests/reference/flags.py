"""The flags of the four concentration presets, over the columns of `lenders.random_lender`.

An application that lacks what a flag needs is not flagged.
"""

from collections import defaultdict
from math import asin, cos, radians, sin, sqrt

from reference.values import add_days, as_boolean, as_category, as_date, as_number, as_text

EARTH_RADIUS_KM = 6371.0088


def young_sim(row, max_age_days):
    age = as_number(row["sim_age_days"])
    return age is not None and age <= max_age_days


def haversine_km(latitude_1, longitude_1, latitude_2, longitude_2):
    north, east = radians(latitude_2 - latitude_1), radians(longitude_2 - longitude_1)
    parallels = cos(radians(latitude_1)) * cos(radians(latitude_2))
    haversine = sin(north / 2) ** 2 + parallels * sin(east / 2) ** 2
    return 2 * EARTH_RADIUS_KM * asin(min(1, sqrt(haversine)))


def distant_client(row, address, min_km):
    degrees = [row[f"{place}_{axis}"] for place in ("office", address) for axis in ("latitude", "longitude")]
    return None not in degrees and haversine_km(*degrees) >= min_km


def quick_utilisation(row, limit_share, within_days):
    spent, limit = as_number(row[f"spent_by_day_{within_days}"]), as_number(row["card_limit"])
    if spent is None or not limit or row["card_activated_on"] is None:
        return False
    return spent / limit >= as_number(limit_share)


def quick_utilisation_known_on(row, limit_share, within_days):
    return add_days(as_date(row["card_activated_on"]), within_days)


class IdentityRules:
    """Each rule looks back from an application's own day, over the applications of every partner."""

    def __init__(self, rows, personal_data=("surname", "home_address")):
        self.personal_data = personal_data
        self.by_phone, self.by_applicant = defaultdict(list), defaultdict(list)
        for row in rows:
            if phone := as_category(row["phone"]):
                self.by_phone[phone].append(row)
            if applicant := as_text(row["applicant_id"]):
                self.by_applicant[applicant].append(row)

    def shared_phone(self, row):
        uses = dated_before(row, self.by_phone[as_category(row["phone"])], 0, 30)
        return len({as_text(use["applicant_id"]) for use in uses} - {None}) >= 2

    def changing_data(self, row):
        history = self._applicant_history(row, 0, 30)
        return any(
            len({as_category(other[column]) for other in history} - {None}) >= 2 for column in self.personal_data
        )

    def application_burst(self, row):
        return len(self._applicant_history(row, 0, 6)) >= 3

    def pos_after_cash_refusal(self, row):
        return as_category(row["product"]) == "pos" and any(
            as_category(other["product"]) == "cash" and other["amount"] is None
            for other in self._applicant_history(row, 1, 30)
        )

    def any_rule(self, row):
        rules = (self.shared_phone, self.changing_data, self.application_burst, self.pos_after_cash_refusal)
        return any(rule(row) for rule in rules)

    def bureau_hit(self, row):
        """The outside system's flag, or any identity rule."""
        return bool(as_boolean(row["bureau_flag"])) or self.any_rule(row)

    def _applicant_history(self, row, fewest_days, most_days):
        return dated_before(row, self.by_applicant[as_text(row["applicant_id"])], fewest_days, most_days)


def dated_before(row, others, fewest_days, most_days):
    day = as_date(row["applied_on"])
    return [other for other in others if fewest_days <= (day - as_date(other["applied_on"])).days <= most_days]
