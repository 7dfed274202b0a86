// Who is part of the way through a known fraud.

import { tables } from "report/data.js";
import { card, empty, heading } from "report/dom.js";
import * as format from "report/format.js";
import { entityColumns, pagesNote } from "report/parts/entities.js";
import { column, cutNote, number, prose, table } from "report/table.js";

export function scenariosView() {
  const { warnings } = tables;
  const columns = [
    ...entityColumns("Who"),
    column("Scenario", "scenario"),
    prose("Warning", "warning"),
    column("Last step", "occurred_at", format.day),
    number("Danger", "danger", format.wholePercent),
  ];
  const list = () => [
    table(columns, warnings, { csv: "scenario_warnings", search: "Search by id, name or warning" }),
    cutNote(warnings, "warnings: the most dangerous", "btests__scenario_warnings"),
    pagesNote(warnings),
  ];
  return [
    heading(
      "Scenarios",
      "Whose actions follow the steps of a known fraud. Danger is 100% at the last step, and 50% one step before it.",
    ),
    card("Warnings", null, warnings.length ? list() : empty("Nobody is close to completing a scenario.")),
  ];
}
