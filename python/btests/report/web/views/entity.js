// The page of one partner or other entity: its case, and all that any part knows of it.

import { detailsOf, hasPage, rowsOf } from "report/data.js";
import { badge, card, empty, heading, pair, tile, tiles } from "report/dom.js";
import * as format from "report/format.js";
import { alertSection } from "report/parts/alert.js";
import { applicationsCard } from "report/parts/applications.js";
import { profileCard, scenarioCard, transactionsCard, trustCard } from "report/parts/histories.js";
import { column, cutNote, number, prose, table } from "report/table.js";

const KINDS = {
  trigger: "Alert",
  score: "Scorecard",
  profile: "Own past",
  trust: "Trust",
  scenario: "Scenario",
  card: "Card",
};

export function entityView({ id }) {
  if (!hasPage(id)) return [heading(id ?? "Nobody"), empty("This report has no page for that id.")];
  const [openCase] = rowsOf("cases", id);
  const hasAlerts = rowsOf("alerts", id).length > 0;
  const details = detailsOf(id).map(([name, value]) => `${name}: ${value}`);
  const applications = rowsOf("applications", id);
  return [
    heading(id, details.join(" · ") || null),
    openCase && [caseTiles(openCase), evidenceCard(openCase)],
    hasAlerts && alertSection(id),
    pair(profileCard(id), trustCard(id)),
    scenarioCard(id),
    transactionsCard(id),
    !hasAlerts && applications.length > 0 && applicationsCard("Applications behind the evidence", applications),
  ];
}

function caseTiles(row) {
  const verdict = row.last_verdict && format.capitalised(format.words(row.last_verdict));
  return tiles(
    tile("Place in the queue", format.whole(row.case_rank), `of ${format.counted(row.total, "open case")}`),
    tile(
      "Expected risk",
      format.whole(row.expected_risk),
      row.estimated_cost === null ? "The money at stake is unknown" : `${format.whole(row.estimated_cost)} at stake`,
    ),
    tile(
      "Confidence",
      format.confidence(Math.max(row.fraud_confidence, row.di_confidence)),
      "Of the strongest evidence",
    ),
    tile("Last investigation", verdict ?? "None", verdict && `Closed on ${format.day(row.last_closed_on)}`),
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
    number("Confidence", "confidence", format.confidence),
  ];
  return card(
    "Why",
    "Each of these is a reason to look, not proof.",
    table(columns, evidence, { first: 4 }),
    cutNote(evidence, "pieces of evidence: the leading ones", "btests__case_evidence", evidence_count),
  );
}
