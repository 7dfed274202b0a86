"""The report of the regular lender, read in a browser."""

import re
from datetime import date, timedelta
from math import exp, log

import duckdb
import pytest

from btests.report import data as report_data
from btests.report.page import render
from engines import DuckDB
from projects import ROOT, Project, btests
from regular_lender import FAKE, FORMULA, HOSTILE, SETTINGS, applications, day, other_inputs
from reports import LAPTOP, PHONE, chromium, data_of, opened, run_on_files

TODAY = "The evidence today"


def changed(report, path, **changes):
    """The report with some columns of its tables set anew. None empties a table."""
    data = data_of(report)
    for name, values in changes.items():
        table = data["tables"][name]
        rows = [dict(zip(table["columns"], row, strict=True)) for row in table["rows"]]
        table["rows"] = [list((row | values).values()) for row in rows] if values else []
    path.write_text(render(data), encoding="utf-8")
    return path


def with_terms(report, path, signals, probability, **alike):
    """The report with other terms of today for the honest partner: a prior of 1%, and each signal's evidence."""
    data = data_of(changed(report, path, standings={"fraud_probability": probability}))
    counts = {"span_days": 14, "applications": 1200, "observed": 30, "expected": 2.5, "compared_with": "its segment"}
    terms = [
        {"entity_id": "honest", "as_of": str(day(359)), "signal": name, "group_name": name, "evidence": evidence}
        | counts
        | alike
        for name, evidence in (signals | {"(Prior)": log(1 / 99)}).items()
    ]
    data["tables"]["terms"] = {"columns": list(terms[0]), "rows": [list(term.values()) for term in terms]}
    path.write_text(render(data), encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    return run_on_files(tmp_path_factory.mktemp("all"), {"applications": applications(), **other_inputs()}, SETTINGS)


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def reader(browser, report):
    with opened(browser, report) as open_report:
        yield open_report


def test_from_the_queue_to_a_partner_with_a_hostile_name(browser, report):
    with opened(browser, report) as reader:
        assert "a reason to look, not proof" in reader.text(".heading")
        (row,) = [row for row in reader.rows("The queue") if row[1].startswith(HOSTILE)]
        assert row[1] == f"{HOSTILE} +{HOSTILE} & Co"
        assert re.search(r"(\d+) of \1 applications", row[2])

        reader.click(HOSTILE).choose("Alert", f"26\xa0Dec\xa02023: 60 of 60 applications with purpose {FAKE}")
        assert reader.text("h1") == HOSTILE
        assert "27 Nov 2023 to 26 Dec 2023" in reader.text()

        histogram = reader.chart("this partner against its segment")
        assert histogram["labels"] == ["phone", "tv", FAKE]
        assert histogram["This partner"] == [0, 0, 1]
        assert histogram["Its segment"] == [0.4375, 0.4375, 0.125]

        history = reader.chart("S in each 30-day window")
        assert [point["y"] for point in history["S"]] == [0.125] * 10 + [0.875] * 2
        assert [date(1970, 1, 1) + timedelta(point["x"]) for point in history["Alerts"]] == [
            day(329),
            day(359),
        ]
        assert {point["y"] for point in history["Threshold"]} == {0.8}

        saved = reader.saved_csv("Applications behind this alert")
        assert {row["Application"] for row in saved} == {
            f"A2-{number}-{purpose}" for number in range(330, 360) for purpose in ("phone", "tv")
        }
        assert {(row["purpose"], row["Amount"]) for row in saved} == {(f"'{FAKE}", "100")}
        assert "Defaulted" not in saved[0]

        reader.page.go_back()
        assert reader.settled().text("h1") == "Who to investigate"


def test_of_single_rows_it_holds_only_what_the_manual_lists(report):
    tables = data_of(report)["tables"]
    application = {"entity_id", "application_id", "applied_on", "amount", "total"}
    assert set(tables["applications"]["columns"]) == application | {"value_1", "flag_2_1"}
    assert set(tables["calls"]["columns"]) == application | {"partner_id", "suspicion", "reason", "call_rank"}
    assert [name for name, table in tables.items() if "defaulted" in table["columns"]] == []


@pytest.mark.parametrize("width", [LAPTOP, PHONE])
def test_every_view_draws_and_fits(browser, report, width):
    with opened(browser, report, width) as reader:
        assert reader.tabs() == [
            *("Queue", "Watchlist", "Alerts", "Scorecard", "Triggers", "Matrix", "Health"),
            *("Trust", "Scenarios", "Cards", "Digits"),
        ]
        assert "This report holds" not in reader.check_every_view()
        for entity in data_of(report)["pages"]:
            assert reader.go("entity", id=entity).checked_text().startswith(entity)
        assert "no page for that id" in reader.go("entity", id="w" * 120).checked_text()


def test_the_queue_and_the_watchlist_give_a_probability_and_a_day(reader, report):
    with duckdb.connect(report.parent / "btests.duckdb", read_only=True) as built:
        schemas = dict(built.sql("select table_name, table_schema from information_schema.tables").fetchall())
        watched = built.sql(f"""
            select entity_id, likely_since, reason, fraud_probability
            from {schemas["btests__watchlist"]}.btests__watchlist
            order by watch_rank
        """).fetchall()
    ((_, since, reason, probability),) = [row for row in watched if row[0] == HOSTILE]
    since, shown = f"{since.day} {since:%b %Y}", "over 99%" if probability > 0.99 else f"{probability:.0%}"

    assert reader.text("h1") == "Who to investigate"
    (case,) = [row for row in reader.rows("The queue") if row[1].startswith(HOSTILE)]
    assert case[3] == since

    saved = reader.click("See the watchlist").saved_csv("Partners watched")
    assert [(row["Partner"].lstrip("'"), float(row["Cheating now"])) for row in saved] == [row[::3] for row in watched]
    rows = reader.rows("Partners watched")
    assert [f"{reason} Case {case[0]}", since, shown] in [row[2:] for row in rows]
    # The prior is 12.5%, and the bar 6. Two usual fields share a weight, and with the volume their raw terms are
    # (ln 0.875 + ln 0.925) / 2 + ln 0.65. Scaled by 4.19 / 6, that takes 0.375 from the log-odds and leaves 8.9%.
    assert rows[-1][2:] == ["Nothing unusual", "\N{EN DASH}", "9%"]
    assert f"Odd since {since}. Its place on the watchlist is 1 of 24." in reader.click(HOSTILE).text("section")
    assert reader.waterfall(TODAY)[-1][::2] == ["Cheating now, by its applications", shown]
    assert f"Cheating now {shown} By its applications" in reader.text(".tiles")


def test_a_cheats_page_leads_with_its_terms_and_its_text_stays_text(reader):
    reader.go("entity", id=HOSTILE).checked_text()
    assert reader.text("main > :nth-child(2) h2") == TODAY
    # It has cheated for 60 days. The longest span is seven weeks and the three days of this one.
    assert "The counts are of the 52 days up to 26 Dec 2023." in reader.text("section")
    prior, *signals, volume, total = reader.waterfall(TODAY)
    sim, purpose, defaults = sorted(signals)
    assert [row for row in signals if row != defaults] == [purpose, sim]
    assert signals == sorted(signals, key=lambda row: -float(row[1]))
    assert defaults[0].startswith("Earlier applications that have now defaulted ")
    assert prior == ["Before any evidence", f"{log(1 / 7):.2f}", "13%"]
    assert purpose[0].startswith(f"Applications with purpose {FAKE} 104 of 104; ")
    assert sim[0].startswith("Applications flagged as sim 104 of 104; ")
    assert volume[0] == "Number of applications 104; 104.0 expected, compared with its own past"
    assert float(total[1]) == pytest.approx(sum(float(row[1]) for row in (prior, *signals, volume)), abs=0.025)


def test_an_honest_partners_terms_all_take_away(reader, report):
    with duckdb.connect(report.parent / "btests.duckdb", read_only=True) as built:
        schemas = dict(built.sql("select table_name, table_schema from information_schema.tables").fetchall())
        constants = f"{schemas['store_btests__constants']}.store_btests__constants"
        ((scale,),) = built.sql(f"select constant_value from {constants} where name = 'scale'").fetchall()
    # At z = 0 a raw term is weight * ln(1 - c + c / 2G). The flag and the three purposes share one weight.
    terms = [scale * log(0.85 + 0.15 / 2) / 2, scale * log(0.85 + 0.15 / 6) / 2, scale * log(0.3 + 0.7 / 2)]
    log_odds = log(1 / 7) + sum(terms)
    _, *signals, total = reader.go("entity", id="honest").waterfall(TODAY)
    assert [row[1] for row in signals] == [f"{term:z.2f}" for term in terms]
    assert total[1:] == [f"{log_odds:.2f}", f"{1 / (1 + exp(-log_odds)):.0%}"]
    assert "Nothing unusual." in reader.text("section")


def test_usual_signals_are_folded_and_the_bars_follow_each_other(browser, report, tmp_path):
    # Odds of 1 to 99 become 1 to 1, 4 to 1 and, halved by the four usual signals, 2 to 1.
    signals = {"young": log(99), "(Volume)": log(4)} | dict.fromkeys("abcd", -log(2) / 4)
    with opened(browser, with_terms(report, tmp_path / "r.html", signals, 0.666667)) as reader:
        assert reader.go("entity", id="honest").waterfall(TODAY) == [
            ["Before any evidence", "-4.60", "1%"],
            ["Young 30 of 1,200; 2.5 expected, compared with its segment", "+4.60", "50%"],
            ["Number of applications 30; 2.5 expected, compared with its segment", "+1.39", "80%"],
            ["4 usual signals", "-0.69", "67%"],
            ["Cheating now, by its applications", "+0.69", "67%"],
        ]
        log_odds = [(-log(99), 0), (-log(99), 0), (0, log(4)), (log(2), log(4)), (0, log(2))]
        assert reader.bars(TODAY) == [
            pytest.approx([0.5 + end / log(99) / 2 for end in ends], abs=0.005) for ends in log_odds
        ]
        reader.page.get_by_label("Usual signals").click()
        assert [row[1:] for row in reader.waterfall(TODAY)[3:-1]] == [
            ["-0.17", shown] for shown in ("77%", "74%", "70%", "67%")
        ]


@pytest.mark.parametrize("width", [LAPTOP, PHONE])
@pytest.mark.parametrize(
    ("signals", "probability", "total"),
    [
        ({"w" * 120: 450, "b": -0.1}, 0.999994, ["+445.30", "over 99%"]),
        (dict.fromkeys("abcde", -1), 0.000068, ["-9.60", "under 1%"]),
    ],
)
def test_extreme_evidence_fits(browser, report, tmp_path, width, signals, probability, total):
    with opened(browser, with_terms(report, tmp_path / "r.html", signals, probability), width) as reader:
        reader.go("entity", id="honest").checked_text()
        assert reader.waterfall(TODAY)[-1][1:] == total
        assert all(-0.001 <= start < end <= 1.02 for start, end in reader.bars(TODAY))


def test_a_term_with_no_span_and_no_comparison_claims_neither(browser, report, tmp_path):
    alike = {"span_days": None, "compared_with": "nobody, as it has no past yet"}
    with opened(browser, with_terms(report, tmp_path / "r.html", {"(Volume)": 0}, 0.01, **alike)) as reader:
        assert "The counts are of" not in reader.go("entity", id="honest").checked_text()
        told = "Number of applications 30, compared with nobody, as it has no past yet"
        assert reader.waterfall(TODAY)[1] == [told, "0.00", "1%"]


def test_a_partner_that_is_off_the_watchlist_has_no_terms_today(browser, report, tmp_path):
    with opened(browser, changed(report, tmp_path / "r.html", standings=None)) as reader:
        assert "no recent application to weigh" in reader.go("entity", id=HOSTILE).text("section")
        assert reader.waterfall(TODAY) == []


@pytest.mark.parametrize(
    ("fraud", "distrust", "shown"), [(0.009, None, "under 1%"), (0.2, 0.4, "40%"), (0.991, 0.4, "over 99%")]
)
def test_a_case_shows_the_greater_probability(browser, report, tmp_path, fraud, distrust, shown):
    cases = {"fraud_confidence": fraud, "di_confidence": distrust}
    with opened(browser, changed(report, tmp_path / "r.html", cases=cases)) as reader:
        assert {row[5] for row in reader.rows("The queue")} == {shown}
        assert f"Cheating now {shown} By the strongest evidence below" in reader.click(HOSTILE).text(".tiles")


def test_the_scorecard_says_what_a_score_means(reader):
    # 600 + 20 log2(odds), and the cut-off is at odds of 2 to 3.
    assert reader.go("scorecard").rows("What a score means") == [
        *(["467", "1%"], ["537", "10%"], ["588 Cut-off", "40%"]),
        *(["600", "50%"], ["663", "90%"], ["733", "99%"]),
    ]
    assert "Every 20 points double the odds of fraud. A signal adds 28.9 points" in reader.text()


def test_health_tells_the_spreads_and_a_suspended_predictor(browser, report, tmp_path):
    quality = {"between_spread": 0.01, "within_spread": 0.0025, "weight": 0.5, "is_suspended": True}
    health = {"check_name": "suspended", "status": "watch", "explanation": "A new answer."}
    with opened(browser, changed(report, tmp_path / "r.html", quality=quality, health=health)) as reader:
        assert re.search("Suspended after a change.*purpose", reader.text(".banner"))
        assert ["purpose", "±4.0", "±2.0", "50%", "Suspended"] in reader.click("Health").rows("honest partners differ")
        assert reader.rows("Can the monitor see?")[0] == ["A predictor is suspended", "A new answer.", "Watch"]


def test_with_no_case_the_queue_leads_to_the_watchlist(browser, report, tmp_path):
    with opened(browser, changed(report, tmp_path / "r.html", cases=None, alerts=None)) as reader:
        assert "No case is open" in reader.text()
        assert any(row[1].startswith(HOSTILE) for row in reader.rows("Next on the watchlist"))
        assert "It has no case" in reader.click(HOSTILE).checked_text()
        latest = reader.saved_csv("Applications behind the evidence")[0]
        assert (latest["purpose"], latest["sim"]) == (f"'{FAKE}", "flagged")


def test_an_open_case_is_never_hidden_by_a_lack_of_alerts(browser, report, tmp_path):
    with opened(browser, changed(report, tmp_path / "r.html", alerted=None)) as reader:
        assert "no alert" not in reader.text().lower()
        assert re.match(r"The queue has \d+ open cases", reader.click("Alerts").text(".empty"))


def test_the_saving_is_that_of_the_test_sample(reader):
    # Four cheats each go on to lose 60 days of two loans of 100, and each costs 500 to investigate.
    assert "Net saving in the test 46,000 4 partners from" in reader.go("queue").text(".tiles")
    before, after, share, saving = reader.rows("What the alerts would have saved")[1][-4:]
    assert (after, saving) == ("48,000", "46,000")
    assert share == f"{48_000 / (48_000 + int(before.replace(',', ''))):.0%}"


def test_a_saved_list_keeps_formulas_and_ids_as_text(reader):
    saved = reader.go("alerts").saved_csv("Alerted partners")
    assert {(row["Partner"], row["shop name"]) for row in saved} >= {
        ("'=1+1", "'+=1+1 & Co"),
        ("'007", "w" * 120),
        (HOSTILE, f"'+{HOSTILE} & Co"),
    }


def test_a_list_is_searched_and_sorted(reader):
    reader.go("alerts")
    for is_descending in (True, False):
        reader.page.get_by_role("button", name="Alerts").click()
        counts = [int(row[-1]) for row in reader.rows("Alerted partners")]
        assert counts == sorted(counts, reverse=is_descending) and len(set(counts)) > 1
    reader.page.get_by_role("searchbox").fill("+=1+1 & CO")
    assert [row[0] for row in reader.rows("Alerted partners")] == ["=1+1 +=1+1 & Co"]


def test_a_score_alert_has_its_histogram_terms_and_applications(reader):
    reader.go("entity", id=HOSTILE).choose("Alert", "112 of 112")
    assert "The counts are of the 56 days up to 23 Dec 2023" in reader.text()
    assert "below are those of the 28-day window" in reader.text()
    histogram = reader.chart("purpose: this partner against its segment")
    assert (histogram["This partner"], histogram["Its segment"]) == ([0, 0, 1], [0.4375, 0.4375, 0.125])

    _, *signals, volume, total = reader.waterfall("The alert")
    purpose, sim = (row for row in signals if "have now defaulted" not in row[0])
    assert "112 of 112" in purpose[0] and "112 of 112" in sim[0] and "112; 112.0 expected" in volume[0]
    assert total[::2] == ["Cheating on 23 Dec 2023", "over 99%"]
    score = int(re.search(r"Score: (\d+)", reader.text().replace(",", ""))[1])
    assert score == reader.chart("Score in each 28-day window")["This alert"][0]["y"]
    # The score is rounded to a point, and the log-odds to 0.01.
    assert score == pytest.approx(600 + 20 * float(total[1]) / log(2), abs=0.65)
    saved = reader.saved_csv("Applications behind this alert")
    assert [(row["purpose"], row["sim"]) for row in saved] == [(f"'{FAKE}", "flagged")] * 56

    # Each cheat that it catches saves 12,000 less 500.
    caught = int(reader.click("Scorecard").rows("How well it did")[1][5])
    assert caught and f"Net saving in the test {11_500 * caught:,} 95% interval" in reader.text(".tiles")


def test_a_score_of_an_earlier_release_gets_no_terms(browser, report, tmp_path):
    with opened(browser, changed(report, tmp_path / "r.html", scores={"fraud_probability": None})) as reader:
        reader.go("entity", id=HOSTILE).choose("Alert", "112 of 112")
        assert "so it has no terms. The reason counts the 56 days up to 23 Dec 2023" in reader.checked_text()
        assert reader.waterfall("The alert") == []


def test_a_flag_alert_marks_its_applications(reader):
    reader.go("entity", id=HOSTILE).choose("Alert", "60 of 60 applications flagged as sim")
    assert {row[2] for row in reader.rows("Applications behind this alert")} == {"flagged"}
    assert reader.chart("Share flagged in each 30-day window")["Alerts"][0]["y"] == 1


def test_a_trigger_leads_to_its_cell_and_its_bands(reader):
    # Three windows a partner have a whole loss period in a sample. The three neighbours have the same hits.
    (row,) = [row for row in reader.go("triggers").rows("Selection and stability") if "purpose · 1" in row[0]]
    assert row[:-1] == [
        *("purpose · 1 30 days, ≥10 applications, 4 bins, ≥80%", "60 days", "3 of 24"),
        *("9", "6,000", "27", "6,000", "12", "6,000"),
    ]

    reader.click("purpose · 1")
    classes = "rows => rows.map(row => [...row.querySelectorAll('td')].map(cell => cell.className))"
    assert reader.page.locator(".heat tbody tr").evaluate_all(classes) == [
        ["", "neighbour", "chosen"],
        ["", "neighbour", "neighbour"],
        ["", "", ""],
    ]
    bands = reader.chart("Loss by band of S")
    assert bands["labels"] == ["10–50% (63)", "50–80% (0)", "≥80% (9)"]
    assert bands["Average loss"] == [pytest.approx(6000 * -0.05 / 0.95), None, 6000]


def test_the_optional_parts_show_their_inputs(reader):
    trust = reader.go("trust").chart("A rating of 100%")
    assert [[point["y"] for point in trust[name]] for name in ("Ratings", "Fouls")] == [[1, 1], [0, 0]]
    reader.card("The least trusted").locator("tbody tr").last.press("Enter")
    assert reader.text("h2") == "Trust in honest"

    assert [row[1] for row in reader.go("scenarios").rows("Warnings")] == ["bust-out"]
    assert reader.go("cards").rows("Account card")[0][1:5] == ["26 Dec 2023", "900.00", FAKE, "abroad"]

    assert [row[0] for row in reader.go("digits").rows("Furthest from the law")] == [HOSTILE, "clerk"]
    assert reader.rows("Most repeated amounts") == [["4,950.00", "60", "297,000.00"]]
    digits = reader.chart("First two digits")
    assert [label for label, share in zip(digits["labels"], digits["Spike (Z above 4)"], strict=True) if share] == [
        "49"
    ]


@pytest.mark.long
def test_six_weeks_with_no_outcomes_fill_the_queue_and_each_view_says_what_it_lacks(browser, tmp_path):
    rows = [
        {name: row[name] for name in ("partner_id", "applied_on", "purpose")}
        for row in applications()
        if row["applied_on"] > day(317) and row["partner_id"].startswith(("shop", FORMULA))
    ]
    settings = {"btests_predictors": {"purpose": SETTINGS["btests_predictors"]["purpose"]}}
    with opened(browser, run_on_files(tmp_path, {"applications": rows}, settings), PHONE) as reader:
        assert [row[1] for row in reader.rows("The queue")] == [FORMULA]
        assert reader.tabs() == ["Queue", "Watchlist", "Alerts", "Scorecard", "Triggers", "Matrix", "Health"]
        text = reader.check_every_view([FORMULA])
    for reason in [
        "no saving can be measured",
        "It is active, and not refined, as the applications have no defaulted",
        "No rule was tuned",
        "too few are known",
    ]:
        assert reason in text
    for absent in ["not built", "Gini", "Information value", "Expected risk 0", "Test period"]:
        assert absent not in text


def copy_what_the_report_reads(database, project):
    files = [path for path in (ROOT / "python/btests/report").rglob("*") if path.suffix in (".sql", ".py")]
    models = re.findall(r"""['"](\w*btests__\w+)['"]""", "".join(path.read_text() for path in files))
    portable = {"DOUBLE": "double precision", "HUGEINT": "bigint"}
    with duckdb.connect(database, read_only=True) as built:
        schemas = dict(built.sql("select table_name, table_schema from information_schema.tables").fetchall())
        for model in schemas.keys() & {*models, "store_btests__activations"}:
            table = built.sql(f"select columns(lambda c: c != 'shop name') from {schemas[model]}.{model}")
            kinds = [portable.get(str(kind), str(kind)) for kind in table.types]
            rows = [dict(zip(table.columns, row, strict=True)) for row in table.fetchall()]
            project.engine.load(project, project.relation(model), rows, dict(zip(table.columns, kinds, strict=True)))


def project_with_copy(report, folder, engine):
    project = Project(folder, engine)
    project.configure(**SETTINGS, **{f"btests_{name}": name for name in ["applications", *other_inputs()]})
    assert "run `dbt build`" in project.btests("report", "--out", project.directory / "r.html", status=2)
    copy_what_the_report_reads(report.parent / "btests.duckdb", project)
    return project


@pytest.fixture(scope="module")
def project_on(report, tmp_path_factory):
    """A dbt project with a copy of the tables. Each part tests that the engines build them alike."""
    projects = {}

    def project_on(engine):
        if engine.name not in projects:
            projects[engine.name] = project_with_copy(report, tmp_path_factory.mktemp("project"), engine)
        return projects[engine.name]

    return project_on


@pytest.mark.long
def test_btests_report_gives_the_same_on_every_warehouse(engine, project_on, report):
    def comparable(path):
        data = data_of(path) | {"written_at": None}
        for table in data["tables"].values():
            numbers = [[float(value) if isinstance(value, int) else value for value in row] for row in table["rows"]]
            table["rows"] = sorted(numbers, key=repr)
        return data

    project = project_on(engine)
    out = project.directory / "new folder" / "today.html"
    assert f"Wrote {out}." in project.btests("report", "--out", out)
    assert comparable(out) == comparable(report)
    assert list(out.parent.iterdir()) == [out]


def test_every_list_is_bounded_and_says_when_it_is_cut(browser, report, tmp_path, monkeypatch):
    for name in report_data.LIMITS:
        monkeypatch.setitem(report_data.LIMITS, name, 2)
    monkeypatch.setitem(report_data.LIMITS, "digit_entities", 1)
    monkeypatch.setitem(report_data.LIMITS, "rules", 9)
    project = project_with_copy(report, tmp_path / "project", DuckDB())
    # At this lender's prior every case pays for its investigation, so one is made not to.
    project.query(f"update {project.relation('btests__cases')} set is_alarm = false where entity_id = 'card:card'")
    project.btests("report", "--out", tmp_path / "cut.html")

    with opened(browser, tmp_path / "cut.html") as reader:
        text = reader.check_every_view([HOSTILE])
    # The totals are those of the whole queue.
    alarms = [case["is_alarm"] for case in project.query(f"select is_alarm from {project.relation('btests__cases')}")]
    assert len(alarms) > 2 and f"Cases to investigate {sum(alarms)} and {alarms.count(False)} with too little" in text
    assert set(re.findall(r"This report holds (\d+ of \d+ \w+)", text)) >= {
        *(
            "2 of 5 partners",
            "2 of 24 partners",
            "9 of 11 rules",
            "2 of 16 checks",
            "2 of 5 triggers",
            "1 of 2 entities",
            "2 of 4 ratings",
        ),
    }
    assert {"cases", "alerts", "applications", "windows", "pieces"} <= set(re.findall(r"holds \d+ of \d+ (\w+)", text))


def test_a_run_whose_triggers_all_failed_gives_no_false_comfort(browser, report, tmp_path):
    data = data_of(report) | {"pages": []}
    for name in ("cases", "alerted", "scorecard_figures", "information"):
        data["tables"][name]["rows"] = []
    triggers = data["tables"]["triggers"]
    failed = {
        "is_active": False,
        "all_active": 0,
        "total": 1,
        "threshold": None,
        "status": "inactive: no fraud",
    }
    triggers["rows"] = [list((dict(zip(triggers["columns"], triggers["rows"][0], strict=True)) | failed).values())]
    (tmp_path / "failed.html").write_text(render(data), encoding="utf-8")
    with opened(browser, tmp_path / "failed.html") as reader:
        assert "does not show that there is no fraud" in reader.text(".banner")
        assert "The scorecard is switched off: no fraud." in reader.check_every_view()


def test_before_any_tuning_each_view_says_why_it_is_empty(browser, report, tmp_path):
    empty = dict.fromkeys(["run", "triggers", "scorecard_figures", "information", "alerted", "cases"])
    with opened(browser, changed(report, tmp_path / "r.html", **empty), PHONE) as reader:
        text = reader.check_every_view()
    for reason in ["No tuning run is active", "No case is open", "No trigger is active", "no triggers yet"]:
        assert reason in text


@pytest.mark.parametrize(
    ("status", "words"),
    [
        ("active", "Go by the test period."),
        ("active: refined by outcomes", "only chose between it and the default"),
        ("active: at a higher cut-off, as it lost money", "raised by the outcomes of training and test"),
        ("active: not refined, as it is best", "not fitted to outcomes"),
    ],
)
def test_the_figures_say_what_the_scorecard_was_fitted_to(browser, report, tmp_path, status, words):
    with opened(browser, changed(report, tmp_path / "r.html", triggers={"status": status})) as reader:
        assert words in reader.text() and words in reader.click("Scorecard").checked_text()


def test_a_part_stands_alone_and_a_missing_table_is_named(browser, report, tmp_path):
    data = data_of(report)
    digits = {name: data["tables"][name] for name in ("digit_tests", "digits", "duplicates", "digit_coverage")}
    alone = data | {
        "tables": digits,
        "scoring": None,
        "tuning": None,
        "pages": [],
        "unbuilt": ["btests__cases"],
    }
    (tmp_path / "digits.html").write_text(render(alone), encoding="utf-8")
    with opened(browser, tmp_path / "digits.html") as reader:
        assert (reader.tabs(), reader.text("h1")) == (["Digits"], "Digit tests")
        assert "Some tables were not built" in reader.check_every_view()


@pytest.mark.parametrize(("out", "message"), [("", "names the folder"), ("btests.duckdb", "End the name with .html")])
def test_a_wrong_out_is_refused(tmp_path, out, message):
    assert message in btests("report", "--out", tmp_path / out, status=2)


def check_exposures(project):
    """An exposure that names too much fails any parse. Here, so does one that names too little."""
    project.dbt("parse", "--warn-error")
    manifest = project.result.result
    public = {key for key in manifest.nodes if key.startswith("model.btests.btests__")}
    exposed = {exposure.name: set(exposure.depends_on.nodes) for exposure in manifest.exposures.values()}
    assert exposed == ({"btests_report": public, "btests_bi_tables": public} if public else {})
    return public


def test_the_exposures_name_every_public_table(project_on):
    assert "model.btests.btests__cases" in check_exposures(project_on(DuckDB()))


def test_with_no_input_there_is_no_exposure_and_no_warning(tmp_path):
    assert not check_exposures(Project(tmp_path))
