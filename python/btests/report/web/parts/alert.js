// A partner's alerts, and for the chosen one its histogram, its measure over time and its applications.

import { COLOURS, comparisonChart, dots, level, line, point, timeChart } from "report/charts.js";
import { distinct, isScorecard, report, rowsOf, triggerById } from "report/data.js";
import { card, choice, el, link, named, note, pair, stateful } from "report/dom.js";
import * as format from "report/format.js";
import { alertApplications } from "report/parts/applications.js";
import { waterfall } from "report/parts/waterfall.js";
import { cutNote } from "report/table.js";

export function alertSection(id) {
  const alerts = rowsOf("alerts", id);
  const options = alerts.map((alert) => [alert, `${format.day(alert.alerted_on)}: ${alert.reason}`]);
  return stateful({ alert: alerts[0] }, ({ alert, wanted }, change) => {
    const bins = rowsOf(isScorecard(alert) ? "score_bins" : "alert_bins", id).filter(
      (bin) => bin.alert_rank === alert.alert_rank,
    );
    const predictors = distinct(bins, "predictor");
    const predictor = wanted ?? predictors[0];
    const controls = [
      choice("Alert", options, alert, (chosen) => change({ alert: chosen, wanted: null })),
      predictors.length > 1 && choice("Predictor", named(predictors), predictor, (name) => change({ wanted: name })),
    ];
    return [
      card(
        "The alert",
        null,
        el("div.controls.wide", controls),
        explanation(alert),
        isScorecard(alert) && scoreTerms(alert),
        pair(predictor && histogram(alert, predictor, bins), history(alert, alerts)),
        cutNote(alerts, "alerts: those that lead the case, then the latest", "btests__alerts"),
      ),
      alertApplications(alert, predictor),
    ];
  });
}

const figure = (title, ...body) => el("figure", el("h3", title), body);

function measureOf(alert) {
  if (isScorecard(alert)) return { name: "Score", show: format.whole };
  return {
    name: alert.bin_count === null ? "Share flagged" : report.metrics[report.scoring.metric],
    show: format.percent,
  };
}

function explanation(alert) {
  const [trigger, { name, show }] = [triggerById(alert.trigger_id), measureOf(alert)];
  return el(
    "p",
    el("b", `${format.span(alert.window_start, alert.alerted_on)}: ${alert.reason}. `),
    `${name}: ${show(alert.metric_value)}. `,
    trigger && [link("Trigger", "triggers", { id: trigger.trigger_id }), `: ${trigger.description}.`],
  );
}

function scoreTerms(alert) {
  const { entity_id: id, alerted_on: day, period_days: windowDays } = alert;
  const score = rowsOf("scores", id).find((row) => row.alert_rank === alert.alert_rank);
  const [days, probability] = [score?.counted_days ?? windowDays, score?.fraud_probability ?? null];
  // An earlier release's score has no probability, and today's terms would not add up to it.
  const terms = probability !== null && waterfall(id, day, probability, `Cheating on ${format.day(day)}`);
  return [
    terms || note("An earlier release gave this score, so it has no terms."),
    days !== windowDays &&
      note(
        !terms && `The reason counts the ${days} days up to ${format.day(day)}. `,
        `The histogram and the applications below are those of the ${windowDays}-day window.`,
      ),
  ];
}

function histogram(alert, predictor, allBins) {
  const bins = allBins.filter((bin) => bin.predictor === predictor && (bin.share > 0 || bin.expected_share > 0));
  const title = `${predictor}: this partner against its segment`;
  const detail = (index) => `${bins[index].applications} of ${alert.applications} applications`;
  return figure(title, comparisonChart(title, bins, { share: "This partner", expected_share: "Its segment" }, detail));
}

function history(alert, alerts) {
  const measure = ["predictor", "period_days", "bin_count", "flag_parameters"];
  const first = alerts.find((other) => measure.every((key) => other[key] === alert[key]));
  const windows = rowsOf("windows", alert.entity_id).filter((row) => row.first_alert_rank === first.alert_rank);
  if (windows.length === 0) return null;

  const { name, show } = measureOf(alert);
  const title = `${name} in each ${alert.period_days}-day window`;
  const toPoint = (row) => point(row.window_end, row.metric_value, format.counted(row.applications, "application"));
  const [firstDay, , lastDay] = [windows[0].window_end, windows.at(-1).window_end, alert.alerted_on].sort();
  const ring = { pointRadius: 8, backgroundColor: "transparent" };
  const series = [
    line(name, windows.map(toPoint), COLOURS.main, { pointRadius: 1, pointStyle: "circle", borderWidth: 1.5 }),
    dots("Alerts", windows.filter((row) => row.is_alert).map(toPoint), COLOURS.alert),
    dots("This alert", [point(alert.alerted_on, alert.metric_value)], COLOURS.alert, ring),
    level("Threshold", [point(firstDay, alert.threshold), point(lastDay, alert.threshold)]),
  ];
  const isQuietAbove = windows.some((row) => !row.is_alert && row.metric_value >= alert.threshold);
  const whyQuiet = isScorecard(alert)
    ? "once its partner is under investigation or the month's budget is spent"
    : "if it holds too few applications";
  return figure(
    title,
    timeChart(title, series, { show, beginAtZero: !isScorecard(alert) }),
    isQuietAbove && note(`A window above the threshold raises no alert ${whyQuiet}.`),
    cutNote(windows, "windows: the latest", "btests__watched_windows"),
  );
}
