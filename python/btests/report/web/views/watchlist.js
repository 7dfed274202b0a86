// Every partner with recent applications, whether or not it has a case, the most suspect first.

import { report, rowsOf, tables } from "report/data.js";
import { badge, card, el, empty, heading, link, note } from "report/dom.js";
import * as format from "report/format.js";
import { entityColumns, pagesNote } from "report/parts/entities.js";
import { column, cutNote, number, prose, table } from "report/table.js";

const hasLevels = report.levels.length > 0;
export const watchedTitle = hasLevels ? "Watched, at all levels" : "Partners watched";
const caseOf = (row) => rowsOf("cases", row.entity_id)[0];

function columns() {
  const why = (reason, row) => [el("div", reason), caseOf(row) && badge(`Case ${caseOf(row).case_rank}`, "warn")];
  return [
    number("Rank", "watch_rank"),
    ...entityColumns(hasLevels ? "Who" : "Partner"),
    prose("Why", "reason", why),
    column("Odd since", "likely_since", format.day),
    number("Cheating now", "fraud_probability", format.probability),
  ];
}

export function watchlistView() {
  const { watchlist } = tables;
  const list = () => [
    table(columns(), watchlist, { csv: "watchlist", search: "Search by id, name or reason" }),
    cutNote(watchlist, "partners: the highest ranked", "btests__watchlist"),
    pagesNote(watchlist),
    note("Someone heads the list even if all are honest, so go by the probability. A date may be two weeks out."),
  ];
  return [
    heading("Watchlist", "Everyone with recent applications, by the probability of cheating now."),
    card(watchedTitle, null, watchlist.length ? list() : empty("No partner has a recent application.")),
  ];
}

/** Under the queue: who would come next. */
export function nextCard() {
  const isTold = (row) => caseOf(row) || rowsOf("named", row.entity_id).length > 0;
  const next = tables.watchlist.filter((row) => row.likely_since && !isTold(row)).slice(0, 5);
  const lead = next.length ? "The most unusual of those with no case. " : "Nobody with no case looks unusual. ";
  return card(
    "Next on the watchlist",
    [lead, "See the ", link("whole watchlist", "watchlist"), "."],
    next.length > 0 && table(columns(), next),
  );
}
