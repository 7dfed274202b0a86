// The applications behind an alert or a case.

import { predictorOf, report, rowsOf, tables } from "report/data.js";
import { card, empty } from "report/dom.js";
import * as format from "report/format.js";
import { column, cutNote, number, table } from "report/table.js";

const SOURCE = "stg_btests__scoring_applications";

export function applicationsCard(title, rows, { total, valueColumn } = {}) {
  if (rows.length === 0) {
    return card(
      title,
      null,
      empty(`This report has room only for the applications of the partner's leading alerts. These are in ${SOURCE}.`),
    );
  }
  const { has_amount, has_outcome } = report.scoring.input;
  const columns = [
    rows.some((row) => row.application_id !== null) && column("Application", "application_id"),
    column("Applied on", "applied_on", format.day),
    valueColumn,
    has_amount && number("Amount", "amount", format.money),
    has_outcome && column("Defaulted", (row) => (row.defaulted === null ? null : format.yesNo(row.defaulted))),
  ];
  return card(
    title,
    null,
    table(columns, rows, { csv: "applications", first: 8, stacks: false }),
    cutNote(rows, "applications", SOURCE, total),
  );
}

export function alertApplications(alert) {
  const rows = rowsOf("applications", alert.entity_id).filter(
    (row) => row.applied_on >= alert.window_start && row.applied_on <= alert.alerted_on,
  );
  return applicationsCard("Applications behind this alert", rows, {
    total: alert.applications,
    valueColumn: valueColumn(alert),
  });
}

/** What the alert's predictor saw in each application. */
function valueColumn(alert) {
  const predictor = predictorOf(report.scoring, alert.predictor);
  if (!predictor) return null;
  if (predictor.type !== "concentration") return column(predictor.name, `value_${predictor.number}`);

  const { variant } = tables.watched.find(
    (row) => row.predictor === alert.predictor && row.flag_parameters === alert.flag_parameters,
  );
  return column(predictor.name, (row) => {
    const daysUntilKnown = row[`flag_${predictor.number}_${variant}`] ?? null;
    if (daysUntilKnown === null) return null;
    const daysLeft = format.dayNumber(alert.alerted_on) - format.dayNumber(row.applied_on);
    return daysUntilKnown <= daysLeft ? "flagged" : "flagged after the alert";
  });
}
