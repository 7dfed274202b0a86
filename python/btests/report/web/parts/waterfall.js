// An entity's terms of one day, from the prior to its probability. `btests explain` prints the same.

import { rowsOf } from "report/data.js";
import { el, note, stateful } from "report/dom.js";
import * as format from "report/format.js";

const [PRIOR, VOLUME] = ["(Prior)", "(Volume)"];
const MOST_USUAL_ROWS = 3;
// The axis always spans 1% to 99%, so that faint evidence looks faint.
const LEAST_REACH = Math.log(99);

const total = (terms) => terms.reduce((sum, term) => sum + term.evidence, 0);
// Rounded as the warehouse does, so that a prior of 1% is not under 1%.
const probabilityAt = (logOdds) => Math.round(1e6 / (1 + Math.exp(-logOdds))) / 1e6;

/** Ends in the `probability` that the warehouse gave, so that it cannot differ from the lists'. Null with no terms. */
export function waterfall(id, day, probability, conclusion) {
  const terms = rowsOf("terms", id).filter((term) => term.as_of === day);
  const prior = terms.find((term) => term.signal === PRIOR);
  if (!prior) return null;
  const signals = terms.filter((term) => term !== prior);
  const usual = signals.filter((term) => term.evidence < 0);
  const canFold = usual.length > MOST_USUAL_ROWS;
  // Where only a late flag is weighed, the span has no known length.
  const spanDays = signals[0].span_days;

  return stateful({ isFolded: canFold }, ({ isFolded }, change) => {
    const steps = [
      { name: "Before any evidence", evidence: prior.evidence, tone: "prior" },
      ...signals.filter((term) => !isFolded || !usual.includes(term)).map(stepOf),
      ...(isFolded ? [{ name: `${usual.length} usual signals`, evidence: total(usual) }] : []),
    ];
    const toggle = { "aria-label": "Usual signals", "aria-expanded": String(!isFolded) };
    return el(
      "div.table",
      drawn(steps, probability, conclusion),
      note(
        spanDays && `The counts are of the ${spanDays} days up to ${format.day(day)}. `,
        "Evidence adds up to the log-odds of fraud: 0.7 doubles the odds, and the line marks 50%.",
      ),
      canFold &&
        el(
          "div.more",
          el(
            "button",
            { ...toggle, onclick: () => change({ isFolded: !isFolded }) },
            `${isFolded ? "Show" : "Fold"} the usual signals`,
          ),
        ),
    );
  });
}

function stepOf({ signal, group_name, observed, applications, expected, compared_with, evidence }) {
  const isVolume = signal === VOLUME;
  const seen = isVolume ? format.whole(observed) : `${format.whole(observed)} of ${format.whole(applications)}`;
  const due = compared_with.startsWith("nobody") ? "" : `; ${format.decimals(1)(expected)} expected`;
  return {
    name: isVolume ? "Number of applications" : format.capitalised(group_name),
    detail: `${seen}${due}, compared with ${compared_with}`,
    evidence,
  };
}

function drawn(steps, probability, conclusion) {
  const ends = steps.map((_, index) => total(steps.slice(0, index + 1)));
  const [low, high] = [Math.min(-LEAST_REACH, ...ends), Math.max(LEAST_REACH, ...ends)];
  const percent = (length) => `${(100 * length) / (high - low)}%`;

  function row({ name, detail, evidence, tone = evidence > 0 ? "raising" : "lowering" }, end, reached) {
    const start = Math.min(end - evidence, end);
    const bar = el(`i.${tone}`, { style: `left: ${percent(start - low)}; width: ${percent(Math.abs(evidence))}` });
    const evenOdds = el("i.even-odds", { style: `left: ${percent(-low)}` });
    return el(
      "tr",
      el("td.signal", el("div", name), detail && el("div.detail", detail)),
      el("td.number", format.signed(evidence)),
      el("td.track", { "aria-hidden": "true" }, el("div", evenOdds, bar)),
      el("td.number", format.probability(reached)),
    );
  }

  const head = [el("th.signal", "Signal"), el("th.number", "Evidence"), el("th.track"), el("th.number", "Probability")];
  const isLast = (index) => index === steps.length - 1;
  return el(
    "table.waterfall",
    el("thead", el("tr", head)),
    el(
      "tbody",
      steps.map((step, index) => row(step, ends[index], isLast(index) ? probability : probabilityAt(ends[index]))),
      row({ name: conclusion, evidence: ends.at(-1), tone: "sum" }, ends.at(-1), probability),
    ),
  );
}
