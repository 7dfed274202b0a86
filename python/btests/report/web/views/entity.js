// The page of one partner or other entity: its case, and all that any part knows of it.

import { detailsOf, hasPage, probabilityOf, rowsOf } from "report/data.js";
import { badge, card, el, empty, facts, heading, link, pair, tile, tiles } from "report/dom.js";
import * as format from "report/format.js";
import { alertSection } from "report/parts/alert.js";
import { evidenceApplications } from "report/parts/applications.js";
import { profileCard, scenarioCard, transactionsCard, trustCard } from "report/parts/histories.js";
import { column, cutNote, number, prose, table } from "report/table.js";

const KINDS = {
  trigger: "Alert",
  score: "Scorecard",
  profile: "Watchlist",
  trust: "Trust",
  scenario: "Scenario",
  card: "Card",
};

export function entityView({ id }) {
  if (!hasPage(id)) return [heading(id ?? "Nobody"), empty("This report has no page for that id.")];
  const [openCase] = rowsOf("cases", id);
  const [standing] = rowsOf("standings", id);
  const hasAlerts = rowsOf("alerts", id).length > 0;
  const details = detailsOf(id).map(([name, value]) => `${name}: ${value}`);
  const applications = rowsOf("applications", id);
  return [
    heading(id, details.join(" · ") || null),
    openCase && [caseTiles(openCase), evidenceCard(openCase)],
    standing && standingCard(standing, openCase),
    hasAlerts && alertSection(id),
    pair(profileCard(id), trustCard(id)),
    scenarioCard(id),
    transactionsCard(id),
    !hasAlerts && applications.length > 0 && evidenceApplications(applications, standing?.reason),
  ];
}

function caseTiles(row) {
  const verdict = row.last_verdict && format.capitalised(format.words(row.last_verdict));
  return tiles(
    tile("Place in the queue", format.whole(row.case_rank), `of ${format.counted(row.total, "open case")}`),
    tile("Cheating now", format.probability(probabilityOf(row)), "By the strongest evidence"),
    tile(
      "Expected risk",
      format.whole(row.expected_risk),
      row.estimated_cost === null ? "The money at stake is unknown" : `${format.whole(row.estimated_cost)} at stake`,
    ),
    tile("Last investigation", verdict ?? "None", verdict && `Closed on ${format.day(row.last_closed_on)}`),
  );
}

function standingCard(row, openCase) {
  return card(
    "On the watchlist today",
    openCase ? null : "It has no case in this report's queue.",
    el("p", el("b", `${row.reason}.`)),
    facts([
      ["Cheating now, by its applications", format.probability(row.fraud_probability)],
      ["Odd since", format.day(row.likely_since)],
      ["Place", link(`${format.whole(row.watch_rank)} of ${format.whole(row.total)}`, "watchlist")],
    ]),
  );
}

function evidenceCard({ entity_id, evidence_count }) {
  const evidence = rowsOf("evidence", entity_id);
  const columns = [
    column(
      "Kind",
      (row) => KINDS[row.kind] ?? row.kind,
      (kind) => badge(kind),
    ),
    prose("Evidence", "description", (text, row) => [
      text,
      " ",
      !row.is_new && badge("Known to the last investigation"),
    ]),
    column("Date", "occurred_on", format.day),
    number("Cheating now", "confidence", format.probability),
  ];
  return card(
    "Why",
    "Each of these is a reason to look, not proof.",
    table(columns, evidence, { first: 4 }),
    cutNote(evidence, "pieces of evidence: the leading ones", "btests__case_evidence", evidence_count),
  );
}
