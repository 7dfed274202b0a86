// The scorecard: how well it did on data that it never saw, its points, and what it learnt from.

import { distinct, groupBy, report, scorecard, tables } from "report/data.js";
import { banner, card, empty, heading, note, pair, tile, tiles } from "report/dom.js";
import * as format from "report/format.js";
import { column, number, table } from "report/table.js";

const LABELS = { loss: "it ran up a loss beyond chance", confirmed_fraud: "an investigation confirmed it" };
const featureName = (feature) => format.capitalised(format.words(feature));
const twoPlaces = format.decimals(2);

export function scorecardView() {
  const [train, test] = tables.scorecard_figures;
  const top = heading("Scorecard", `One score from all predictors. Its trigger: ${scorecard.description}.`);
  const why = scorecard.status.replace("inactive: ", "");
  const inactive = `The scorecard raises no alerts: ${why}. That is a result, not a failure.`;
  if (!test) return [heading("Scorecard"), empty(inactive)];
  return [
    top,
    !scorecard.is_active && banner(inactive),
    scorecard.is_active &&
      test.net_saving <= 0 &&
      banner("It saved nothing out of time. Either those days held no fraud, or the scorecard misses it."),
    tiles(
      tile(
        "Net saving out of time",
        format.whole(test.net_saving),
        test.net_saving_low !== null && `95% interval: ${interval(test)}`,
      ),
      tile("Gini out of time", twoPlaces(test.gini), "0 is chance, 1 a perfect ranking"),
      tile("Cut-off", format.whole(scorecard.threshold), "Points, chosen in training"),
      placeboTile(train),
    ),
    figuresCard(train),
    pair(pointsCard(), informationCard()),
  ];
}

const interval = (row) =>
  row.net_saving_low === null ? "–" : `${format.whole(row.net_saving_low)} to ${format.whole(row.net_saving_high)}`;

function placeboTile({ placebo_runs: runs, placebo_mean_saving: saving, placebo_p_value: p }) {
  if (!runs) return tile("Placebo", "–", "Not run");
  return tile(
    "Placebo",
    `p = ${twoPlaces(p)}`,
    `${runs} tunings on shuffled outcomes saved ${format.whole(saving)} on average`,
  );
}

function figuresCard(train) {
  const columns = [
    column("Sample", (row) => format.SAMPLES[row.sample_name], format.text, { style: "entity" }),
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
    `The scorecard alone, as measured at tuning. A window counts as fraud if ${LABELS[train.label_kind]}.`,
    table(columns, tables.scorecard_figures),
    note("Training chose the points and the cut-off, so it flatters. The out-of-time sample had no say."),
  );
}

function pointsCard() {
  const { points } = tables;
  const base = points.find((row) => row.feature === "base").points;
  const steps = points.filter((row) => row.feature !== "base");
  const features = distinct(steps, "feature");
  const rows = [...groupBy(steps, (row) => row.bin).values()];
  const range = (from, [{ upper_bound: to }]) => (to === null ? `${from} or more` : `${from} to ${to}`);
  const columns = [
    column("Evidence", ([step]) => step.lower_bound, range),
    ...features.map((feature) =>
      number(featureName(feature), (bin) => bin.find((step) => step.feature === feature)?.points),
    ),
  ];
  return card(
    "Points",
    `A window starts with ${base} points, and each feature adds some for the strength of its evidence.`,
    table(columns, rows, { csv: "scorecard", first: 12, stacks: false }),
    features.map((feature) => note(`${featureName(feature)}: ${report.features[feature]}.`)),
  );
}

function informationCard() {
  const ofPart = (isPart) => tables.information.filter((row) => (row.predictor !== null) === isPart);
  const feature = column("Feature", "feature", featureName);
  const value = number("Information value", "total_information_value", twoPlaces);
  return card(
    "What tells fraud apart",
    "Information value in training. Below 0.02 is useless, and above 0.3 strong.",
    table([feature, value, column("Status", "status")], ofPart(false), { stacks: false }),
    table([column("Predictor", "predictor"), feature, value], ofPart(true), { first: 6, stacks: false }),
  );
}
