// One entity's profile, trust, scenario steps and card transactions. Each card is null if there is nothing to show.

import { COLOURS, comparisonChart, dots, level, line, point, timeChart } from "report/charts.js";
import { rowsOf } from "report/data.js";
import { card } from "report/dom.js";
import * as format from "report/format.js";
import { column, cutNote, number, prose, table } from "report/table.js";

export function profileCard(id) {
  const bins = rowsOf("profile_bins", id);
  if (bins.length === 0) return null;
  const lead = `The mix of ${bins[0].predictor}, which has moved most. Some movement is normal.`;
  const labels = { current_share: "Lately", history_share: "Its own past" };
  return card("Against its own past", lead, comparisonChart(lead, bins, labels));
}

export function trustCard(id, title = "Trust") {
  const ratings = rowsOf("ratings", id);
  if (ratings.length === 0) return null;
  const points = (rows, name) => rows.map((row) => point(row.rated_at, row[name], `Rating ${row.rating_number}`));
  const series = [
    line("Distrust", points(ratings, "di_confidence"), COLOURS.main),
    dots(
      "Ratings",
      points(
        ratings.filter((row) => !row.is_foul),
        "rating",
      ),
      COLOURS.other,
    ),
    dots(
      "Fouls",
      points(
        ratings.filter((row) => row.is_foul),
        "rating",
      ),
      COLOURS.alert,
    ),
  ];
  const lead = "A rating of 100% is a promise kept. Distrust rises quickly after a foul, and falls slowly.";
  return card(
    title,
    lead,
    timeChart(lead, series, { show: format.wholePercent, max: 1 }),
    cutNote(ratings, "ratings: the latest", "btests__trust"),
  );
}

export function scenarioCard(id) {
  const steps = rowsOf("scenario_steps", id);
  if (steps.length === 0) return null;
  const columns = [
    column("When", "occurred_at", format.time, { style: "entity" }),
    column("Scenario", "scenario"),
    column("Action", "action"),
    column("State reached", "state"),
    number("Danger", "danger", format.wholePercent),
  ];
  return card(
    "Steps in fraud scenarios",
    null,
    table(columns, steps, { first: 6 }),
    cutNote(steps, "steps: the latest", "btests__scenario_steps"),
  );
}

export function transactionsCard(id, title = "Card transactions") {
  const transactions = rowsOf("transactions", id);
  const scored = transactions.filter((row) => row.reliability !== null);
  if (transactions.length === 0) return null;
  if (scored.length === 0) return card(title, "This account has too little history to score a transaction.");

  const suspicious = scored.filter((row) => row.is_suspicious);
  const toPoint = (row) =>
    point(row.occurred_at, row.reliability, `${format.money(row.amount)} ${row.description ?? ""}`);
  const series = [
    dots("Transactions", scored.filter((row) => !row.is_suspicious).map(toPoint), COLOURS.other),
    dots("Suspicious", suspicious.map(toPoint), COLOURS.alert),
    level(
      "Threshold",
      [scored[0], scored.at(-1)].map((row) => point(row.occurred_at, row.threshold)),
    ),
  ];
  const columns = [
    column("Transaction", "transaction_id", format.text, { style: "entity" }),
    column("When", "occurred_at", format.time),
    number("Amount", "amount", format.money),
    column("Description", "description"),
    column("Place", "place"),
    prose("Why it is suspicious", "reason"),
    column("Known fraud", "is_fraud", format.yesNo),
  ];
  const lead = "Reliability is how well a transaction fits the account's own past, from 0 to 1.";
  return card(
    title,
    lead,
    timeChart(lead, series, { show: format.decimals(2), yTitle: "Reliability", max: 1 }),
    suspicious.length > 0 && table(columns, suspicious.toReversed(), { csv: "transactions", first: 5 }),
    cutNote(transactions, "transactions: the latest, and the latest suspicious ones", "btests__transaction_scores"),
  );
}
