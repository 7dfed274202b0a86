"""The queue as docs/cases.md tells it, one entity at a time, from the rows of the detectors' tables."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from reference.values import add_days, as_date

GRAVITY = ["no_fraud", "soft_fraud", "hard_fraud"]


@dataclass
class Evidence:
    entity_id: str
    kind: str
    occurred_on: date
    today: date
    confidence: float
    opens_case: bool = True
    is_repeat: bool = False
    amount: float | None = None


class Desk:
    def __init__(self, investigations, evidence_days=90, quiet_days=90, min_confidence=0.7):
        self.evidence_days, self.quiet_days, self.min_confidence = evidence_days, quiet_days, min_confidence
        self.investigations = sorted(investigations, key=lambda row: (row["closed_on"], GRAVITY.index(row["verdict"])))
        self.last = {row["partner_id"]: row for row in self.investigations}
        self.evidence = []

    def closed_on(self, entity_id):
        return self.last[entity_id]["closed_on"] if entity_id in self.last else date.min

    def is_recent(self, day, today):
        return (today - day).days < self.evidence_days

    def is_blocked(self, entity_id):
        own = [row for row in self.investigations if row["partner_id"] == entity_id]
        clearings = [row["closed_on"] for row in own if row["verdict"] == "no_fraud"]
        return any(row["blocked_on"] and all(day <= row["closed_on"] for day in clearings) for row in own)

    def verdicts(self, alerts, trigger_id):
        """Partners investigated within a year of an alert of this trigger, and those confirmed."""
        judged = [
            row
            for row in self.investigations
            for alert in alerts
            if (alert["trigger_id"], alert["partner_id"]) == (trigger_id, row["partner_id"])
            and 0 <= (row["closed_on"] - alert["alerted_on"]).days <= 365
        ]
        confirmed = {row["partner_id"] for row in judged if row["verdict"] != "no_fraud"}
        return len({row["partner_id"] for row in judged}), len(confirmed)

    def add_alerts(self, alerts, today):
        verdicts = {trigger: self.verdicts(alerts, trigger) for trigger in {row["trigger_id"] for row in alerts}}
        for alert in alerts:
            partner_id, day = alert["partner_id"], alert["alerted_on"]
            if self.is_recent(day, today):
                investigated, confirmed = verdicts[alert["trigger_id"]]
                is_repeat = any(
                    (other["trigger_id"], other["partner_id"]) == (alert["trigger_id"], partner_id)
                    and alert["window_start"] <= other["alerted_on"] <= self.closed_on(partner_id)
                    for other in alerts
                )
                confidence = (confirmed + 1) / (investigated + 2)
                self.evidence.append(Evidence(partner_id, "trigger", day, today, confidence, True, is_repeat))

    def add_profiles(self, profiles, today):
        for row in profiles:
            if (confidence := row["fraud_confidence"]) is not None:
                partner_id, day = row["partner_id"], row["last_applied_on"]
                opens, is_repeat = (
                    confidence >= self.min_confidence,
                    row["current_from"] <= self.closed_on(partner_id),
                )
                self.evidence.append(Evidence(partner_id, "profile", day, today, confidence, opens, is_repeat))

    def add_trust(self, trust):
        today = max(as_date(row["rated_at"]) for row in trust)
        sequences = defaultdict(list)
        for row in sorted(trust, key=lambda row: row["rating_number"]):
            sequences[row["entity_id"]].append((as_date(row["rated_at"]), row["di_confidence"], row["is_foul"]))
        for entity_id, sequence in sequences.items():
            day, confidence, _ = sequence[-1]
            seen = [belief for rated_on, belief, _ in sequence if rated_on <= self.closed_on(entity_id)]
            new_foul = any(is_foul and self.is_recent(on, today) for on, _, is_foul in sequence[len(seen) :])
            is_repeat = bool(seen) and confidence - seen[-1] < 0.1 and not new_foul
            if self.is_recent(day, today):
                opens = confidence >= self.min_confidence
                self.evidence.append(Evidence(entity_id, "trust", day, today, confidence, opens, is_repeat))

    def add_warnings(self, warnings, today):
        for row in warnings:
            if row["warning"] and (day := as_date(row["occurred_at"])) and self.is_recent(day, today):
                self.evidence.append(Evidence(row["entity_id"], "scenario", day, today, row["danger"]))

    def add_transactions(self, scores):
        today = max(as_date(row["occurred_at"]) for row in scores)
        for row in scores:
            if row["is_suspicious"] and self.is_recent(day := as_date(row["occurred_at"]), today):
                amount = abs(float(row["amount"]))
                self.evidence.append(Evidence(row["account_id"], "card", day, today, 0.5, amount=amount))

    def is_heard(self, piece):
        last = self.last.get(piece.entity_id)
        if last is None or (piece.occurred_on > last["closed_on"] and not piece.is_repeat):
            return True
        return last["verdict"] == "no_fraud" and piece.today > add_days(last["closed_on"], self.quiet_days)

    def queue(self, lent_lately, investigation_cost):
        """The open cases in their order. `lent_lately` has an amount for every partner."""
        opened = {piece.entity_id for piece in self.evidence if piece.opens_case and self.is_heard(piece)}
        cases = [
            self.case(entity_id, lent_lately.get(entity_id), investigation_cost)
            for entity_id in opened
            if not self.is_blocked(entity_id)
        ]
        return sorted(cases, key=place_in_queue)

    def case(self, entity_id, lent, investigation_cost):
        pieces = [piece for piece in self.evidence if piece.entity_id == entity_id]
        amounts = [amount for amount in [lent, *(piece.amount for piece in pieces)] if amount is not None]
        risk = max(piece.confidence for piece in pieces) * sum(amounts) if amounts else None
        return {
            "entity_id": entity_id,
            "fraud_confidence": max((piece.confidence for piece in pieces if piece.kind != "trust"), default=None),
            "di_confidence": max((piece.confidence for piece in pieces if piece.kind == "trust"), default=None),
            "estimated_cost": sum(amounts) if amounts else None,
            "expected_risk": None if risk is None else round(risk, 2),
            "is_alarm": risk is None or round(risk, 2) > investigation_cost,
            "evidence_count": sum(piece.opens_case or piece.confidence > 0.5 for piece in pieces),
        }


def place_in_queue(case):
    confidence = round(max(case["fraud_confidence"] or 0, case["di_confidence"] or 0), 9)
    risk = -1 if case["expected_risk"] is None else case["expected_risk"]
    return not case["is_alarm"], -risk, -confidence, -case["evidence_count"], case["entity_id"]
