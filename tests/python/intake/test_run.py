"""`btests run` on a file as a Russian Excel saves it, and runs that fail after it."""

import tempfile
from datetime import date

import duckdb
import pytest
import yaml

from projects import btests

SETTINGS = {
    "btests_applications_columns": {
        "partner_id": "точка",
        "applied_on": "Дата",
        "amount": {"sql": "price - deposit"},
    },
    "btests_segment_by": ["term"],
    "btests_min_segment_applications": 1,
    "btests_grid": {"period_days": [7], "min_applications": [1], "bin_count": [2], "threshold": [0.5]},
    "btests_predictors": {
        "a_digit": {"preset": "income_digit_4"},
        "b_long": {"type": "categorical", "sql": "term > 9"},
        "c_quick": {"preset": "quick_utilisation", "grid": {"limit_share": [0.8], "within_days": [1]}},
        "d_hit": {"type": "concentration", "column": "hit", "known_on": "checked"},
    },
}
HEADER = "Заявки\n\nТОЧКА ;Дата;price;deposit;term;Income;"
HEADER += "card_limit;card_activated_on;spent_by_day_1;hit;checked;phone\n"
ROWS = [
    "007;31.12.2024;1 234,50;34,50;6;$61,000.00 ;10 000;45659;9 000,00;да;03-jan-25;+79161234567\n",
    "012;02.01.2025;500,00;0;12;$7,500.00;10 000;45660;100,00;нет;;+79167654321\n",
]


def run(folder, rows, *more, status=0):
    (folder / "loans.csv").write_text(HEADER + "".join(rows), encoding="cp1251")
    flags = ["--config", folder / "settings.yml", "--out", folder / "out"]
    return btests("run", folder / "loans.csv", *flags, *more, status=status)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    (folder / "settings.yml").write_text(yaml.safe_dump(SETTINGS))
    assert "Encoding: windows-1251" in run(folder, ROWS)
    return folder


def test_a_file_without_outcomes_gets_an_active_run_and_a_watchlist(folder):
    with duckdb.connect(folder / "out" / "btests.duckdb") as connection:
        assert connection.sql("select is_active, test_last_day from btests__runs").fetchall() == [(True, None)]
        assert connection.sql("select entity_id from btests__watchlist order by 1").fetchall() == [("007",), ("012",)]


def test_presets_flags_and_expressions_get_their_types(folder):
    with duckdb.connect(folder / "out" / "btests.duckdb") as connection:
        staged = connection.sql("""
            select partner_id, applied_on, amount, segment_1, value_1, value_2, columns('flag_')
            from main_btests_work.stg_btests__applications order by 1
        """).fetchall()
        assert "phone" not in connection.sql("from btests_input.applications").columns
    # Serial day 45659 is 2 January 2025, so a day's spending is known 3 days after the first application.
    assert staged == [
        ("007", date(2024, 12, 31), 1200, "6", "1", "false", 3, 3),
        ("012", date(2025, 1, 2), 500, "12", "7", "true", None, None),
    ]


@pytest.mark.parametrize(
    ("last_row", "more", "status", "message"),
    [
        (ROWS[1].replace("500,00;0", "5;6"), [], 2, "in row 3 below the header with partner_id '012'"),
        # The file is broken too, so this message shows that it was not read first.
        ("1;2\n", ["--vars", "btests_grid: {period_days: {from: 1, to: 3000}}"], 2, "the limit is 1,000"),
        ("1;2\n", ["--memory", "lots"], 2, "--memory takes a size with its unit, such as 6GB; got 'lots'"),
        ("", ["--memory", "1MB"], 1, "DuckDB ran out of memory. Allow it more"),
    ],
    ids=["in a value", "over a limit", "in a size", "out of memory"],
)
def test_a_failed_run_leaves_the_output_whole_and_no_litter(
    folder, tmp_path, monkeypatch, last_row, more, status, message
):
    def output():
        return {path: path.read_bytes() for path in (folder / "out").rglob("*")}

    before = output()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    assert message in run(folder, [*ROWS, last_row], *more, status=status)
    assert output() == before
    assert not list(tmp_path.iterdir())
