// CSV that a spreadsheet opens with the user's text still text.

import { el } from "report/dom.js";

function field(value) {
  if (value === null || value === undefined) return "";
  if (typeof value !== "string") return String(value);
  // A spreadsheet would run the first kind as a formula, and drop digits from the second.
  const isMisread = /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/.test(value) || /^(0\d+|\d{16,}|\d+e\d+)$/i.test(value);
  return `"${isMisread ? "'" : ""}${value.replaceAll('"', '""')}"`;
}

export function downloadCsv(name, lines) {
  // Without the byte-order mark, Excel takes UTF-8 for the local code page.
  const text = `\ufeff${lines.map((line) => line.map(field).join(",")).join("\r\n")}\r\n`;
  const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  el("a", { href, download: `${name}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
