// The rule matrix one slice at a time, and the same slice as loss by band: figure 8 of the B-tests paper.

import { COLOURS, barChart, bars } from "report/charts.js";
import { distinct, predictorOf, report, tables, triggerById } from "report/data.js";
import { banner, card, choice, el, empty, heading, named, note, stateful } from "report/dom.js";
import * as format from "report/format.js";
import { heatMap } from "report/parts/heat_map.js";
import { cutNote } from "report/table.js";

// The axes that pick a slice. Inside it lie the support and the threshold.
const AXES = [
  ["period_days", "Period", (days) => `${days} days`],
  ["bin_count", "Bins", String],
  ["flag_parameters", "Flag", String],
  ["loss_period_days", "Loss period", (days) => `${days} days`],
];

export function matrixView(parameters) {
  const { matrix } = tables;
  const { dates } = report.tuning;
  if (!matrix.some((rule) => rule.hits > 0)) {
    const why = dates.test
      ? "No rule has a hit on the training sample."
      : "Rules are judged by loan outcomes, and too few are known. The queue and the watchlist need none.";
    return [heading("Rule matrix"), empty(why)];
  }
  const tuned = (tables.triggers ?? []).filter((trigger) =>
    matrix.some((rule) => rule.predictor === trigger.predictor),
  );
  const named = tuned.find((trigger) => trigger === triggerById(parameters.trigger));
  const mostHits = tuned
    .filter((trigger) => trigger.is_stable && trigger.bin_count)
    .sort((one, other) => other.test_hits - one.test_hits)[0];
  const trigger = named ?? mostHits ?? tuned[0];
  const hasMoved = tables.run?.length > 0 && String(dates.train) !== String(report.scoring.dates.train);
  return [
    heading("Rule matrix", `How the rules of the grid did on all partners, from ${format.span(...dates.train)}.`),
    hasMoved &&
      banner(
        "The matrix is from the latest build. ",
        `The triggers were selected on ${format.span(...report.scoring.dates.train)}.`,
      ),
    stateful(trigger ? startingAt(trigger) : matrix.find((rule) => rule.hits > 0), explorer),
    cutNote(matrix, "rules: the slices with a trigger, then those with the best rules", "btests__rule_matrix"),
  ];
}

function startingAt(trigger, predictor) {
  const support = trigger?.min_applications ?? trigger?.min_hits;
  return {
    trigger,
    support,
    predictor: trigger?.predictor ?? predictor,
    ...Object.fromEntries(AXES.map(([key]) => [key, trigger?.[key]])),
  };
}

function nearest(values, wanted) {
  if (typeof wanted !== "number") return values.includes(wanted) ? wanted : values[0];
  return values.toSorted((one, other) => Math.abs(one - wanted) - Math.abs(other - wanted))[0];
}

function thinningNote(predictor) {
  const axes = Object.values(predictorOf(report.tuning, predictor).grid);
  const size = axes.reduce((product, values) => product * values.length, 1);
  if (size <= report.settings.max_matrix_rules) return null;
  return note(
    `Tuning searched ${format.whole(size)} rules. `,
    "The matrix is an evenly spaced part of them, so a trigger may lie between its cells.",
  );
}

function explorer(state, change) {
  const { predictor, trigger } = state;
  const triggersOf = (name) => (tables.triggers ?? []).filter((each) => each.predictor === name);
  const triggers = triggersOf(predictor).map((each) => [
    each,
    `${each.selection_order ?? "Manual"}: ${each.status.split(":")[0]}`,
  ]);
  const predictors = named(distinct(tables.matrix, "predictor"));
  const controls = [
    choice("Predictor", predictors, predictor, (name) => change(startingAt(triggersOf(name)[0], name))),
    triggers.length > 0 && choice("Trigger", triggers, trigger, (chosen) => change(startingAt(chosen))),
  ];

  let slice = tables.matrix.filter((rule) => rule.predictor === predictor);
  for (const [key, label, show] of AXES) {
    const values = distinct(slice, key).sort((one, other) => String(one).localeCompare(other, "en", { numeric: true }));
    const current = nearest(values, state[key]);
    const options = values.map((value) => [value, show(value)]);
    if (current !== null) controls.push(choice(label, options, current, (value) => change({ [key]: value })));
    slice = slice.filter((rule) => rule[key] === current);
  }
  const target = format.TARGETS[report.tuning.target];
  return [
    el("div.controls", controls),
    card(
      `${format.capitalised(target.name)} of each rule`,
      trigger && `The trigger: ${trigger.description}.`,
      heatMap(slice, trigger),
      thinningNote(predictor),
    ),
    bands(slice, state.support, change),
  ];
}

/** A rule hits all at or above its threshold, so a band is the difference of two neighbouring rules. */
function bands(slice, wanted, change) {
  const supports = distinct(slice, "support");
  const support = nearest(supports, wanted);
  const rows = slice
    .filter((rule) => rule.support === support)
    .map((rule, index, { [index + 1]: next }) => ({
      label: next
        ? `${format.percent(rule.threshold).slice(0, -1)}–${format.percent(next.threshold)}`
        : `≥${format.percent(rule.threshold)}`,
      hits: rule.hits - (next?.hits ?? 0),
      loss: rule.potential_loss - (next?.potential_loss ?? 0),
    }));
  const isBTest = slice[0].bin_count !== null;
  const measure = isBTest ? report.metrics[report.tuning.metric] : "share flagged";
  const title = `Loss by band of ${measure}`;
  if (!report.tuning.input.has_amount) return card(title, null, empty("The applications have no amounts."));

  const averages = rows.map((row) => (row.hits ? row.loss / row.hits : null));
  const series = bars(
    "Average loss",
    averages,
    averages.map((loss) => (loss > 0 ? COLOURS.alert : COLOURS.main)),
  );
  const labels = rows.map((row) => `${row.label} (${format.whole(row.hits)})`);
  const detail = (index) => `${format.counted(rows[index].hits, "hit")}, ${format.whole(rows[index].loss)} in all`;
  const options = named(supports);
  return card(
    title,
    "What a partner went on to lose after a window in each band, on average. Below zero, it made a profit.",
    el(
      "div.controls",
      choice(isBTest ? "Applications, at least" : "Flagged, at least", options, support, (value) =>
        change({ support: value }),
      ),
    ),
    barChart(title, labels, [series], {
      show: format.whole,
      xTitle: `${format.capitalised(measure)} (hits)`,
      yTitle: "Average loss",
      detail,
    }),
    note("A band with few hits says little."),
  );
}
