"""The grids against the papers' counts."""

from collections import Counter

from projects import Project

PUBLISHED = {"age": 1200, "bureau_hits": 117, "young_sim": 252, "distant_clients": 2304, "quick_utilisation": 3840}


def test_grids_hold_the_published_numbers_of_rules(tmp_path):
    project = Project(tmp_path)
    project.configure(btests_applications="loans", btests_predictors={name: {"preset": name} for name in PUBLISHED})
    project.dbt("run", "--select", "int_btests__rule_grid")
    rules = project.rows("int_btests__rule_grid")
    assert Counter(rule["predictor"] for rule in rules) == PUBLISHED
    assert len({rule["rule_id"] for rule in rules}) == len(rules)
