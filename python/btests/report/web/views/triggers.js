// The triggers and their stability: tables 3 and 4 of the B-tests paper.

import { distinct, isScorecard, report, scorecard, tables, totalOf } from "report/data.js";
import { badge, card, choice, code, el, empty, heading, link, named, note, stateful, withCode } from "report/dom.js";
import * as format from "report/format.js";
import { column, cutNote, number, table } from "report/table.js";

const FILTERS = {
  "Active or stable": (trigger) => trigger.is_active || trigger.is_stable,
  Active: (trigger) => trigger.is_active,
  Unstable: (trigger) => trigger.is_stable === false,
  All: () => true,
};

export function triggersView({ id }) {
  const { triggers } = tables;
  if (triggers.length === 0) return [heading("Triggers"), empty(whyNone())];
  const active = triggers[0].all_active;
  const why = !scorecard
    ? "A tuned rule must pay in training, among its neighbours in the grid, in the test period, and on all partners."
    : triggers.some((trigger) => trigger.selection_order && !isScorecard(trigger))
      ? "A tuned rule alerts beside the scorecard only if it adds saving in the test period."
      : "The scorecard needs no outcome. No rule was tuned to compare it with.";
  const lead = `Active: ${format.whole(active)} of ${format.whole(totalOf(triggers))}. ${why}`;
  const linked = triggers.filter((trigger) => trigger.trigger_id === id);
  return [
    heading("Triggers", lead),
    linked.length > 0 && card("This trigger", linked[0].description, stabilityTable(linked)),
    stateful(
      { filter: triggers.some(FILTERS["Active or stable"]) ? "Active or stable" : "All", predictor: null },
      list,
    ),
  ];
}

function whyNone() {
  if (tables.run?.length)
    return "Tuning selected no trigger: no rule paid on the training sample. That is a result, not a failure.";
  return [
    "There are no triggers yet. ",
    code("btests tune"),
    " selects them; ",
    code("btests_manual_triggers"),
    " takes your own.",
  ];
}

function list({ filter, predictor }, change) {
  const { triggers } = tables;
  const rows = triggers.filter((each) => FILTERS[filter](each) && (predictor === null || each.predictor === predictor));
  const predictors = [[null, "All"], ...named(distinct(triggers, "predictor").sort())];
  const controls = el(
    "div.controls",
    choice("Status", named(Object.keys(FILTERS)), filter, (chosen) => change({ filter: chosen })),
    choice("Predictor", predictors, predictor, (chosen) => change({ predictor: chosen })),
  );
  return card(
    "Selection and stability",
    null,
    controls,
    stabilityTable(rows, { csv: "triggers" }),
    cutNote(triggers, "triggers: the active ones first", "btests__triggers"),
    report.scoring.dates.test &&
      note(
        "A hit is a partner in one window. Each rule is selected and checked without the partners that its ",
        "predictor's earlier rules hit. “Partners hit” is of those large enough, by the rule alone in training.",
      ),
  );
}

function ruleCell(_, trigger) {
  if (isScorecard(trigger)) return [el("b", link("Scorecard", "scorecard")), el("div.detail", trigger.description)];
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
  return [badge(format.capitalised(verdict), tone), why && el("div.detail", withCode(why))];
}

function stabilityTable(rows, options) {
  const target = format.TARGETS[report.scoring.target];
  const figures = (group, prefix) => [
    number("Hits", `${prefix}hits`, format.whole, { group, style: "number.opens-group" }),
    number(format.capitalised(target.name), `${prefix}target_value`, target.format, {
      group,
      style: "number.closes-group",
    }),
  ];
  const measured = [
    number("Loss period", "loss_period_days", (days) => (days ? `${days} days` : "–")),
    number("Partners hit", "partners_hit", (hit, row) =>
      hit === null ? "–" : `${format.whole(hit)} of ${format.whole(row.partners_counted)}`,
    ),
    ...figures("Training", ""),
    ...figures("Neighbourhood", "neighbourhood_"),
    ...figures("Test", "test_"),
  ];
  const columns = [
    column("Trigger", "trigger_id", ruleCell, { style: "rule" }),
    column("Description", "description", format.text, { isOnlySaved: true }),
    ...(report.scoring.dates.test ? measured : []),
    column("Status", "status", statusCell, { style: "status" }),
  ];
  return table(columns, rows, options);
}
