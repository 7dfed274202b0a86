// How a list names a partner or another entity.

import { detailsOf, hasPage, report } from "report/data.js";
import { el, link, note } from "report/dom.js";
import * as format from "report/format.js";
import { column } from "report/table.js";

export const entityName = (id) => (hasPage(id) ? link(id, "entity", { id }) : id);

function entityLink(id) {
  const details = detailsOf(id).map(([, value]) => value);
  return [el("b", entityName(id)), details.length > 0 && el("div.detail", details.join(" · "))];
}

/** The id, with the pass-through columns under it on the page and beside it in a CSV. */
export function entityColumns(title) {
  const detail = (name) => (row) => new Map(detailsOf(row.entity_id)).get(name);
  return [
    column(title, "entity_id", entityLink, { style: "entity" }),
    ...report.settings.passthrough_columns.map((name) =>
      column(name, detail(name), format.text, { isOnlySaved: true }),
    ),
  ];
}

export function pagesNote(rows) {
  const count = rows.filter((row) => !hasPage(row.entity_id)).length;
  return (
    count > 0 &&
    note(`To keep this file small, ${format.whole(count)} further down the list have no page of their own.`)
  );
}
