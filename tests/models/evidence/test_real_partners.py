"""The default job on public files, which show how widely honest partners differ."""

import duckdb
import pytest

from projects import btests

pytestmark = pytest.mark.long

# The SBA said in December 2022 that it would investigate these. That is suspicion of letting fraud through and no
# proof, others may have been as bad, and a ranking by size alone finds most of them too.
INVESTIGATED = {"L010", "L038", "L061", "L110", "L175", "L197", "L251", "L255"}
ALERTED = "select partner_id from btests__alerts"
WITH_ROWS = "select partner_id from main_btests_work.stg_btests__applications group by partner_id having count(*) >= {}"


@pytest.fixture
def partners_of(real_data, tmp_path):
    def partners_of(name, *queries):
        files = [real_data / f"{name}.csv.gz", "--config", real_data / f"{name}.yml"]
        btests("run", *files, "--out", tmp_path, "--vars", "btests_strategy: recommended")
        with duckdb.connect(tmp_path / "btests.duckdb") as connection:
            return [{partner for (partner,) in connection.sql(query).fetchall()} for query in queries]

    return partners_of


def test_most_of_the_investigated_lenders_lead_the_watchlist(partners_of):
    first_ten, alerted = partners_of(
        "ppp_loans", "select entity_id from btests__watchlist where watch_rank <= 10", ALERTED
    )
    assert len(first_ten & INVESTIGATED) >= 5
    assert len(alerted & INVESTIGATED) >= 4


def test_few_busy_purchase_cards_are_alerted(partners_of):
    busy, alerted = partners_of("purchase_cards", WITH_ROWS.format(50), ALERTED)
    assert len(busy) > 400
    assert len(busy & alerted) <= 0.05 * len(busy)


def test_most_microloan_offices_are_not_alerted(partners_of):
    offices, alerted = partners_of("microloans", WITH_ROWS.format(1), ALERTED)
    assert len(offices) == 9
    assert len(alerted) < len(offices) / 2
