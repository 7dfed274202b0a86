// One slice of the rule matrix, with a trigger's cell and its neighbours outlined.

import { distinct, groupBy, predictorOf, report } from "report/data.js";
import { el, note } from "report/dom.js";
import * as format from "report/format.js";

export function heatMap(slice, trigger) {
  const { metric, target: targetName } = report.tuning;
  const floor = predictorOf(report.tuning, slice[0].predictor).min_target ?? report.tuning.min_target;
  const target = format.TARGETS[targetName];
  const isBTest = slice[0].bin_count !== null;
  const excess = (rule) => (rule.target_value === null ? 0 : rule.target_value - floor);
  const largest = Math.max(...slice.map((rule) => Math.abs(excess(rule)))) || 1;

  function cell(rule) {
    const steps = trigger ? stepsBetween(rule, trigger) : Infinity;
    const element = el(
      `td${steps === 0 ? ".chosen" : steps === 1 ? ".neighbour" : ""}`,
      { title: `${target.name} ${target.format(rule.target_value)}, ${format.counted(rule.hits, "hit")}` },
      rule.hits ? [el("b", target.short(rule.target_value)), el("div", format.whole(rule.hits))] : "·",
    );
    // The root keeps one huge loss from washing out all the others.
    const strength = 55 * Math.sqrt(Math.abs(excess(rule)) / largest);
    const colour = excess(rule) > 0 ? "--bad" : "--main";
    element.style.background = `color-mix(in srgb, var(${colour}) ${strength}%, var(--page))`;
    return element;
  }

  const thresholds = distinct(slice, "threshold");
  const head = el(
    "thead",
    el(
      "tr",
      el("th", { rowspan: 2 }, isBTest ? "Applications, at least" : "Flagged, at least"),
      el("th", { colspan: thresholds.length }, `${isBTest ? report.metrics[metric] : "Share flagged"}, at least`),
    ),
    el(
      "tr",
      thresholds.map((threshold) => el("th", { scope: "col" }, format.percent(threshold))),
    ),
  );
  const lines = [...groupBy(slice, (rule) => rule.support)].map(([support, rules]) =>
    el("tr", el("th", { scope: "row" }, support), rules.map(cell)),
  );
  const key = (style, label) => el("span", el(`i.${style}`), label);
  const map = el("div.scroll", el("table.heat", head, el("tbody", lines)));
  // On a narrow screen, the trigger's cell must not start out of sight.
  queueMicrotask(() => (map.scrollLeft = (map.querySelector(".chosen")?.offsetLeft ?? 0) - map.clientWidth / 2));
  return [
    map,
    el(
      "p.key",
      key("losing", `Above ${target.format(floor)}: worth stopping`),
      key("paying", "Below"),
      trigger && [key("chosen", "The trigger"), key("neighbour", "Its neighbours")],
    ),
    note(
      `Each cell gives the ${target.name} and, under it, the hits. `,
      trigger?.selection_order > 1 &&
        "This trigger was selected after earlier ones had removed partners, so its own figures differ.",
    ),
  ];
}

/** The most grid steps between a rule and a trigger on any axis; Infinity if the trigger is off the grid. */
function stepsBetween(rule, trigger) {
  const { grid } = predictorOf(report.tuning, rule.predictor);
  const along = (axis, one, other) => {
    if (one === other) return 0;
    const [from, to] = [one, other].map((value) => (grid[axis] ?? []).indexOf(value));
    return from < 0 || to < 0 ? Infinity : Math.abs(from - to);
  };
  const supportAxis = rule.bin_count === null ? "min_hits" : "min_applications";
  // A flag's parameters read "name=value, ...". One that is no number has no order, and so no neighbours.
  const [ours, theirs] = [rule, trigger].map((each) => (each.flag_parameters ?? "").split(", "));
  const parameterSteps = ours.map((parameter, index) => {
    if (parameter === theirs[index]) return 0;
    const [[name, one], [, other]] = [parameter, theirs[index] ?? ""].map((text) => text.split("="));
    return along(name, Number(one), Number(other));
  });
  return Math.max(
    ...["period_days", "bin_count", "threshold", "loss_period_days"].map((axis) =>
      along(axis, rule[axis], trigger[axis]),
    ),
    along(supportAxis, rule.support, trigger[supportAxis]),
    ...parameterSteps,
  );
}
