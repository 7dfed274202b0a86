// The report's data. A table is an array of rows, or undefined if its part was not built.

const packed = Uint8Array.from(atob(document.getElementById("data").textContent), (byte) => byte.charCodeAt(0));
const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));

export const report = await new Response(unpacked).json();

export const tables = Object.fromEntries(
  Object.entries(report.tables).map(([name, { columns, rows }]) => [
    name,
    rows.map((row) => Object.fromEntries(columns.map((column, index) => [column, row[index]]))),
  ]),
);

const pages = new Set(report.pages);
const indexes = new Map();

export const hasPage = (id) => pages.has(id);

/** One entity's rows of a table. */
export function rowsOf(name, id) {
  if (!indexes.has(name))
    indexes.set(
      name,
      groupBy(tables[name] ?? [], (row) => row.entity_id),
    );
  return indexes.get(name).get(id) ?? [];
}

export function groupBy(rows, keyOf) {
  const groups = new Map();
  for (const row of rows) {
    const key = keyOf(row);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(row);
  }
  return groups;
}

export const distinct = (rows, column) => [...new Set(rows.map((row) => row[column]))];

/** How many rows the warehouse has, of which these may be only the first. */
export const totalOf = (rows) => rows[0]?.total ?? rows.length;

export const triggerById = (id) => tables.triggers?.find((trigger) => trigger.trigger_id === id);

export const isScorecard = (row) => row.predictor === "(Scorecard)";

/** The scorecard's trigger, if the active run has one. */
export const scorecard = tables.triggers?.find(isScorecard);

/** A case's probability of cheating now. */
export const probabilityOf = (row) => Math.max(row.fraud_confidence, row.di_confidence);

export const predictorOf = (model, name) => model?.predictors.find((predictor) => predictor.name === name);

/** A partner's pass-through columns, as [name, value], in the order of the setting. */
export function detailsOf(id) {
  const known = new Map(rowsOf("partner_details", id).map((row) => [row.column_name, row.column_value]));
  return report.settings.passthrough_columns.filter((name) => known.has(name)).map((name) => [name, known.get(name)]);
}
