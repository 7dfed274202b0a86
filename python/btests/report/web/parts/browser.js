// A list of entities under the chart of the chosen one.

import { hasPage } from "report/data.js";
import { card, el, fill } from "report/dom.js";
import { pagesNote } from "report/parts/entities.js";
import { table } from "report/table.js";

export function entityBrowser({ title, rows, columns, csv, draw, cut }) {
  const chosen = el("div.stack", draw(rows[0].entity_id));
  const onPick = ({ entity_id: id }) => {
    fill(
      chosen,
      hasPage(id) ? draw(id) : card(id, "To keep this file small, only the first of the list have a chart."),
    );
    chosen.scrollIntoView({ block: "nearest" });
  };
  const list = table(columns, rows, { csv, search: "Search by id or name", first: 10, onPick, picked: rows[0] });
  return [chosen, card(title, "Choose a row to see its chart.", list, cut, pagesNote(rows))];
}
