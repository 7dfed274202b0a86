// The first view: who should be investigated, why, and what the model saved.

import { report, tables, totalOf } from "report/data.js";
import { badge, banner, card, code, el, empty, heading, link, note, tile, tiles } from "report/dom.js";
import * as format from "report/format.js";
import { entityColumns, pagesNote } from "report/parts/entities.js";
import { savingCard, savingTile } from "report/parts/saving.js";
import { column, cutNote, number, prose, table } from "report/table.js";

export function queueView() {
  const { cases } = tables;
  const [head] = cases;
  const asOf = head?.as_of ?? report.scoring?.input.last_day;
  const alarms = head?.all_alarms ?? 0;
  const others = totalOf(cases) - alarms;
  return [
    heading(
      "Who to investigate",
      `${asOf ? `Data up to ${format.day(asOf)}. ` : ""}An alert is a reason to look, not proof.`,
    ),
    tables.run?.length === 0 && banner(untuned()),
    tables.run?.length > 0 && !tables.triggers?.[0]?.all_active && banner(unarmed()),
    tiles(
      tile(
        "Cases to investigate",
        format.whole(alarms),
        others ? `and ${format.whole(others)} with too little at stake` : alarms > 0 && "Ranked below",
      ),
      tile("Expected risk", format.whole(head?.all_risk), "Confidence × money at stake"),
      tables.backtest && savingTile(),
      tables.health && healthTile(),
    ),
    card("The queue", null, cases.length ? queue(cases) : empty(noCases())),
    tables.backtest && savingCard(),
  ];
}

function untuned() {
  const { has_outcome, has_amount } = report.scoring.input;
  const remedy =
    has_outcome && has_amount
      ? ["Run ", code("btests tune"), " to select triggers."]
      : "Tuning needs loan outcomes and amounts.";
  return ["No tuning run is active, so only manual triggers raise alerts. ", remedy];
}

// A short queue must not pass for a clean bill of health.
function unarmed() {
  return [
    "No ",
    link("trigger", "triggers"),
    " passed its checks, so nobody is alerted. That does not show that there is no fraud.",
  ];
}

function noCases() {
  const past = tables.alerted?.length > 0 && [" Earlier alerts are under ", link("Alerts", "alerts"), "."];
  return [
    `No case is open: nothing new in the last ${report.settings.case_evidence_days} days of data calls for one.`,
    past,
  ];
}

function healthTile() {
  const count = (status) => tables.health.filter((check) => check.status === status).length;
  const [stopped, retune, watch, ok] = ["stopped", "retune", "watch", "ok"].map(count);
  const verdict = stopped ? "Stopped" : retune ? "Retune" : watch ? "Watch" : "No warning";
  const warning = stopped + retune + watch;
  const detail = warning ? `${warning} of ${warning + ok} checks warn` : `${format.counted(ok, "check")} passed`;
  return tile("Model health", verdict, link(detail, "health"));
}

function queue(cases) {
  const why = (summary, row) => [
    el("div.clamped", summary),
    !row.is_alarm && badge("Risk below the cost of investigating"),
    row.last_verdict && badge(`Found ${format.words(row.last_verdict)} on ${format.day(row.last_closed_on)}`, "warn"),
  ];
  const columns = [
    number("Rank", "case_rank"),
    ...entityColumns("Who"),
    prose("Why", "summary", why),
    column("Latest evidence", "last_evidence_on", format.day),
    number("Confidence", (row) => Math.max(row.fraud_confidence, row.di_confidence), format.confidence),
    number("Expected risk", "expected_risk"),
  ];
  return [
    table(columns, cases, { csv: "cases", search: "Search by id, name or reason", first: 10 }),
    cutNote(cases, "cases: the highest ranked", "btests__cases"),
    pagesNote(cases),
    note(
      "Confidence is that of the strongest piece of evidence. ",
      "It helps to order the queue; it is not the chance of guilt.",
    ),
  ];
}
