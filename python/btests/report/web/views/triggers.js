// The triggers and their stability: tables 3 and 4 of the B-tests paper.

import { distinct, report, tables, totalOf } from "report/data.js";
import { badge, card, choice, code, el, empty, heading, link, note, stateful } from "report/dom.js";
import * as format from "report/format.js";
import { column, cutNote, number, table } from "report/table.js";

const FILTERS = {
  Active: (trigger) => trigger.is_active,
  "Stable, not active": (trigger) => trigger.is_stable && !trigger.is_active,
  Unstable: (trigger) => trigger.is_stable === false,
  All: () => true,
};

export function triggersView({ id }) {
  const { triggers } = tables;
  if (triggers.length === 0) return [heading("Triggers"), empty(whyNone())];
  const active = triggers[0].all_active;
  const lead = `${format.whole(active)} of ${format.counted(totalOf(triggers), "trigger")} raise alerts. A tuned trigger must pay on the training sample, among its neighbours in the grid, out of time, and on all partners.`;
  const named = triggers.filter((trigger) => trigger.trigger_id === id);
  return [
    heading("Triggers", lead),
    named.length > 0 && card("The trigger of this alert", named[0].description, stabilityTable(named)),
    stateful({ filter: active ? "Active" : "All", predictor: null }, list),
  ];
}

function whyNone() {
  if (tables.run?.length)
    return "Tuning selected no trigger: no rule paid on the training sample. That is a result, not a failure.";
  return [
    "There are no triggers yet. With loan outcomes, ",
    code("btests tune"),
    " selects them; ",
    code("btests_manual_triggers"),
    " takes your own.",
  ];
}

function list({ filter, predictor }, change) {
  const { triggers } = tables;
  const rows = triggers.filter((each) => FILTERS[filter](each) && (predictor === null || each.predictor === predictor));
  const predictors = [
    [null, "All"],
    ...distinct(triggers, "predictor")
      .sort()
      .map((name) => [name, name]),
  ];
  const controls = el(
    "div.controls",
    choice(
      "Status",
      Object.keys(FILTERS).map((name) => [name, name]),
      filter,
      (chosen) => change({ filter: chosen }),
    ),
    choice("Predictor", predictors, predictor, (chosen) => change({ predictor: chosen })),
  );
  return card(
    "Selection and stability",
    null,
    controls,
    stabilityTable(rows, { csv: "triggers" }),
    cutNote(triggers, "triggers: the active ones first", "btests__triggers"),
    note(
      "A hit is a partner in one window. Each trigger is selected and checked without the partners that its predictor's " +
        "earlier triggers hit. “Partners hit” is for the trigger alone, in training, among the partners large enough for it.",
    ),
  );
}

function ruleCell(_, trigger) {
  const size = trigger.min_hits ? `≥${trigger.min_hits} flagged` : `≥${trigger.min_applications} applications`;
  const parts = [
    `${trigger.period_days} days`,
    size,
    trigger.bin_count ? `${trigger.bin_count} bins` : trigger.flag_parameters,
    `≥${format.percent(trigger.threshold)}`,
  ];
  const name = `${trigger.predictor} · ${trigger.selection_order ?? "manual"}`;
  return [
    el(
      "b",
      { title: trigger.description },
      tables.matrix?.length ? link(name, "matrix", { trigger: trigger.trigger_id }) : name,
    ),
    el("div.detail", parts.filter(Boolean).join(", ")),
  ];
}

function statusCell(status, trigger) {
  const [verdict, why] = status.split(": ");
  const tone = trigger.is_active ? "good" : trigger.is_stable ? "warn" : "plain";
  return [badge(format.capitalised(verdict), tone), why && el("div.detail", why)];
}

function stabilityTable(rows, options) {
  const target = format.TARGETS[report.scoring.target];
  const figures = (group, prefix) => [
    number("Hits", `${prefix}hits`, format.whole, { group }),
    number(format.capitalised(target.name), `${prefix}target_value`, target.format, { group }),
  ];
  const columns = [
    column("Trigger", "trigger_id", ruleCell, { style: "rule" }),
    column("Description", "description", format.text, { isOnlySaved: true }),
    number("Loss period", "loss_period_days", (days) => (days ? `${days} days` : "–")),
    number("Partners hit", "partners_hit", (hit, row) =>
      hit === null ? "–" : `${format.whole(hit)} of ${format.whole(row.partners_counted)}`,
    ),
    ...figures("Training", ""),
    ...figures("Neighbourhood", "neighbourhood_"),
    ...figures("Out of time", "test_"),
    column("Status", "status", statusCell),
  ];
  return table(columns, rows, options);
}
