// Who has lost the lender's trust, and how.

import { tables } from "report/data.js";
import { badge, empty, heading } from "report/dom.js";
import * as format from "report/format.js";
import { entityBrowser } from "report/parts/browser.js";
import { entityColumns } from "report/parts/entities.js";
import { trustCard } from "report/parts/histories.js";
import { column, cutNote, number, prose } from "report/table.js";

const PATTERNS = { uncovered: "Bad from the start", trapping: "Good, then bad", illusive: "Good and bad in turns" };

export function trustView() {
  const rows = tables.trust;
  const columns = [
    ...entityColumns("Who"),
    prose("Strongest reason", "evidence", (text, row) => [
      format.text(text),
      " ",
      row.is_proven && badge("Broke a term that shows intent", "bad"),
    ]),
    column(
      "Pattern",
      (row) => PATTERNS[row.pattern],
      (pattern) => (pattern ? badge(pattern) : "–"),
    ),
    column("Last rated", "rated_at", format.day),
    number("Ratings", "rating_number"),
    number("Fouls", "fouls"),
    number("Distrust", "di_confidence", format.probability),
  ];
  const cut = cutNote(rows, "rated entities: the least trusted", "btests__trust");
  const draw = (id) => trustCard(id, `Trust in ${id}`);
  return [
    heading(
      "Trust",
      "Distrust is the confidence that someone means to deceive, judged by how they have kept their promises.",
    ),
    rows.length
      ? entityBrowser({ title: "The least trusted", rows, columns, csv: "trust", draw, cut })
      : empty("Nobody has been rated yet."),
  ];
}
