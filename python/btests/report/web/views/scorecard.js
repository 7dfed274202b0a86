// The scorecard: its points, and where outcomes are known, how well it did and what tells fraud apart.

import { distinct, groupBy, report, scorecard, tables } from "report/data.js";
import { banner, card, choice, el, empty, heading, note, pair, stateful, tile, tiles, withCode } from "report/dom.js";
import * as format from "report/format.js";
import { fittingNote } from "report/parts/saving.js";
import { column, number, table } from "report/table.js";

const LABELS = { loss: "it ran up a loss beyond chance", confirmed_fraud: "an investigation confirmed it" };
const ROW_SIZES = [
  [4, "Four steps each"],
  [1, "Every step"],
];
const featureName = (feature) => format.capitalised(format.words(feature));
const twoPlaces = format.decimals(2);

export function scorecardView() {
  const [train, test] = tables.scorecard_figures;
  const [, why] = scorecard.status.split(": ");
  const inactive = `The scorecard is switched off: ${why}. The watchlist still opens cases.`;
  if (tables.points.length === 0) return [heading("Scorecard"), empty(inactive)];
  return [
    heading("Scorecard", `One score from all predictors. Its trigger: ${scorecard.description}.`),
    scorecard.is_active ? why && el("p", withCode(`It is active, and ${why}.`)) : banner(inactive),
    scorecard.is_active &&
      test?.net_saving <= 0 &&
      banner("It saved nothing in the test period. Either those days held no fraud, or the scorecard misses it."),
    test && [figureTiles(train, test), figuresCard(train)],
    pair(pointsCard(), tables.information.length > 0 && informationCard()),
  ];
}

function figureTiles(train, test) {
  return tiles(
    tile(
      "Net saving in the test",
      format.whole(test.net_saving),
      test.net_saving_low !== null && `95% interval: ${interval(test)}`,
    ),
    tile("Gini in the test", twoPlaces(test.gini), "0 is chance, 1 a perfect ranking"),
    tile("Cut-off", format.whole(scorecard.threshold), "Points that raise an alert"),
    train.placebo_runs > 0 && placeboTile(train),
  );
}

const interval = (row) =>
  row.net_saving_low === null ? "–" : `${format.whole(row.net_saving_low)} to ${format.whole(row.net_saving_high)}`;

function placeboTile({ placebo_runs: runs, placebo_mean_saving: saving, placebo_p_value: p }) {
  return tile(
    "Placebo",
    `p = ${twoPlaces(p)}`,
    `${runs} tunings on shuffled outcomes saved ${format.whole(saving)} on average`,
  );
}

function figuresCard(train) {
  const label = LABELS[train.label_kind];
  const columns = [
    column("Period", (row) => format.SAMPLES[row.sample_name], format.text, { style: "entity" }),
    number("Windows", "labelled_windows"),
    number("With fraud", "fraud_windows"),
    number("Gini", "gini", twoPlaces),
    number("Average precision", "average_precision", twoPlaces),
    number("Partners alerted", "partners_alerted"),
    number("Net saving", "net_saving"),
    number("95% interval", "net_saving_low", (_, row) => interval(row)),
  ];
  return card(
    "How well it did",
    `The scorecard alone, as measured at tuning.${label ? ` A window counts as fraud if ${label}.` : ""}`,
    table(columns, tables.scorecard_figures),
    note(fittingNote()),
  );
}

function pointsCard() {
  const { points } = tables;
  const base = points.find((row) => row.feature === "base").points;
  const steps = points.filter((row) => row.feature !== "base");
  const features = distinct(steps, "feature");
  const range = (from, to) => (to === null ? `${from} or more` : from === to ? `${from}` : `${from} to ${to}`);
  const pointsOf = (feature, row) => row.filter((step) => step.feature === feature).map((step) => step.points);
  const evidence = (from, row) => range(from, row.at(-1).upper_bound);
  const columns = [
    column("Evidence", ([step]) => step.lower_bound, evidence),
    ...features.map((feature) =>
      number(
        featureName(feature),
        (row) => pointsOf(feature, row)[0],
        (from, row) => range(from, pointsOf(feature, row).at(-1)),
      ),
    ),
  ];
  return card(
    "Points",
    `A window starts with ${base} points, and each feature adds some for the strength of its evidence.`,
    stateful({ size: 4 }, ({ size }, change) => {
      const rows = [...groupBy(steps, (step) => Math.ceil(step.bin / size)).values()];
      return [
        el("div.controls", choice("Rows", ROW_SIZES, size, (chosen) => change({ size: chosen }))),
        table(columns, rows, { csv: size === 1 && "scorecard", first: rows.length, stacks: false }),
      ];
    }),
    features.map((feature) => note(`${featureName(feature)}: ${report.features[feature]}.`)),
  );
}

function informationCard() {
  const ofPart = (isPart) => tables.information.filter((row) => (row.predictor !== null) === isPart);
  const isAnyLeftOut = ofPart(false).some((row) => row.status !== "chosen");
  const feature = column("Feature", "feature", featureName);
  const value = number("Information value", "total_information_value", twoPlaces);
  return card(
    "What tells fraud apart",
    "Information value in training. Below 0.02 is useless, and above 0.3 strong.",
    table([feature, value, isAnyLeftOut && column("Status", "status")], ofPart(false), { stacks: false }),
    table([column("Predictor", "predictor"), feature, value], ofPart(true), { first: 6, stacks: false }),
  );
}
