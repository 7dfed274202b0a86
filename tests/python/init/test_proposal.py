"""What `btests init` proposes for a lender whose columns are known."""

import random
import re

import duckdb
import pytest
import yaml
from dateutil.relativedelta import relativedelta
from scipy.stats import mannwhitneyu

from btests.init import Table
from btests.init.in_project import resolved
from btests.init.profile import against_outcome, profile
from btests.messages.errors import InputError
from lender_export import applications, draft_of, save, settings_for
from projects import Project, btests


def table_of(connection, relation):
    def query(sql):
        result = connection.execute(sql)
        return [column[0] for column in result.description], result.fetchall()

    return Table(relation, query)


@pytest.fixture(scope="module")
def draft(tmp_path_factory):
    return draft_of(tmp_path_factory.mktemp("init"), applications())


def test_the_column_map(draft):
    assert yaml.safe_load(draft.text)["btests_applications_columns"] == {
        "partner_id": "DealerID",
        "applied_on": "Application Date",
        "application_id": "Loan No",
        "amount": "Loan Amount",
        "defaulted": {"sql": """case when "Status" in ('Written off') then 1 when "Status" in ('Repaid') then 0 end"""},
    }


def test_segments_levels_and_predictors(draft):
    settings = yaml.safe_load(draft.text)
    assert (settings["btests_segment_by"], settings["btests_levels"]) == (["Region"], {"clerk": "Clerk Code"})
    assert {name: predictor["type"] for name, predictor in settings["btests_predictors"].items()} == {
        "age": "numeric",
        "born_on_1_january": "categorical",
        "months_since_Hired": "numeric",
        "Loan Amount_is_round": "categorical",
        "Monthly Income": "numeric",
        "Monthly Income_digit_4": "digit",
        "Children": "numeric",
        "Job: #1": "categorical",
        "Months at address": "numeric",
    }


def test_leaks_and_personal_data_are_named_but_not_shown(draft):
    assert "Left out 4 columns that may leak the outcome: 'x17', 'Max DPD', 'Reviewed', 'Handled by'." in draft.summary
    assert "Left out 2 columns that may identify a person: 'Contact', 'Full Name'." in draft.summary
    assert "'Dealer Name' describes the partner" in draft.text
    assert "example.com" not in draft.text + draft.summary


def test_a_protected_trait_is_a_predictor_once_it_is_uncommented(draft):
    assert "  # Sex: {type: categorical, column: Sex}  # is a protected trait" in draft.text
    assert yaml.safe_load(draft.text.replace("# Sex:", "Sex:"))["btests_predictors"]["Sex"]["column"] == "Sex"


def test_the_break_even_rate_is_just_above_the_portfolios(draft):
    statuses = [row["Status"] for row in applications()]
    rate = statuses.count("Written off") / (statuses.count("Written off") + statuses.count("Repaid"))
    assert rate < yaml.safe_load(draft.text)["btests_break_even_rate"] <= rate + 0.01


@pytest.mark.every_engine
@pytest.mark.long
def test_a_source_gets_the_same_settings_as_its_file_and_they_build(draft, engine, tmp_path):
    project, source = Project(tmp_path, engine), "source('raw', 'loans')"
    schema = project.load("loans", applications()).split(".")[0]
    project.write("models/sources.yml", f"sources: [{{name: raw, schema: {schema}, tables: [name: loans]}}]")
    # A project that names its applications and has no predictors yet does not parse.
    project.configure(btests_applications=source, btests_agreed_default_rate=0.1)
    project.btests("init", source, "--out", tmp_path / "btests.yml")
    text = (tmp_path / "btests.yml").read_text(encoding="utf-8")
    # Thrift's client gives dates as text, so there they are cast.
    settings = yaml.safe_load(re.sub(r"cast\(substring\((.*?), 1, 10\) as date\)", r"\1", text).replace("`", '"'))
    assert settings == yaml.safe_load(draft.text) | {"btests_applications": source}

    project.dbt("run", "--select", "stg_btests__input", "stg_btests__applications", "--vars", text)
    staged = sorted(project.rows("stg_btests__applications"), key=lambda row: int(row["application_id"]))
    numbers = {name: number for number, name in enumerate(sorted(settings["btests_predictors"]), start=1)}
    for row, stated in zip(staged, applications(), strict=True):
        value = {name: row[f"value_{number}"] for name, number in numbers.items()}
        day, born = stated["Application Date"], stated["Birth Date"]
        at_job = relativedelta(day, stated["Hired"])
        assert row["defaulted"] == {"Written off": 1, "Repaid": 0}.get(stated["Status"])
        assert value["age"] == day.year - born.year - ((day.month, day.day) < (born.month, born.day))
        assert value["born_on_1_january"] == str((born.month, born.day) == (1, 1)).lower()
        assert value["Loan Amount_is_round"] == str(stated["Loan Amount"] % 1000 == 0).lower()
        # dateutil counts 31 January to 28 February as a month.
        assert value["months_since_Hired"] == 12 * at_job.years + at_job.months or stated["Hired"].day > 28


def test_a_ref_is_found_as_a_shell_leaves_it(tmp_path):
    project = Project(tmp_path, install=False)
    project.write("models/loans.sql", "{{ config(alias='all_loans') }} select 1")
    project.write("models/draft.sql", "{{ config(materialized='ephemeral') }} select 1")
    project.dbt("parse")
    manifest = project.result.result
    relation = f'"warehouse"."{project.schema}"."all_loans"'
    for call in ("ref(loans)", '{{ ref("loans") }}'):
        assert resolved(manifest, call) == ("ref('loans')", relation)
    assert resolved(manifest, "raw.loans") == ("raw.loans", "raw.loans")
    for call, message in (("ref(loan)", r"Did you mean ref\('loans'\)"), ("ref(draft)", "ephemeral")):
        with pytest.raises(InputError, match=message):
            resolved(manifest, call)


