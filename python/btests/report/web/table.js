// A table that sorts, searches, grows on request and saves itself as CSV.

import { downloadCsv } from "report/csv.js";
import { totalOf } from "report/data.js";
import { el, fill, note } from "report/dom.js";
import * as format from "report/format.js";

/**
 * A column's `value` is a row's key or a function of the row; it is what is sorted, searched and saved.
 * `show(value, row)` is what is drawn. `style` is a CSS class, and `group` a heading over neighbouring columns.
 */
export const column = (title, value, show = format.text, more = {}) => ({
  title,
  value: typeof value === "string" ? (row) => row[value] : value,
  show,
  style: "short",
  ...more,
});
export const number = (title, value, show = format.whole, more) =>
  column(title, value, show, { style: "number", ...more });
export const prose = (title, value, show, more) => column(title, value, show, { style: "prose", ...more });

/** Says so if the report holds only some of the warehouse's rows. `which` follows "20 of 35". */
export function cutNote(rows, which, source, total = totalOf(rows)) {
  if (total <= rows.length) return null;
  const counts = `${format.whole(rows.length)} of ${format.whole(total)}`;
  return el("p.note.cut", `This report holds ${counts} ${which}. All are in `, el("code", source), ".");
}

export function table(allColumns, rows, { csv, search, first = 15, stacks = true, onPick, picked } = {}) {
  const saved = allColumns.filter(Boolean);
  const columns = saved.filter((each) => !each.isOnlySaved);
  const state = { query: "", sortedBy: null, direction: 1, length: first, picked };
  const [body, footer] = [el("tbody"), el("div.more")];

  function matching() {
    const found = rows.filter((row) =>
      saved.some((each) =>
        String(each.value(row) ?? "")
          .toLowerCase()
          .includes(state.query),
      ),
    );
    const value = state.sortedBy?.value;
    return value ? found.sort((one, other) => compare(value(one), value(other), state.direction)) : found;
  }

  function line(row) {
    const cells = columns.map((each) =>
      el(`td.${each.style}`, { "data-title": fullTitle(each) }, each.show(each.value(row), row)),
    );
    if (!onPick) return el("tr", cells);
    const pick = (event) => {
      if (event.target.closest("a") || (event.key && event.key !== "Enter")) return;
      body.querySelector("[aria-current]")?.removeAttribute("aria-current");
      event.currentTarget.setAttribute("aria-current", "true");
      onPick((state.picked = row));
    };
    return el(
      "tr.pickable",
      { tabindex: 0, "aria-current": row === state.picked, onclick: pick, onkeydown: pick },
      cells,
    );
  }

  function update(changes) {
    Object.assign(state, changes);
    const found = matching();
    const hidden = found.length - state.length;
    fill(body, found.slice(0, state.length).map(line));
    fill(
      footer,
      found.length === 0 && note("Nothing in this list matches."),
      hidden > 0 &&
        el(
          "button",
          { onclick: () => update({ length: state.length + 100 }) },
          `Show more (${format.whole(hidden)} left)`,
        ),
      csv && el("button", { onclick: save }, "Save as CSV"),
    );
  }

  function save() {
    downloadCsv(csv, [saved.map(fullTitle), ...matching().map((row) => saved.map((each) => each.value(row)))]);
  }

  function header(each) {
    const sort = () => {
      const direction = state.sortedBy === each ? -state.direction : each.style.startsWith("number") ? -1 : 1;
      for (const other of headers) other.removeAttribute("aria-sort");
      cell.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
      update({ sortedBy: each, direction });
    };
    const cell = el(`th.${each.style}`, { scope: "col" }, el("button", { onclick: sort }, each.title));
    return cell;
  }

  const headers = columns.map(header);
  const oninput = (event) => update({ query: event.target.value.trim().toLowerCase(), length: first });
  update({});
  return el(
    "div.table",
    search && el("input", { type: "search", placeholder: search, "aria-label": search, oninput }),
    el(
      "div.scroll",
      el(stacks ? "table.stacks" : "table", el("thead", groupHeadings(columns), el("tr", headers)), body),
    ),
    footer,
  );
}

const fullTitle = ({ group, title }) => (group ? `${group}: ${title.toLowerCase()}` : title);

function groupHeadings(columns) {
  if (!columns.some((each) => each.group)) return null;
  const runs = [];
  for (const { group } of columns) {
    if (runs.length && runs.at(-1).group === group) runs.at(-1).width += 1;
    else runs.push({ group, width: 1 });
  }
  return el(
    "tr.groups",
    runs.map(({ group, width }) => el("th", { colspan: width }, group && el("span", group))),
  );
}

/** Unknown values come last either way. */
function compare(one, other, direction) {
  const [isOneUnknown, isOtherUnknown] = [one, other].map((value) => value === null || value === undefined);
  if (isOneUnknown || isOtherUnknown) return isOneUnknown - isOtherUnknown;
  return direction * (typeof one === "string" ? one.localeCompare(other, "en", { numeric: true }) : one - other);
}
