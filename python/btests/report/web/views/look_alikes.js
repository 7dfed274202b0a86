// What confirmed frauds looked like, and who looks like one now.

import { rowsOf, tables } from "report/data.js";
import { card, code, empty, heading, note } from "report/dom.js";
import * as format from "report/format.js";
import { entityColumns, entityName } from "report/parts/entities.js";
import { column, cutNote, number, prose, table } from "report/table.js";

const days = column("Its fraud", (row) => row.fraud_from, (_, row) => format.span(row.fraud_from, row.fraud_until));
const likenessColumns = [
  column("Looks like", "fraud_id", entityName, { style: "entity" }),
  number("Likeness", "likeness", format.decimals(2)),
  prose("Why", "reason"),
];

export function lookAlikesView() {
  const { look_alikes: alike, signatures } = tables;
  const bin = (label, row) =>
    `${label}: ${format.wholePercent(row.overfilled_share)} for ${format.wholePercent(row.expected_share)}`;
  const metrics = ["chi_square", "ks", "s"].map((name) =>
    number({ chi_square: "Chi-square", ks: "KS", s: "S" }[name], name, format.decimals(2)),
  );
  const columns = [
    ...entityColumns("Who"),
    days,
    number("Applications", "applications"),
    column("B-test", "predictor"),
    ...metrics,
    prose("Most overfilled bin", "overfilled_bin", bin),
  ];
  return [
    heading("Look-alikes", "An inventor has habits, and takes them to the next shop."),
    card(
      "Who looks like a confirmed fraud now",
      "Likeness runs from 0 to 1. It opens no case, and is no probability.",
      alike?.length
        ? [
            table([...entityColumns("Who"), ...likenessColumns], alike, { csv: "look-alikes", first: 10 }),
            cutNote(alike, "pairs: the closest", "btests__look_alikes"),
          ]
        : empty("Nobody overfills the same bins."),
    ),
    card(
      "Signatures",
      "The three B-tests in which each confirmed fraud stood furthest from its segments.",
      table(columns, signatures, { csv: "signatures", search: "Search by id or B-test" }),
      cutNote(signatures, "rows: the latest", "btests__fraud_signatures"),
      note("For every B-test and its histogram, run ", code("btests explain"), "."),
    ),
  ];
}

export function likenessCard(id) {
  const alike = rowsOf("look_alikes", id);
  return alike.length > 0 && card("It resembles a confirmed fraud", null, table(likenessColumns, alike, { first: 3 }));
}