def test_no_file_is_replaced_unasked(tmp_path):
    data, out = save(tmp_path, applications()[:100]), tmp_path / "btests.yml"
    out.write_text("mine")
    assert "--force" in btests("init", data, "--out", out, status=2)
    assert "is your data" in btests("init", data, "--out", data, "--force", status=2)
    assert "There is no file" in btests("init", "absent.csv", "--out", out, "--force", status=2)
    assert out.read_text() == "mine"
    btests("init", data, "--out", out, "--force")
    assert "partner_id: DealerID" in out.read_text(encoding="utf-8")


def test_given_settings_are_kept(tmp_path):
    column_map = {"partner_id": "region", "defaulted": {"sql": '"Max DPD" > 7'}}
    settings = settings_for(
        tmp_path, applications(), btests_applications_columns=column_map, btests_break_even_rate=0.3
    )
    assert settings["btests_applications_columns"]["partner_id"] == "Region"
    assert settings["btests_applications_columns"]["defaulted"] == column_map["defaulted"]
    assert settings["btests_break_even_rate"] == 0.3


def test_ambiguous_dates_stop_until_their_order_is_given(tmp_path):
    rows = [row | {"Application Date": f"01/{row['Application Date']:%m/%Y}"} for row in applications()]
    with pytest.raises(InputError, match=r"date_order: dmy.*--vars"):
        settings_for(tmp_path, rows)
    settings = settings_for(tmp_path, rows, btests_file_format={"date_order": "dmy"})
    assert settings["btests_file_format"] == {"date_order": "dmy"}
    assert settings["btests_grid"] == {"period_days": [30, 60]}


def test_a_spoilt_column_of_numbers_is_pointed_out(tmp_path):
    rows = applications()[:100]
    rows[50]["Monthly Income"] = "refused"
    draft = draft_of(tmp_path, rows)
    assert "such as 'refused' in line 52" in draft.notes[0]
    assert "'Monthly Income' is text that looks like numbers" in draft.text


def test_births_that_are_serial_numbers_get_their_type(tmp_path):
    rows = [row | {"Birth Date": row["Birth Date"].toordinal() - 693_594} for row in applications()]
    settings = settings_for(tmp_path, rows)
    assert settings["btests_file_format"] == {"column_types": {"Birth Date": "date"}}
    assert "age" in settings["btests_predictors"]


def test_monthly_files_get_the_settings_of_the_whole(draft, tmp_path):
    for month in range(1, 13):
        rows = [row for row in applications() if row["Application Date"].month == month]
        save(tmp_path, rows).rename(tmp_path / f"{month}.csv")
    assert "1,500 values" in btests("init", *sorted(tmp_path.glob("*.csv")), "--out", tmp_path / "btests.yml")
    assert yaml.safe_load((tmp_path / "btests.yml").read_text()) == yaml.safe_load(draft.text)


def test_a_russian_export_with_serial_dates(tmp_path):
    rows = [
        {
            "Дата заявки": 44_000 + n,
            "Торговая точка": n % 7,
            "Возраст": 20 + n % 40,
            "Дефолт": "нет" if n % 30 else "да",
        }
        for n in range(600)
    ]
    draft = draft_of(tmp_path, rows)
    assert yaml.safe_load(draft.text)["btests_applications_columns"] == {
        "partner_id": "Торговая точка",
        "applied_on": "Дата заявки",
        "application_id": None,
        "amount": None,
        "defaulted": "Дефолт",
    }
    assert draft.notes == ["Column 'Дата заявки': Excel serial dates."]


@pytest.mark.parametrize("name", ["no", "2024", "a, b", "it's\nlong", "{x}"])
def test_any_column_name_survives_yaml(tmp_path, name):
    rows = [{"dealer": n % 3, "date": "2024-01-31", name: "ab"[n % 2]} for n in range(60)]
    assert settings_for(tmp_path, rows)["btests_predictors"] == {name: {"type": "categorical", "column": name}}


@pytest.mark.parametrize(
    ("kept", "column_map", "message"),
    [
        (["DealerID", "Children"], {}, "date of the application.*applied_on: COLUMN"),
        (["Application Date", "Children"], {}, "the partner.*partner_id: COLUMN"),
        (["Application Date", "DealerID", "Country"], {}, "No column can be a predictor.*hardly varies"),
        (["Application Date", "Children"], {"partner_id": "shop"}, "'shop', which is not among the columns"),
        (["Application Date", "DealerID", "Children"], {"defaulted": {"sql": "dpd > 1"}}, "expression.*dpd"),
    ],
)
def test_what_cannot_be_proposed_is_asked_for(tmp_path, kept, column_map, message):
    rows = [{name: row[name] for name in kept} for row in applications()]
    with pytest.raises(InputError, match=message):
        settings_for(tmp_path, rows, btests_applications_columns=column_map)


def test_separation_is_the_mann_whitney_statistic():
    draw = random.Random(3)
    good, bad = [draw.randrange(10) for _ in range(200)], [draw.randrange(3, 12) for _ in range(50)]
    with duckdb.connect() as connection:
        connection.execute(
            "create table t as select unnest(?) as x, false as bad union all select unnest(?), true",
            [good, bad],
        )
        table = table_of(connection, "t")
        x = profile(table)[0]
        assert against_outcome(table, [x], "cast(bad as integer)")[x][0] == pytest.approx(
            mannwhitneyu(bad, good).statistic / 10_000
        )
