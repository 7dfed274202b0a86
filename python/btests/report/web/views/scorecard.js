// The scorecard: what a score means, and where outcomes are known, how well it did and what tells fraud apart.

import { report, scorecard, tables } from "report/data.js";
import { badge, banner, card, el, heading, note, pair, tile, tiles, withCode } from "report/dom.js";
import * as format from "report/format.js";
import { fittingNote } from "report/parts/saving.js";
import { column, number, table } from "report/table.js";

const LABELS = { loss: "it ran up a loss beyond chance", confirmed_fraud: "an investigation confirmed it" };
const LANDMARKS = [0.01, 0.1, 0.5, 0.9, 0.99];
const featureName = (feature) => format.capitalised(format.words(feature));
const twoPlaces = format.decimals(2);

export function scorecardView() {
  const [train, test] = tables.scorecard_figures;
  const [, why] = scorecard.status.split(": ");
  // Only a run that an earlier release tuned can have it off.
  const inactive = `The scorecard is switched off: ${why}. The watchlist still opens cases.`;
  return [
    heading("Scorecard", `The probability of fraud, as points. Its trigger: ${scorecard.description}.`),
    scorecard.is_active ? why && el("p", withCode(`It is active, and ${why}.`)) : banner(inactive),
    scorecard.is_active &&
      test?.net_saving <= 0 &&
      banner("It saved nothing in the test period. Either those days held no fraud, or the scorecard misses it."),
    test && [figureTiles(train, test), figuresCard(train)],
    pair(scaleCard(), tables.information.length > 0 && informationCard()),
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

function scaleCard() {
  const { base_score: base, base_odds: odds, points_to_double: doubling } = report.scoring.scale;
  const scoreAt = (probability) => base + doubling * Math.log2(probability / (1 - probability) / odds);
  const probabilityAt = (score) => 1 / (1 + 2 ** ((base - score) / doubling) / odds);
  const rows = LANDMARKS.map((probability) => ({ probability, score: Math.round(scoreAt(probability)) }));
  const cutoff = scorecard.is_active && { probability: probabilityAt(scorecard.threshold), score: scorecard.threshold };
  const columns = [
    column("Score", "score", (score, row) => [format.whole(score), " ", row === cutoff && badge("Cut-off", "warn")]),
    number("Probability of fraud", "probability", format.probability),
  ];
  const shown = cutoff ? [...rows.filter((row) => row.score !== cutoff.score), cutoff] : rows;
  return card(
    "What a score means",
    `Every ${format.counted(doubling, "point")} double the odds of fraud. ` +
      `A signal adds ${format.decimals(1)(doubling / Math.LN2)} points for each unit of its evidence, ` +
      "and a usual one takes a few away.",
    table(
      columns,
      shown.toSorted((one, other) => one.score - other.score),
      { stacks: false },
    ),
    note("Outcomes change no score. They only move the cut-off."),
  );
}

function informationCard() {
  const ofPart = (isPart) => tables.information.filter((row) => (row.predictor !== null) === isPart);
  const isAnyLeftOut = ofPart(false).some((row) => row.status !== "chosen");
  const feature = column("Feature", "feature", featureName);
  const value = number("Information value", "total_information_value", twoPlaces);
  return card(
    "What tells fraud apart",
    "Information value in training. Below 0.02 is useless, and above 0.3 strong. It changes no score.",
    table([feature, value, isAnyLeftOut && column("Status", "status")], ofPart(false), { stacks: false }),
    table([column("Predictor", "predictor"), feature, value], ofPart(true), { first: 6, stacks: false }),
    ofPart(false).map(({ feature: name }) => note(`${featureName(name)}: ${report.features[name]}.`)),
  );
}
