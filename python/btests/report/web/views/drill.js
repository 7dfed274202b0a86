// What the active run caught of frauds that were planted in a copy of the applications.

import { report } from "report/data.js";
import { badge, banner, card, choice, el, empty, heading, note, stateful, tile, tiles, withCode } from "report/dom.js";
import * as format from "report/format.js";
import { column, number, prose, table } from "report/table.js";

const { drill } = report;
const tenths = format.decimals(1);

const range = (estimate, show) => estimate?.low !== undefined && `${show(estimate.low)} to ${show(estimate.high)}`;

/** A column of estimates, each above its interval. */
const estimated = (title, estimateOf, show = format.wholePercent) =>
  number(
    title,
    (row) => estimateOf(row)?.value,
    (value, row) => [el("div", show(value)), el("div.interval", range(estimateOf(row), show))],
  );

const estimateTile = (label, estimate, show, detail) =>
  tile(label, show(estimate?.value), [range(estimate, show), detail].filter(Boolean).join("; "));

function kindsCard(strength) {
  const rows = drill.kinds.map((kind) => ({ ...kind, ...kind.strengths.find((row) => row.false_share === strength) }));
  const named = (title, row) => [
    el("div", title, " ", row.is_blind && badge("Blind", "bad")),
    row.would_help && note("What would help: ", withCode(row.would_help), "."),
    row.not_planted && note(`Not planted: ${row.not_planted}.`),
  ];
  const columns = [
    prose("Kind", "title", named),
    number("Cheats", "cheats"),
    estimated("Caught", (row) => row.share_caught),
    estimated("On top", (row) => row.share_on_top),
    estimated("Days until caught", (row) => row.days_until_caught, format.whole),
    estimated("Lent until caught", (row) => row.lent_until_caught, format.compact),
    estimated("Lent if missed", (row) => row.lent_if_missed, format.compact),
  ];
  const lead = "Days and amounts are medians. Under each figure is its 95% interval.";
  return card("What is caught", lead, table(columns, rows, { csv: "drill" }));
}

function ofStrength({ strength }, change) {
  const all = drill.strengths.find((row) => row.false_share === strength);
  const options = drill.strengths.map((row) => [row.false_share, format.wholePercent(row.false_share)]);
  const { as_planted: asPlanted, at_prior: atPrior } = all.share_true;
  return [
    choice("False share of a cheat's applications", options, strength, (chosen) => change({ strength: chosen })),
    tiles(
      estimateTile("Caught", all.share_caught, format.wholePercent, format.counted(all.cheats, "cheat")),
      estimateTile("On top", all.share_on_top, format.wholePercent),
      estimateTile(`Cases true, as ${format.wholePercent(all.planted_share)} cheat`, asPlanted, format.wholePercent),
      estimateTile(`Cases true, if ${format.smallPercent(drill.prior)} cheat`, atPrior, format.wholePercent),
    ),
    kindsCard(strength),
  ];
}

function falseAlarmsCard() {
  const alarms = drill.false_alarms;
  const groups = ["size", "tenure", "segment"].flatMap((by) => alarms[`by_${by}`].map((row) => ({ ...row, by })));
  const columns = [
    column("By", "by", format.capitalised),
    prose("Group", "group"),
    number("Partners", "partners"),
    number("Cases", "cases"),
    estimated("Per 100 partners a year", (row) => row.per_100_partner_years, tenths),
  ];
  const lead = `With nothing planted: ${tenths(alarms.a_year.value)} a year (${range(alarms.a_year, tenths)}).`;
  const rows = [{ ...alarms, by: "all", group: "All partners" }, ...groups];
  return card("False alarms", lead, table(columns, rows, { first: rows.length }));
}

function probabilitiesCard() {
  const band = (from, row) => `${format.wholePercent(from)} to ${format.wholePercent(row.to)}`;
  const prior = format.smallPercent(drill.prior);
  const columns = [
    column("Probability", "from", band),
    number("Partner-weeks", "weeks"),
    number("Stated", "stated", format.percent),
    estimated(`Cheating, if ${prior} cheat`, (row) => row.share_cheating.at_prior, format.percent),
    estimated("Cheating, as planted", (row) => row.share_cheating.as_planted, format.percent),
  ];
  return card(
    "How true the probabilities are",
    `The run expects ${prior} of partners to cheat. Hold what it stated against the column that assumes the same.`,
    drill.probabilities.length ? table(columns, drill.probabilities) : empty("No week was weighed."),
  );
}

export function drillView() {
  const [warning, ...notes] = drill.notes;
  const middle = drill.strengths[Math.floor(drill.strengths.length / 2)];
  const copies = format.counted(drill.copies, "copy", "copies");
  const days = format.span(drill.first_day, drill.last_day);
  return [
    heading("Drill", `Frauds were planted in ${copies} of the applications of ${days}, with the seed ${drill.seed}.`),
    banner(warning),
    stateful({ strength: middle.false_share }, ofStrength),
    falseAlarmsCard(),
    probabilitiesCard(),
    card("How it is judged", null, notes.map((text) => note(text))),
  ];
}
