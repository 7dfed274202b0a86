// Whom to call first, and who else may be in it.

import { distinct, groupBy, report, rowsOf, tables } from "report/data.js";
import { card, note } from "report/dom.js";
import * as format from "report/format.js";
import { applicationColumns } from "report/parts/applications.js";
import { entityName } from "report/parts/entities.js";
import { column, cutNote, number, prose, table } from "report/table.js";

const flags = groupBy(tables.call_flags ?? [], (row) => row.application_id);
const rulesOf = (row) =>
  flags
    .get(row.application_id)
    ?.map((flag) => flag.rule)
    .join(", ") ?? null;

export function callList(id) {
  const calls = rowsOf("calls", id);
  if (calls.length === 0) return null;
  const handlers = [{ name: "partner", staged: "partner_id" }, ...report.levels]
    .filter(({ staged }) => calls.some((row) => row[staged] !== id))
    .map(({ name, staged }) =>
      column(name, staged, (other) => other && entityName(other), { isOnlySaved: distinct(calls, staged).length < 2 }),
    );
  const columns = [
    number("Call", "call_rank"),
    ...applicationColumns(calls, [
      number("Suspicion", "suspicion", format.probability),
      prose("Why", "reason"),
      calls.some(rulesOf) && column("Rules that fired", rulesOf),
      ...handlers,
    ]),
  ];
  return card(
    "Call list",
    "The applications most likely to be invented, if this is a fraud. Real people are among them.",
    table(columns, calls, { csv: "call-list", search: "Search by id or reason", first: 10 }),
    cutNote(calls, "applications: the most suspect", "btests__case_applications"),
    calls.every((row) => row.application_id === null) &&
      note("These have no id to look a borrower up by. Map application_id in btests_applications_columns."),
  );
}

export function linksCard(id) {
  const links = rowsOf("links", id);
  if (links.length === 0) return null;
  const columns = [
    column("With", "other_entity_id", entityName, { style: "entity" }),
    column("Shares", "link", (link) => `${link}s`),
    number("How many", "shared_values"),
    number("In its applications", "applications"),
    column("Last", "last_applied_on", format.day),
    column("Their case", (row) => rowsOf("cases", row.other_entity_id)[0]?.case_rank, format.whole),
  ];
  return card(
    "Who else",
    "Phones and applicants shared in the last year. Honest people shop around, so a few mean little.",
    table(columns, links, { csv: "links", first: 5 }),
    cutNote(links, "links: the largest", "btests__entity_links"),
  );
}
