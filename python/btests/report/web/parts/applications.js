// The applications behind an alert or a case.

import { isScorecard, predictorOf, report, rowsOf, tables } from "report/data.js";
import { card, empty } from "report/dom.js";
import * as format from "report/format.js";
import { column, cutNote, number, table } from "report/table.js";

const SOURCE = "stg_btests__scoring_applications";

export function applicationsCard(title, rows, { total, valueColumns = [] } = {}) {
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
    ...valueColumns,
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

/** `charted` is the B-test whose histogram is on show, if any. */
export function alertApplications(alert, charted) {
  const rows = rowsOf("applications", alert.entity_id).filter(
    (row) => row.applied_on >= alert.window_start && row.applied_on <= alert.alerted_on,
  );
  const valueColumns = [
    charted && column(charted, `value_${predictorOf(report.scoring, charted).number}`),
    ...flagsOf(alert).map((flag) => flagColumn(flag, alert)),
  ];
  return applicationsCard("Applications behind this alert", rows, { total: alert.applications, valueColumns });
}

/** A concentration's own flag, or those that the scorecard's reason names. */
function flagsOf(alert) {
  const flags = isScorecard(alert)
    ? tables.signals.filter((row) => alert.reason.includes(` ${row.phrase};`))
    : tables.watched.filter(
        (row) => row.predictor === alert.predictor && row.flag_parameters === alert.flag_parameters,
      );
  return flags.filter((row) => predictorOf(report.scoring, row.predictor).type === "concentration");
}

function flagColumn({ predictor, variant }, alert) {
  const name = `flag_${predictorOf(report.scoring, predictor).number}_${variant}`;
  return column(predictor, ({ [name]: daysUntilKnown, applied_on }) => {
    if (daysUntilKnown === null) return null;
    const daysLeft = format.dayNumber(alert.alerted_on) - format.dayNumber(applied_on);
    return daysUntilKnown <= daysLeft ? "flagged" : "flagged after the alert";
  });
}
