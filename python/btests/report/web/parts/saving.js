// What acting on the alerts would have saved.

import { report, scorecard, tables } from "report/data.js";
import { card, link, note, tile } from "report/dom.js";
import * as format from "report/format.js";
import { column, number, table } from "report/table.js";

const { saving_horizon_days: horizon, investigation_cost: cost } = report.settings;
const hasOutcomes = () => report.scoring?.input.has_outcome && report.scoring.input.has_amount;

export function savingTile() {
  const test = tables.backtest.find((row) => row.sample_name === "test");
  if (!hasOutcomes() || !test?.partners_alerted) return null;
  const detail = `${format.counted(test.partners_alerted, "partner")} from ${format.month(test.first_day)}`;
  return tile("Net saving in the test", format.whole(test.net_saving), detail);
}

/** How far the figures of each period can be trusted. */
export function fittingNote() {
  if (!scorecard) return "The triggers were chosen for doing well in training and test, so both may be too high.";
  if (scorecard.status.includes("not refined")) return "The scorecard's cut-off was not fitted to outcomes.";
  if (scorecard.status.includes("higher cut-off")) {
    return "The cut-off was raised by the outcomes of training and test, so both figures may be too high.";
  }
  const choice = scorecard.status.includes("refined") ? ", which only chose between it and the default one" : "";
  return `Tuning fits the cut-off to training, so those figures may be too high. Go by the test period${choice}.`;
}

export function savingCard() {
  const title = "What the alerts would have saved";
  const wait = `An alert can be judged only once ${horizon} days of later loans have a known outcome.`;
  if (!hasOutcomes()) return card(title, "Without loan outcomes and amounts, no saving can be measured.");
  if (!tables.backtest.some((row) => row.partners_alerted)) return card(title, `Nothing can be judged yet. ${wait}`);
  const ifJudged = (name) => (row) => (row.partners_alerted ? row[name] : null);
  const columns = [
    column("Period", (row) => format.SAMPLES[row.sample_name], format.text, { style: "entity" }),
    column("Days", "first_day", (first, row) => format.span(first, row.last_day)),
    number("Partners judged", "partners_alerted"),
    number("Lost before the alert", ifJudged("actual_loss")),
    number("Loss after it", ifJudged("potential_loss")),
    number("Share after it", "potential_loss_share", format.wholePercent),
    number("Net saving", ifJudged("net_saving")),
  ];
  return card(
    title,
    `Had each partner been stopped at its first alert: the loss on its loans in the next ${horizon} days` +
      `${cost ? `, less ${format.whole(cost)} for each investigation` : ""}. ` +
      "Stopping a profitable partner counts against the saving.",
    table(columns, tables.backtest),
    note(tables.run?.length > 0 && `${fittingNote()} ${keptNote()}`, wait),
    chanceNote(),
  );
}

function keptNote() {
  const isKept = (row) => row.is_active && row.origin === "tuned" && row !== scorecard;
  if (!scorecard || !tables.triggers.some(isKept)) return "";
  return "The triggers beside it were kept for what they add in the test period, so that figure may be too high. ";
}

function chanceNote() {
  const test = tables.scorecard_figures?.[1];
  if (!scorecard?.is_active || !test || test.net_saving_low === null) return null;
  const [saving, low, high] = [test.net_saving, test.net_saving_low, test.net_saving_high].map(format.whole);
  return note(
    "The ",
    link("scorecard", "scorecard"),
    ` alone saved ${saving} in the test period (95% interval: ${low} to ${high}).`,
  );
}
