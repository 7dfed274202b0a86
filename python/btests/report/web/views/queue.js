// The first view: who should be investigated, why, and what the model saved.

import { probabilityOf, report, rowsOf, tables, totalOf } from "report/data.js";
import { badge, banner, card, code, el, empty, heading, link, note, tile, tiles } from "report/dom.js";
import * as format from "report/format.js";
import { entityColumns, pagesNote } from "report/parts/entities.js";
import { savingCard, savingTile } from "report/parts/saving.js";
import { column, cutNote, number, prose, table } from "report/table.js";
import { nextCard, watchedTitle } from "report/views/watchlist.js";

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
      head?.all_risk > 0 && tile("Expected risk", format.whole(head.all_risk), "Probability × money at stake"),
      tables.watchlist &&
        tile(watchedTitle, format.whole(totalOf(tables.watchlist)), link("See the watchlist", "watchlist")),
      tables.backtest && savingTile(),
      tables.health && healthTile(),
    ),
    card("The queue", null, cases.length ? queue(cases) : empty(noCases())),
    tables.watchlist?.length > 0 && nextCard(),
    tables.backtest && savingCard(),
  ];
}

function untuned() {
  return [
    "No tuning run is active, so cases come only from the watchlist, manual triggers and any other inputs. Run ",
    code("btests tune"),
    " to store one.",
  ];
}

// A short queue must not pass for a clean bill of health.
function unarmed() {
  return [
    "No ",
    link("trigger", "triggers"),
    " passed its checks, but the watchlist still opens cases. A short queue does not show that there is no fraud.",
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
  const hasRisk = cases.some((row) => row.expected_risk !== null);
  const why = (summary, row) => [
    el("div.clamped", summary),
    row.status === "in_progress" && badge(row.owner ? `In progress with ${row.owner}` : "In progress", "good"),
    row.ring_id && badge(`Part of ${row.ring_id}`, "warn"),
    !row.is_alarm && badge("Risk below the cost of investigating"),
    row.last_verdict && badge(`Found ${format.words(row.last_verdict)} on ${format.day(row.last_closed_on)}`, "warn"),
  ];
  const columns = [
    number("Rank", "case_rank"),
    ...entityColumns("Who"),
    prose("Why", "summary", why),
    tables.standings && column("Odd since", (row) => rowsOf("standings", row.entity_id)[0]?.likely_since, format.day),
    column("Latest evidence", "last_evidence_on", format.day),
    number("Cheating now", probabilityOf, format.probability),
    hasRisk && number("Expected risk", "expected_risk"),
    ...Object.entries({ Status: "status", Owner: "owner", "First queued": "first_queued_on" }).map(([title, name]) =>
      column(title, name, format.text, { isOnlySaved: true }),
    ),
  ];
  return [
    table(columns, cases, { csv: "cases", search: "Search by id, name or reason", first: 10 }),
    cutNote(cases, "cases: the highest ranked", "btests__cases"),
    pagesNote(cases),
    note(
      "“Cheating now” is today's probability, which falls as evidence ages. ",
      hasRisk && "Cases are ranked by expected risk, which also counts the money at stake.",
    ),
  ];
}
