// Every partner that the active model has alerted, whether or not its case is open.

import { tables, totalOf } from "report/data.js";
import { card, empty, heading, link } from "report/dom.js";
import * as format from "report/format.js";
import { entityColumns, pagesNote } from "report/parts/entities.js";
import { column, cutNote, number, prose, table } from "report/table.js";

export function alertsView() {
  const { alerted } = tables;
  const columns = [
    ...entityColumns("Partner"),
    prose("Latest reason", "reason"),
    column("Latest alert", "alerted_on", format.day),
    column("First alert", "first_alerted_on", format.day),
    number("Alerts", "alerts"),
  ];
  const list = () => [
    table(columns, alerted, { csv: "alerted_partners", search: "Search by id, name or reason" }),
    cutNote(alerted, "partners: those alerted last", "btests__alerts"),
    pagesNote(alerted),
  ];
  return [
    heading("Alerts", "What the active triggers find in all of the data, the latest first. Old alerts open no case."),
    card("Alerted partners", null, alerted.length ? list() : empty(whyNone())),
  ];
}

function whyNone() {
  const trigger = link("trigger", "triggers");
  const why = tables.triggers?.[0]?.all_active ? ["No ", trigger, " has fired."] : ["No ", trigger, " is active."];
  if (!tables.cases?.length) return why;
  const cases = format.counted(totalOf(tables.cases), "open case");
  return ["The ", link("queue", "queue"), ` has ${cases}, from other evidence. `, why];
}
