"""Compare the product's tables with the reference's, row for row."""

from fractions import Fraction

import lenders
import reference

RULE = ["predictor", "period_days", "min_applications", "min_hits", "bin_count", "flag_parameters"]
RULE += ["threshold", "loss_period_days"]
WINDOW = ["predictor", "period_days", "partner_id", "window_start"]

# The reference's name for each table, the product's, and the key.
TABLES = {
    "segment_distributions": ("btests__segment_distributions", ["predictor", "bin_count", "segment", "bin"]),
    "metrics": ("btests__metrics", [*WINDOW, "bin_count"]),
    "histograms": ("btests__partner_histograms", [*WINDOW, "bin_count", "bin"]),
    "concentrations": ("btests__concentrations", [*WINDOW, "flag_parameters"]),
    "matrix": ("btests__rule_matrix", RULE),
    "triggers": ("btests__triggers", ["origin", *RULE]),
    "alerts": ("btests__alerts", ["origin", *RULE, "partner_id", "window_start"]),
    "backtest": ("btests__backtest", ["sample_name"]),
}
BUREAU_COLUMNS = {
    "personal_data": ["surname", "home_address"],
    "loan_type": "product",
    "is_declined": {"sql": "amount is null"},
}


def with_presets(rows, settings, names=None):
    """The settings with the concentration presets added: as the product takes them, and as the reference does."""
    literal = {name: flag for name, flag in lenders.concentration_predictors(rows).items() if name in (names or [name])}
    presets = {name: {"preset": name, "grid": flag["grid"]} for name, flag in literal.items()}
    if "bureau_hits" in presets:
        presets["bureau_hits"]["columns"] = BUREAU_COLUMNS
    return [settings | {"btests_predictors": settings["btests_predictors"] | added} for added in (presets, literal)]


def actual_rows(project, table):
    if table != "alerts":
        return project.rows(TABLES[table][0])
    triggers = {trigger["trigger_id"]: trigger for trigger in project.rows("btests__triggers")}
    return [triggers[alert["trigger_id"]] | alert for alert in project.rows("btests__alerts")]


def assert_table_agrees(project, analysis: reference.Analysis, table):
    expected = getattr(analysis, table)
    if table == "concentrations":
        # The product keeps only the windows that some rule could hit.
        expected = [row for row in expected if row["flagged_applications"] >= 3]
    assert expected, f"the lender gives no {table}, so nothing would be compared"
    assert_same_rows(actual_rows(project, table), expected, TABLES[table][1])


def assert_same_rows(actual, expected, key):
    """On the columns of the expected rows."""
    actual_by_key, expected_by_key = (
        {tuple(plain(row[column]) for column in key): row for row in rows} for rows in (actual, expected)
    )
    assert len(actual_by_key) == len(actual), "the key is repeated"
    missing, extra = (
        expected_by_key.keys() - actual_by_key.keys(),
        actual_by_key.keys() - expected_by_key.keys(),
    )
    assert not (missing or extra), f"missing {list(missing)[:3]}, extra {list(extra)[:3]}"
    for row_key, expected_row in expected_by_key.items():
        for column, wanted in expected_row.items():
            found = actual_by_key[row_key][column]
            if isinstance(wanted, Fraction) and found is not None:
                tolerance = 0.0051 if "loss" in column or "saving" in column else 1e-12
                assert abs(float(found) - float(wanted)) <= tolerance, (row_key, column, found, float(wanted))
            else:
                assert found == wanted, (row_key, column, found, wanted)


def plain(value):
    return float(value) if isinstance(value, Fraction) else value
