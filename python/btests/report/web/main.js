// The frame around the views, and the way between them: an address is #view?parameters.

import { report, scorecard, tables, totalOf } from "report/data.js";
import { address, badge, banner, el, fill, link } from "report/dom.js";
import * as format from "report/format.js";
import { alertsView } from "report/views/alerts.js";
import { cardsView } from "report/views/cards.js";
import { digitsView } from "report/views/digits.js";
import { drillView } from "report/views/drill.js";
import { entityView } from "report/views/entity.js";
import { healthView } from "report/views/health.js";
import { lookAlikesView } from "report/views/look_alikes.js";
import { matrixView } from "report/views/matrix.js";
import { queueView } from "report/views/queue.js";
import { scenariosView } from "report/views/scenarios.js";
import { scorecardView } from "report/views/scorecard.js";
import { triggersView } from "report/views/triggers.js";
import { trustView } from "report/views/trust.js";
import { watchlistView } from "report/views/watchlist.js";

const VIEWS = [
  { name: "queue", title: "Queue", draw: queueView, exists: tables.cases },
  { name: "watchlist", title: "Watchlist", draw: watchlistView, exists: tables.watchlist },
  { name: "look-alikes", title: "Look-alikes", draw: lookAlikesView, exists: tables.signatures?.length },
  { name: "alerts", title: "Alerts", draw: alertsView, exists: tables.alerted },
  { name: "scorecard", title: "Scorecard", draw: scorecardView, exists: scorecard && tables.information },
  { name: "triggers", title: "Triggers", draw: triggersView, exists: tables.triggers },
  { name: "matrix", title: "Matrix", draw: matrixView, exists: tables.matrix },
  { name: "health", title: "Health", draw: healthView, exists: tables.health || tables.set_aside?.length },
  { name: "drill", title: "Drill", draw: drillView, exists: report.drill },
  { name: "trust", title: "Trust", draw: trustView, exists: tables.trust },
  { name: "scenarios", title: "Scenarios", draw: scenariosView, exists: tables.warnings },
  { name: "cards", title: "Cards", draw: cardsView, exists: tables.accounts },
  { name: "digits", title: "Digits", draw: digitsView, exists: tables.digit_tests },
].filter((view) => view.exists);

const [header, main, footer] = ["header", "main", "footer"].map((tag) => document.querySelector(tag));

function show() {
  const [name, query] = location.hash.slice(1).split("?");
  const parameters = Object.fromEntries(new URLSearchParams(query));
  const listed = VIEWS.find((each) => each.name === name) ?? VIEWS[0];
  const view = name === "entity" ? { title: parameters.id, draw: entityView } : listed;
  const tab = (each) => el("a", { href: address(each.name), "aria-current": each === view && "page" }, each.title);

  document.title = `${view.title} · btests report`;
  fill(
    header,
    el("div.brand", el("b", "btests"), "Fraud report", report.is_demo && badge("Generated data", "warn")),
    el("nav", VIEWS.map(tab)),
  );
  fill(main, unbuiltWarning(), view.name !== "health" && blindSpots(), view.draw(parameters));
  main.dataset.address = location.hash;
  main.focus({ preventScroll: true });
  scrollTo(0, 0);
}

// A short queue may only mean that the monitor cannot see.
function blindSpots() {
  const grave = (tables.health ?? []).filter(
    (check) => check.status === "stopped" || ["silence", "blank", "verdict"].includes(check.check_name),
  );
  const suspended = (tables.quality ?? []).filter((row) => row.is_suspended).map((row) => row.predictor);
  const setAside = tables.set_aside?.length ? totalOf(tables.set_aside) : 0;
  const faults = tables.data_faults?.length ? totalOf(tables.data_faults) : 0;
  const findings = [
    ...grave.slice(0, 5).map((check) => `${check.explanation} `),
    suspended.length > 0 && `Suspended after a change across the whole portfolio: ${suspended.join(", ")}. `,
    faults > 0 && `${format.counted(faults, "fault")} in the partners' data. `,
    setAside > 0 && `${format.counted(setAside, "row")} set aside for an implausible date. `,
  ].filter(Boolean);
  return findings.length > 0 && banner(findings, "See ", link("Health", "health"), ".");
}

function unbuiltWarning() {
  if (report.unbuilt.length === 0) return null;
  return el(
    "details.banner",
    el("summary", "Some tables were not built, so parts of this report are missing."),
    el("p", "Run ", el("code", "dbt build"), ` and write the report again. Missing: ${report.unbuilt.join(", ")}.`),
  );
}

fill(
  footer,
  el("p", "An alert is a reason to look, not proof of fraud. Amounts are in the currency of the input."),
  el("p", "This file is confidential: it names people under suspicion."),
  el("p", `Written by btests ${report.version} on ${format.time(report.written_at)} UTC.`),
);
addEventListener("hashchange", show);
show();
