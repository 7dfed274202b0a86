// A partner's alerts, and for the chosen one its histogram, its measure over time and its applications.

import { COLOURS, barChart, bars, dots, level, line, point, timeChart } from "report/charts.js";
import { report, rowsOf, triggerById } from "report/data.js";
import { card, choice, el, empty, link, pair, stateful } from "report/dom.js";
import * as format from "report/format.js";
import { alertApplications } from "report/parts/applications.js";
import { cutNote } from "report/table.js";

export function alertSection(id) {
  const alerts = rowsOf("alerts", id);
  const options = alerts.map((alert) => [alert, `${format.day(alert.alerted_on)}: ${alert.reason}`]);
  return stateful({ alert: alerts[0] }, ({ alert }, change) => [
    card(
      "Alerts",
      null,
      el(
        "div.controls.wide",
        choice("Alert", options, alert, (chosen) => change({ alert: chosen })),
      ),
      explanation(alert),
      pair(histogram(alert), history(alert, alerts)),
      cutNote(alerts, "alerts: those that lead the case, then the latest", "btests__alerts"),
    ),
    alertApplications(alert),
  ]);
}

const isBTest = (alert) => alert.bin_count !== null;
const measureName = (alert) => (isBTest(alert) ? format.METRICS[report.scoring.metric] : "Share flagged");
const figure = (title, ...body) => el("figure", el("h3", title), body);

function explanation(alert) {
  const trigger = triggerById(alert.trigger_id);
  return el(
    "p",
    el("b", `${format.span(alert.window_start, alert.alerted_on)}: ${alert.reason}. `),
    `${measureName(alert)} was ${format.percent(alert.metric_value)}. `,
    trigger && [link("Trigger", "triggers", { id: trigger.trigger_id }), `: ${trigger.description}.`],
  );
}

function histogram(alert) {
  const bins = rowsOf("alert_bins", alert.entity_id).filter(
    (bin) => bin.alert_rank === alert.alert_rank && (bin.share > 0 || bin.expected_share > 0),
  );
  if (bins.length === 0) return null;
  const title = `${alert.predictor}: this partner against its segment`;
  const series = [
    bars(
      "This partner",
      bins.map((bin) => bin.share),
      COLOURS.main,
    ),
    bars(
      "Its segment",
      bins.map((bin) => bin.expected_share),
      COLOURS.other,
    ),
  ];
  const detail = (index) => `${bins[index].applications} of ${alert.applications} applications`;
  const labels = bins.map((bin) => bin.bin_label);
  return figure(
    title,
    barChart(title, labels, series, { show: format.percent, yTitle: "Share of applications", detail }),
  );
}

function history(alert, alerts) {
  const measure = ["predictor", "period_days", "bin_count", "flag_parameters"];
  const first = alerts.find((other) => measure.every((key) => other[key] === alert[key]));
  const windows = rowsOf("windows", alert.entity_id).filter((row) => row.first_alert_rank === first.alert_rank);
  const title = `${measureName(alert)} in each ${alert.period_days}-day window`;
  if (windows.length === 0) return figure(title, empty("No window of this measure is in the report."));

  const toPoint = (row) => point(row.window_end, row.metric_value, format.counted(row.applications, "application"));
  const ends = [windows[0].window_end, windows.at(-1).window_end, alert.alerted_on].sort();
  const series = [
    line(measureName(alert), windows.map(toPoint), COLOURS.main, {
      pointRadius: 1.5,
      pointStyle: "circle",
      borderWidth: 1.5,
    }),
    dots("Alerts", windows.filter((row) => row.is_alert).map(toPoint), COLOURS.alert),
    dots("This alert", [point(alert.alerted_on, alert.metric_value)], COLOURS.alert, {
      pointRadius: 8,
      backgroundColor: "transparent",
    }),
    level(
      "Threshold",
      [ends[0], ends[2]].map((day) => point(day, alert.threshold)),
    ),
  ];
  const isQuietAbove = windows.some((row) => !row.is_alert && row.metric_value >= alert.threshold);
  return figure(
    title,
    timeChart(title, series, { show: format.percent }),
    isQuietAbove && el("p.note", "A window above the threshold raises no alert if it holds too few applications."),
    cutNote(windows, "windows: the latest", "btests__watched_windows"),
  );
}
