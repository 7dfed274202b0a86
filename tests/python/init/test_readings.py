"""Which column is which, on exports where the names alone would mislead."""

import io
import random
import shlex
from datetime import date, timedelta

import duckdb
import pytest
import yaml

from btests.messages.console import ask
from lender_export import draft_of, save, settings_for
from projects import btests

MAP = "btests_applications_columns"


def export(without="", **columns):
    """30 dealers, and a default in every twelfth row. Each further column is a function of the row and a generator."""
    draw, rows = random.Random(5), []
    for number in range(1800):
        row = {"dealer": draw.randrange(30), "date": date(2022, 1, 1) + timedelta(number // 3)}
        row |= {"amount": draw.randrange(901, 909), "job": draw.choice("abc"), "default": int(number % 12 == 0)}
        row |= {name: value(row | {"number": number}, draw) for name, value in columns.items()}
        rows.append({name: value for name, value in row.items() if name not in without.split()})
    return rows


def by_outcome(bad, good):
    return lambda row, draw: draw.choice(bad if row["default"] else good)


def defaults_in(folder, rows):
    """The rows that the proposed outcome takes for defaults."""
    outcome = settings_for(folder, rows)[MAP]["defaulted"]
    sql = outcome["sql"] if isinstance(outcome, dict) else f'"{outcome}"'
    flags = duckdb.sql(f"select cast({sql} as integer) from '{folder / 'loans.csv'}'").fetchall()
    return [number for number, (flag,) in enumerate(flags) if flag]


@pytest.mark.parametrize(
    ("name", "bad", "good"),
    [
        ("MIS_Status", ["CHGOFF"], ["P I F"]),
        ("LoanStatus", ["Chargedoff", "Defaulted"], ["Completed", "Current", "Cancelled"]),
        ("x9", ["WRITE-OFF", "Client's default"], ["No default", "Settled"]),
        ("situacion", ["CASTIGADO", "VENCIDO"], ["VIGENTE"]),
        ("non_default", [0], [1]),
        ("NotDefaulted", ["false"], ["true"]),
        ("good_loan", [0], [1]),
        ("not.fully.paid", [1], [0]),
        ("TARGET", [0], [1]),
        ("label", [2], [1]),
        ("DefaultDate", [date(2024, 1, 1), date(2024, 2, 2)], [None]),
        ("max_dpd", [31, 90], [0, 5, 30]),
    ],
)
def test_an_outcome_is_found_the_right_way_round(tmp_path, name, bad, good):
    assert defaults_in(tmp_path, export("default", **{name: by_outcome(bad, good)})) == list(range(0, 1800, 12))


@pytest.mark.parametrize("name", ["previous_default", "cb_person_default_on_file", "bad_in_last_6_months"])
def test_an_earlier_default_is_a_predictor(tmp_path, name):
    earlier = {name: lambda row, draw: int(draw.random() < 0.1)}
    settings = settings_for(tmp_path, export("default", **earlier, state=by_outcome(["Charged Off"], ["Fully Paid"])))
    assert '"state" in' in settings[MAP]["defaulted"]["sql"]
    assert name in settings["btests_predictors"]
    assert settings_for(tmp_path, export("default", **earlier))[MAP]["defaulted"] is None


@pytest.mark.parametrize(
    ("name", "rare", "usual"),
    [("current_account", 0, 1), ("kyc_status", "Not completed", "Completed"), ("Loan_Status", "N", "Y")],
)
def test_what_only_sounds_like_an_outcome_is_none(tmp_path, name, rare, usual):
    assert settings_for(tmp_path, export("default", **{name: by_outcome([rare], [usual])}))[MAP]["defaulted"] is None


def test_an_outcome_with_no_telling_name_is_known_by_coming_late_and_by_its_echo(tmp_path):
    def flag(row, draw):
        return int(row["number"] % 4 == 0 and row["number"] < 1600)

    def echo(row, draw):
        return "q" if flag(row, draw) and draw.random() < 0.3 else "p"

    noise = {"x0": lambda row, draw: int(draw.random() < 0.2)}
    assert settings_for(tmp_path, export("default", **noise, x1=flag, x2=echo))[MAP]["defaulted"] == "x1"
    draft = draft_of(tmp_path, export("default", **noise, x1=flag))
    assert yaml.safe_load(draft.text)[MAP]["defaulted"] is None
    assert "--vars '{btests_applications_columns: {defaulted: x1}}'" in draft.summary


def test_a_status_beats_a_date_that_goes_with_it(tmp_path):
    def written_off(row, draw):
        return row["date"] + timedelta(draw.randrange(900)) if row["default"] or row["number"] % 30 == 1 else None

    rows = export("default", ChgOffDate=written_off, loan_status=by_outcome(["CHGOFF"], ["P I F"]))
    assert defaults_in(tmp_path, rows) == list(range(0, 1800, 12))


def test_an_implausible_rate_is_marked(tmp_path):
    draft = draft_of(tmp_path, export("default", bad=by_outcome([0], [1])))
    assert "CHECK 'bad': 1,650 defaults of 1,800 (91.7%)" in draft.summary
    assert "not the wrong way round" in draft.summary


def test_an_outcome_with_no_default_yet_is_still_the_outcome(tmp_path):
    assert settings_for(tmp_path, export("default", defaulted=lambda row, draw: 0))[MAP]["defaulted"] == "defaulted"


@pytest.mark.parametrize(
    "leak",
    [
        lambda row, draw: "agency" if row["default"] and draw.random() < 0.15 else draw.choice("xy"),
        lambda row, draw: draw.randrange(1, 900) if row["default"] and draw.random() < 0.2 else 0,
        lambda row, draw: -draw.random() if row["default"] and draw.random() < 0.2 else draw.random(),
        lambda row, draw: 5 if row["default"] and draw.random() < 0.2 else draw.choice([1, 9]),
        lambda row, draw: None if row["default"] and draw.random() < 0.2 else draw.choice("xy"),
        lambda row, draw: draw.random() if row["default"] and draw.random() < 0.8 else None,
    ],
    ids=["a category", "the highest", "the lowest", "one in the middle", "none", "any"],
)
def test_a_value_that_only_defaults_have_is_a_leak(tmp_path, leak):
    def risky(row, draw):
        """As a cheat's invented employer: most of its loans default, but not all."""
        return "z" if draw.random() < (0.4 if row["default"] else 0.02) else draw.choice("xy")

    draft = draft_of(tmp_path, export(x1=leak, x2=risky))
    assert list(yaml.safe_load(draft.text)["btests_predictors"]) == ["job", "x2"]
    assert "'x1' has values that only defaults have" in draft.text


@pytest.mark.parametrize(
    ("partner", "above"),
    [("supplier_id", "branch_id"), ("Bank", "BankState"), ("codigoTienda", "x"), ("x_id", "office")],
)
def test_the_partner_is_the_seller_and_what_lies_above_is_a_segment(tmp_path, partner, above):
    columns = {above: lambda row, draw: f"B{row['dealer'] // 10}", partner: lambda row, draw: 2000 + row["dealer"]}
    settings = settings_for(tmp_path, export("dealer", years_at_bank=lambda row, draw: draw.randrange(40), **columns))
    assert (settings[MAP]["partner_id"], settings["btests_segment_by"]) == (partner, [above])
    assert list(settings["btests_predictors"]) == ["job", "years_at_bank"]


def test_ids_above_and_below_the_partner_are_levels(tmp_path):
    rows = export(
        till_id=lambda row, draw: 3 * row["dealer"] + draw.randrange(3),
        employee=lambda row, draw: f"E{draw.randrange(50)}",
        group_id=lambda row, draw: row["dealer"] // 3,
    )
    assert settings_for(tmp_path, rows)["btests_levels"] == {
        "till": "till_id",
        "employee": "employee",
        "group": "group_id",
    }


def test_what_describes_no_applicant_is_no_predictor(tmp_path):
    rows = export(
        x1=lambda row, draw: 7_000_000 + 13 * row["number"],
        x2=lambda row, draw: row["dealer"] % 17 / 2,
        x3=lambda row, draw: row["date"].year,
        x4=lambda row, draw: draw.choice("MF"),
        x5=lambda row, draw: draw.choice(["Hindu", "Muslim", "Other"]),
        Ethnicity=lambda row, draw: draw.randrange(4),
    )
    for row in rows:
        row["date"] = row["date"].replace(day=1)
    assert list(settings_for(tmp_path, rows)["btests_predictors"]) == ["job"]


def test_dates_with_no_telling_names(tmp_path):
    rows = export(
        "date",
        x1=lambda row, draw: row["date"] - timedelta(draw.randrange(18 * 365, 70 * 365)),
        x2=lambda row, draw: row["date"] + timedelta(200) if row["number"] % 2 else None,
        x3=lambda row, draw: row["date"],
    )
    settings = settings_for(tmp_path, rows)
    assert settings[MAP]["applied_on"] == "x3"
    assert list(settings["btests_predictors"]) == ["age", "born_on_1_january", "job"]


@pytest.fixture(scope="module")
def close_call():
    return export(supplier=lambda row, draw: draw.randrange(25), state=by_outcome(["Written off"], ["Repaid"]))


def test_a_close_call_is_marked_with_the_flags_that_switch_it(tmp_path, close_call):
    command = ["init", save(tmp_path, close_call), "--out", tmp_path / "btests.yml", "--vars", "btests_metric: ks"]
    said = btests(*command)
    assert "CHECK 'dealer': 30 values, with 60 applications each\n                or 'supplier': 25 values" in said
    assert "partner_id: dealer  # CHECK: 'supplier' fits nearly as well" in (tmp_path / "btests.yml").read_text()
    btests(*command, *shlex.split(said.split("To switch:\n")[1].splitlines()[0]))
    settings = yaml.safe_load((tmp_path / "btests.yml").read_text())
    assert (settings[MAP]["partner_id"], settings["btests_metric"]) == ("supplier", "ks")


def test_a_switch_to_an_inverted_outcome_keeps_it_inverted(tmp_path):
    summary = draft_of(tmp_path, export(non_default=by_outcome([0], [1]))).summary
    assert """{defaulted: {sql: case when "non_default" in (0) then 1 when""" in summary


def test_a_status_that_is_given_by_name_becomes_its_expression(tmp_path, close_call):
    outcome = settings_for(tmp_path, close_call, **{MAP: {"defaulted": "state"}})[MAP]["defaulted"]
    assert outcome == {"sql": """case when "state" in ('Written off') then 1 when "state" in ('Repaid') then 0 end"""}


@pytest.mark.parametrize(
    ("typed", "line"), [("7\n2\n", "supplier  # the"), ("\n", "dealer  # CHECK"), ("", "dealer  # CHECK")]
)
def test_on_a_terminal_it_is_asked(tmp_path, monkeypatch, close_call, typed, line):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr("sys.stdin", Terminal(typed))
    monkeypatch.setattr("sys.stderr", screen := Terminal())
    draft = draft_of(tmp_path, close_call, ask, **{MAP: {"defaulted": "default"}})
    assert "Which is the partner?\n  1  'dealer': 30 values" in screen.getvalue()
    assert f"partner_id: {line}" in draft.text
