// What acting on the alerts would have saved.

import { report, scorecard, tables } from "report/data.js";
import { card, empty, link, note, tile } from "report/dom.js";
import * as format from "report/format.js";
import { column, number, table } from "report/table.js";

const { saving_horizon_days: horizon, investigation_cost: cost } = report.settings;
const hasOutcomes = () => report.scoring?.input.has_outcome && report.scoring.input.has_amount;

export function savingTile() {
  const title = "Net saving out of time";
  const test = tables.backtest.find((row) => row.sample_name === "test");
  if (!hasOutcomes()) return tile(title, "–", "Needs loan amounts and outcomes");
  if (!test?.partners_alerted) return tile(title, "–", "No alert to judge in that period");
  const partners = format.counted(test.partners_alerted, "partner");
  return tile(title, format.whole(test.net_saving), `${partners} alerted from ${format.month(test.first_day)}`);
}

export function savingCard() {
  const title = "What the alerts would have saved";
  if (!hasOutcomes()) {
    return card(title, null, empty("The applications have no outcomes or no amounts, so no saving can be measured."));
  }
  if (tables.alerted?.length === 0) return card(title, null, empty("There is no alert to judge."));
  const ifJudged = (name) => (row) => (row.partners_alerted ? row[name] : null);
  const columns = [
    column("Sample", (row) => format.SAMPLES[row.sample_name], format.text, { style: "entity" }),
    column("Days", "first_day", (first, row) => format.span(first, row.last_day)),
    number("Partners judged", "partners_alerted"),
    number("Lost before the alert", ifJudged("actual_loss")),
    number("Loss after it", ifJudged("potential_loss")),
    number("Net saving", ifJudged("net_saving")),
  ];
  return card(
    title,
    `Had each partner been stopped at its first alert: the loss on its loans in the next ${horizon} days` +
      `${cost ? `, less ${format.whole(cost)} for each investigation` : ""}. ` +
      "Stopping a profitable partner counts against the saving.",
    table(columns, tables.backtest),
    note(
      scorecard
        ? "The training sample made the scorecard, so it flatters. The out-of-time sample had no say. "
        : tables.run?.length > 0 &&
            "Training chose the triggers and the out-of-time sample filtered them, so both flatter. ",
      `An alert can be judged only once ${horizon} days of later loans have a known outcome.`,
    ),
    chanceNote(),
  );
}

function chanceNote() {
  const test = tables.scorecard_figures?.[1];
  if (!scorecard?.is_active || !test || test.net_saving_low === null) return null;
  const [saving, low, high] = [test.net_saving, test.net_saving_low, test.net_saving_high].map(format.whole);
  return note(
    "The ",
    link("scorecard", "scorecard"),
    ` alone saved ${saving} out of time (95% interval: ${low} to ${high}).`,
  );
}
