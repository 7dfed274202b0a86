"""What the settings ask of a file."""

import pytest

from btests.errors import InputError
from btests.intake import kinds_for
from btests.intake.options import parse_file_format


def test_kinds_of_applications():
    settings = {
        "btests_applications_columns": {"partner_id": "Dealer", "defaulted": {"sql": "dpd > 90"}},
        "btests_segment_by": ["term", {"sql": "age > 30"}],
        "btests_passthrough_columns": ["phone"],
        "btests_predictors": {
            "income": {"type": "numeric"},
            "term_months": {"type": "numeric", "column": "TERM"},
            "home": {"type": "categorical", "column": "ownership"},
            "ratio": {"type": "numeric", "sql": "a / b"},
            "quick": {"preset": "quick_utilisation"},
        },
    }
    assert kinds_for("applications", settings) == {
        "application_id": "text",
        "Dealer": "text",
        "applied_on": "date",
        "amount": "number",
        "term": "number_and_text",
        "phone": "text",
        "income": "number",
        "ownership": "text",
    }


def test_other_inputs_ignore_the_predictors():
    settings = {
        "btests_amounts_columns": {"entity_id": "vendor"},
        "btests_predictors": {"x": {"type": "digit"}},
    }
    assert kinds_for("amounts", settings) == {"vendor": "text", "amount": "number"}
    assert kinds_for("manual_triggers", settings) == {}


def test_malformed_settings_are_left_for_dbt_to_report():
    settings = {"btests_applications_columns": [1], "btests_segment_by": {}, "btests_predictors": {"x": None}}
    assert kinds_for("applications", settings) == kinds_for("applications", {})


def test_an_input_overrides_the_shared_format():
    setting = {"date_order": "dmy", "delimiter": "tab", "ratings": {"date_order": "mdy"}}
    assert parse_file_format(setting, "applications").date_order == "dmy"
    ratings = parse_file_format(setting, "ratings")
    assert (ratings.date_order, ratings.delimiter) == ("mdy", "\t")


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ({"dateorder": "dmy"}, "Did you mean 'date_order'"),
        ({"rating": {}}, "Did you mean 'ratings'"),
        ({"events": {"shet": 1}}, "btests_file_format.events has no key 'shet'. Did you mean 'sheet'"),
        ({"date_order": "european"}, "must be dmy, mdy or ymd"),
        ({"encoding": "klingon"}, "name of an encoding"),
        ({"delimiter": ";;"}, "one character"),
        ({"header_row": 0}, "row number from 1"),
        ("csv", "must be a dictionary"),
    ],
)
def test_a_bad_format_is_refused(setting, message):
    with pytest.raises(InputError, match=message):
        parse_file_format(setting, "applications")
