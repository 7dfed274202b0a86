// The report's few kinds of chart, drawn by Chart.js.

import { el } from "report/dom.js";
import * as format from "report/format.js";

const { Chart } = window;
const theme = getComputedStyle(document.body);
const colour = (name) => theme.getPropertyValue(`--${name}`).trim();

export const COLOURS = { main: colour("main"), other: colour("other"), alert: colour("bad"), ink: colour("muted") };

Object.assign(Chart.defaults, { animation: false, maintainAspectRatio: false, color: COLOURS.ink });
Object.assign(Chart.defaults.plugins.legend, { position: "bottom" });
Object.assign(Chart.defaults.plugins.legend.labels, {
  usePointStyle: true,
  boxHeight: 7,
  sort: (a, b) => a.datasetIndex - b.datasetIndex,
});
Chart.defaults.font.family = theme.fontFamily;

function chart(description, config) {
  const canvas = el("canvas", { role: "img", "aria-label": description });
  // By then the canvas is on the page and has its size, and the ones that it replaces are gone.
  queueMicrotask(() => {
    for (const old of Object.values(Chart.instances)) if (!old.canvas.isConnected) old.destroy();
    if (canvas.isConnected) new Chart(canvas, config);
  });
  return el("div.chart", canvas);
}

const title = (text) => ({ display: Boolean(text), text });
const shortened = (label) => (label.length > 22 ? `${label.slice(0, 21)}…` : label);

function valueAxis(show, name, more) {
  const grid = { color: ({ tick }) => colour(tick?.value === 0 ? "other" : "line") };
  const ticks = { callback: (value) => show(value), maxTicksLimit: 6 };
  return { beginAtZero: true, border: { display: false }, grid, ticks, title: title(name), ...more };
}

function options(series, show, more, tooltips) {
  const label = ({ dataset, raw }) => `${dataset.label}: ${show(raw?.y ?? raw)}`;
  const legend = { display: series.length > 1 };
  return { ...more, plugins: { legend, tooltip: { callbacks: { label, ...tooltips } } } };
}

export const bars = (label, data, fillColour) => ({
  label,
  data,
  backgroundColor: fillColour,
  maxBarThickness: 64,
  pointStyle: "rect",
  order: 2,
});
export const line = (label, data, lineColour, more) => ({
  type: "line",
  label,
  data,
  borderColor: lineColour,
  backgroundColor: lineColour,
  borderWidth: 2,
  pointRadius: 0,
  pointStyle: "line",
  order: 1,
  ...more,
});
export const dots = (label, data, dotColour, more) =>
  line(label, data, dotColour, { showLine: false, pointRadius: 3.5, pointStyle: "circle", order: 0, ...more });
export const level = (label, data) => line(label, data, COLOURS.ink, { borderWidth: 1, borderDash: [5, 4], order: 3 });

/** Bars by category. `detail(index)` adds a line to the tooltip. */
export function barChart(description, labels, series, { show, xTitle, yTitle, detail }) {
  const ticks = {
    callback: (index) => shortened(labels[index]),
    autoSkip: labels.length > 24,
    maxRotation: labels.length > 24 ? 0 : 60,
  };
  const layout = {
    interaction: { mode: "index", intersect: false },
    scales: { x: { grid: { display: false }, ticks, title: title(xTitle) }, y: valueAxis(show, yTitle) },
  };
  const tooltips = { footer: ([item]) => detail?.(item.dataIndex) };
  return chart(description, {
    type: "bar",
    data: { labels, datasets: series },
    options: options(series, show, layout, tooltips),
  });
}

/** Two shares of each bin side by side. `labels` maps their columns to their names. */
export function comparisonChart(description, bins, labels, detail) {
  const values = (name) => bins.map((bin) => bin[name]);
  const series = Object.entries(labels).map(([name, label], index) =>
    bars(label, values(name), index ? COLOURS.other : COLOURS.main),
  );
  return barChart(description, values("bin_label"), series, {
    show: format.percent,
    yTitle: "Share of applications",
    detail,
  });
}

/** A point of a timeChart. */
export const point = (iso, y, detail) => ({ x: format.dayNumber(iso), y, detail });

export function timeChart(description, series, { show, yTitle, ...range }) {
  const days = series.flatMap(({ data }) => data.map(({ x }) => x));
  const [first, last] = [Math.min(...days) - 2, Math.max(...days) + 2];
  const showDay = last - first > 120 ? format.month : format.day;
  const x = {
    type: "linear",
    min: first,
    max: last,
    grid: { display: false },
    ticks: { callback: (day) => showDay(format.isoDay(day)), maxRotation: 0, autoSkipPadding: 16 },
    afterBuildTicks: (axis) => (axis.ticks = tickDays(first, last).map((value) => ({ value }))),
  };
  const layout = {
    interaction: { mode: "nearest", intersect: false },
    datasets: { line: { clip: 8 } },
    scales: { x, y: valueAxis(show, yTitle, range) },
  };
  const tooltips = { title: ([{ raw }]) => format.day(format.isoDay(raw.x)), footer: ([{ raw }]) => raw.detail };
  return chart(description, {
    type: "line",
    data: { datasets: series },
    options: options(series, show, layout, tooltips),
  });
}

/** Every day of a short span, and the first of each month in a long one. Chart.js thins them out. */
function tickDays(first, last) {
  const days = Array.from({ length: last - first + 1 }, (_, index) => first + index);
  return last - first > 120 ? days.filter((day) => format.isoDay(day).endsWith("-01")) : days;
}
