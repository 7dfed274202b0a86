// The digits of amounts against Benford's law, for the whole input and for the entities furthest from it.

import { COLOURS, barChart, bars, line } from "report/charts.js";
import { groupBy, report, tables } from "report/data.js";
import { badge, card, choice, el, empty, heading, note, pair, stateful } from "report/dom.js";
import * as format from "report/format.js";
import { column, cutNote, number, table } from "report/table.js";

const TESTS = [
  "first_digit",
  "second_digit",
  "first_two_digits",
  "first_three_digits",
  "last_two_digits",
  "summation",
  "second_order",
];
const WHOLE_INPUT = "";
const BEYOND_CHANCE = 4;

const testName = (test) => format.capitalised(format.words(test));
const entityName = (key) => (key === WHOLE_INPUT ? "All amounts" : key);
const beyondChance = (z, { test }) =>
  z > BEYOND_CHANCE && test !== "second_order" ? badge(format.decimals(1)(z), "bad") : format.decimals(1)(z);

export function digitsView() {
  const top = heading(
    "Digit tests",
    "Invented amounts seldom have the digits that real ones do. " +
      "Fixed prices and limits have the same effect, so a spike is a reason to look.",
  );
  const [coverage] = tables.digit_coverage;
  if (!coverage?.tested_amounts) return [top, empty("No amount can be tested."), coverage && coverageNote(coverage)];

  const byEntity = groupBy(tables.digit_tests, (row) => row.entity_key);
  const ranked = [...byEntity]
    .filter(([key]) => key !== WHOLE_INPUT)
    .map(([, tests]) => worstOf(tests))
    .sort(byDeparture);
  const entities = [WHOLE_INPUT, ...ranked.map((row) => row.entity_key)].map((key) => [key, entityName(key)]);
  return [
    top,
    stateful({ entity: WHOLE_INPUT, test: "first_two_digits" }, ({ entity, test: wanted }, change) => {
      const digits = groupBy(
        tables.digits.filter((row) => row.entity_key === entity),
        (row) => row.test,
      );
      const tests = TESTS.filter((name) => digits.has(name));
      const test = digits.has(wanted) ? wanted : tests[0];
      const open = (row) => (change({ entity: row.entity_key, test: row.test }), scrollTo(0, 0));
      return [
        el(
          "div.controls",
          entities.length > 1 && choice("Whose amounts", entities, entity, (chosen) => change({ entity: chosen })),
          choice(
            "Test",
            tests.map((name) => [name, testName(name)]),
            test,
            (chosen) => change({ test: chosen }),
          ),
        ),
        test ? digitsCard(entity, test, digits.get(test), coverage) : empty("None of these amounts can be tested."),
        pair(testsCard(byEntity.get(entity)), duplicatesCard(entity)),
        ranked.length > 0 && entitiesCard(ranked, entity, open),
      ];
    }),
  ];
}

// A test on too few amounts has no rank, and honest amounts that lie close together fail the second-order test.
const departure = (row) => (row.excess_mad_rank === null || row.test === "second_order" ? null : row.excess_mad_z);
const byDeparture = (one, other) => (departure(other) ?? -1e9) - (departure(one) ?? -1e9) || other.n - one.n;
const worstOf = (tests) => tests.toSorted(byDeparture)[0];

function coverageNote(row) {
  const kinds = { missing: "missing", negative: "negative", zero: "zero", small: "too small" };
  const left = Object.entries(kinds).filter(([kind]) => row[`${kind}_amounts`] > 0);
  const reasons = left.map(([kind, words]) => `${format.whole(row[`${kind}_amounts`])} ${words}`).join(", ");
  return note(
    `${format.whole(row.tested_amounts)} of ${format.counted(row.amounts, "amount")} are tested.`,
    reasons && ` Left out: ${reasons}.`,
  );
}

function digitsCard(entity, test, rows, coverage) {
  const title = `${testName(test)}: ${entityName(entity)}`;
  const isSpike = (row) => row.z > BEYOND_CHANCE && row.observed_share > row.expected_share;
  const shares = (spikes) => rows.map((row) => (isSpike(row) === spikes ? row.observed_share : null));
  const series = [
    { ...bars("Observed", shares(false), COLOURS.other), grouped: false },
    rows.some(isSpike) && { ...bars(`Spike (Z above ${BEYOND_CHANCE})`, shares(true), COLOURS.alert), grouped: false },
    line(
      "Expected",
      rows.map((row) => row.expected_share),
      COLOURS.main,
    ),
  ].filter(Boolean);
  const labels = rows.map((row) => String(row.digits).padStart(test === "last_two_digits" ? 2 : 1, "0"));
  const yTitle = test === "summation" ? "Share of the money" : "Share of amounts";
  const detail = (index) => format.counted(rows[index].observed_count, "amount");
  return card(
    title,
    null,
    barChart(title, labels, series, { show: format.smallPercent, yTitle, detail }),
    entity === WHOLE_INPUT
      ? coverageNote(coverage)
      : rows[0].digits > 10 && note("Digits that never occur may be left out."),
  );
}

function testsCard(tests) {
  const columns = [
    column("Test", "test", testName, { style: "entity" }),
    number("Amounts", "n"),
    number("MAD", "mad", format.decimals(4)),
    column("Nigrini's band", "conformity"),
    number("Beyond chance", "excess_mad_z", beyondChance),
  ];
  return card(
    "All tests",
    null,
    table(
      columns,
      tests.toSorted((one, other) => TESTS.indexOf(one.test) - TESTS.indexOf(other.test)),
    ),
    note(
      "The bands condemn small honest samples. ",
      `The last column allows for size: above ${BEYOND_CHANCE}, chance is a poor explanation. `,
      "Honest amounts that lie close together fail the second-order test.",
    ),
  );
}

function duplicatesCard(entity) {
  const rows = tables.duplicates.filter((row) => row.entity_key === entity);
  const columns = [
    number("Amount", "amount", format.money),
    number("Times", "occurrences"),
    number("Total", "total_amount", format.money),
  ];
  return card(
    "Most repeated amounts",
    null,
    rows.length ? table(columns, rows, { stacks: false }) : empty("No amount repeats."),
  );
}

function entitiesCard(rows, entity, onPick) {
  const columns = [
    column("Who", "entity_key", (key) => el("b", key), { style: "entity" }),
    column("Worst test", "test", testName),
    number("Amounts", "n"),
    number("Beyond chance", departure, beyondChance),
  ];
  const picked = rows.find((row) => row.entity_key === entity);
  return card(
    "Furthest from the law",
    "Choose a row to see its digits. " +
      `With fewer than ${report.settings.benford_min_ranked_count} amounts, nobody is ranked.`,
    table(columns, rows, { csv: "digit_tests", first: 10, stacks: false, onPick, picked }),
    cutNote(rows, "entities: those furthest from it", "btests__benford_summary", rows[0].all_entities),
  );
}
