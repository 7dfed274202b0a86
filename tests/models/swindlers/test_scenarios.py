"""State-transition analysis: a scenario worked out on paper and random ones, all in one build."""

import random
from collections import defaultdict
from datetime import datetime, timedelta

import pytest

from btests.messages.errors import BtestsError
from btests.warehouse import project as driver
from projects import Project, Recording
from reference import scenarios as reference

START = datetime(2020, 1, 1)
ACTIONS = ["a", "b", "c", "d"]


def transition(from_state, action, to_state, scenario="theft", **more):
    row = {"scenario": scenario, "from_state": from_state, "action": action, "to_state": to_state}
    return row | {"is_initial": None, "is_final": None, "description": None} | more


THEFT = [
    transition("safe", "Unlock", "open", is_initial=True),
    transition("open", "lock", "safe"),
    transition("open", "resign", "gone"),
    transition("open", "copy", "copied", description="the client's list is on a {{ stick }}"),
    transition("copied", "copy", "copied"),
    transition("copied", "bargain", "offered"),
    transition("copied", "sell", "sold", is_final=True, description="a rival has it"),
    transition("offered", "sell", "sold"),
]
LEAK = [transition("safe", "sell", "leaked", scenario="leak", is_final=True)]
STORIES = {
    "bystander": ["chat"],
    "out of order": ["copy", "lock", "unlock"],
    "round trip": ["unlock", "lock"],
    "copier": [" UNLOCK ", "lock", "unlock", "chat", "copy", "copy"],
    "seller": ["unlock", "copy", "sell", "lock"],
    "leaver": ["unlock", "resign", "copy"],
}
# Each stole on days 0 to 2 and was found out on day 3. What they did next starts on day 4.
RELAPSES = {
    "reformed": [],
    "only unlocked": ["unlock"],
    "only sold": ["sell"],
    "about to": ["unlock", "copy"],
    "did it again": ["unlock", "copy", "sell", "unlock"],
}


def random_moves(rng):
    """A graph with cycles, in which every state can be reached from s0."""
    moves = {}
    for number in range(1, 8):
        free = [(f"s{n}", action) for n in range(number) for action in ACTIONS]
        moves[rng.choice([key for key in free if key not in moves])] = f"s{number}"
    for _ in range(10):
        moves.setdefault((f"s{rng.randrange(8)}", rng.choice(ACTIONS)), f"s{rng.randrange(8)}")
    return moves


RNG = random.Random(4)
GRAPHS = {f"random {number}": random_moves(RNG) for number in range(5)}
FINAL = {"s6", "s7"}
WALKS = {f"walker {n}": RNG.choices(ACTIONS, k=length) for n, length in enumerate([1, 2, 3, 5, 8, 13, 21, 300])}


def scenario_rows():
    return [*THEFT, *LEAK] + [
        transition(state, action, target, name, is_initial=state == "s0", is_final=target in FINAL)
        for name, moves in GRAPHS.items()
        for (state, action), target in moves.items()
    ]


def event(entity, action, minute=0, event_id=None):
    occurred_at = START + timedelta(minutes=minute)
    return {"entity_id": entity, "occurred_at": occurred_at, "action": action, "event_id": event_id}


def event_rows():
    rows = [
        event(entity, action, minute)
        for entity, actions in (STORIES | WALKS).items()
        for minute, action in enumerate(actions)
    ]
    rows += [event("tied", action) for action in ("copy", "sell", "unlock")]
    rows += [event("tied with ids", "unlock", event_id="10"), event("tied with ids", "copy", event_id="9")]
    for entity, actions in RELAPSES.items():
        days = [*enumerate(["unlock", "copy", "sell"]), *enumerate(actions, 4)]
        rows += [event(entity, action, day * 24 * 60) for day, action in days]
    random.Random(1).shuffle(rows)
    return rows


@pytest.fixture(scope="module")
def project(engine, tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("scenarios"), engine)
    verdict = {"closed_on": START.date() + timedelta(days=3), "verdict": "hard_fraud"}
    project.configure(
        btests_investigations=project.load("investigations", [verdict | {"partner_id": name} for name in RELAPSES]),
        btests_events=project.load("events", event_rows()),
        btests_scenarios=project.load("scenarios", scenario_rows()),
    )
    project.log = project.dbt("--warn-error", "build", "--select", "+btests__cases,tag:btests_refresh")
    tables = ["btests__scenario_states", "btests__scenario_warnings", "btests__scenario_steps", "btests__case_evidence"]
    project.built = Recording(project, *tables)
    return project


@pytest.fixture(scope="module")
def states(project):
    return {(row["scenario"], row["state"]): row for row in project.built.rows("btests__scenario_states")}


@pytest.fixture(scope="module")
def current(project):
    return {(row["scenario"], row["entity_id"]): row for row in project.built.rows("btests__scenario_warnings")}


@pytest.fixture(scope="module")
def steps(project):
    grouped = defaultdict(list)
    for row in sorted(project.built.rows("btests__scenario_steps"), key=lambda row: row["step_number"]):
        grouped[row["scenario"], row["entity_id"]].append(row)
    return grouped


def test_danger_follows_the_shortest_way(states):
    dangers = {state: row["danger"] for (scenario, state), row in states.items() if scenario == "theft"}
    assert dangers == {"safe": 1 / 4, "open": 1 / 3, "copied": 1 / 2, "offered": 1 / 2, "sold": 1, "gone": 0}


def test_each_entity_ends_in_its_state(current):
    ends = {entity: current["theft", entity] for entity in STORIES}
    assert {entity: (row["state"], row["steps"], row["warning"] is not None) for entity, row in ends.items()} == {
        "bystander": ("safe", 0, False),
        "out of order": ("open", 1, False),
        "round trip": ("safe", 2, False),
        "copier": ("copied", 5, True),
        "seller": ("sold", 3, True),
        "leaver": ("gone", 2, False),
    }
    assert ends["bystander"]["occurred_at"] is None
    assert ends["seller"]["occurred_at"] == START + timedelta(minutes=2)


def test_a_warning_describes_the_next_state(current):
    assert current["theft", "copier"]["warning"] == (
        "1 step from completing the scenario 'theft': now in 'copied' "
        "(the client's list is on a {{ stick }}), where 'sell' would lead to 'sold' (a rival has it)."
    )
    assert current["theft", "seller"]["warning"] == "Completed the scenario 'theft': reached 'sold' (a rival has it)."


def test_a_scenario_of_one_step_accuses_no_bystander(current):
    warned = {entity for (scenario, entity), row in current.items() if scenario == "leak" and row["warning"]}
    assert warned == {"seller", "tied", *RELAPSES}


def test_steps_tell_the_way_round_a_cycle(steps):
    assert [(row["from_state"], row["action"], row["state"]) for row in steps["theft", "copier"]] == [
        ("safe", "Unlock", "open"),
        ("open", "lock", "safe"),
        ("safe", "Unlock", "open"),
        ("open", "copy", "copied"),
        ("copied", "copy", "copied"),
    ]


def test_a_repeat_is_followed_and_does_not_undo_the_first_fraud(current, steps):
    ends = {entity: current["theft", entity] for entity in RELAPSES}
    assert {row["state"] for row in ends.values()} == {"sold"}
    days = {entity: (row["occurred_at"] - START).days for entity, row in ends.items()}
    assert days == {"reformed": 2, "only unlocked": 2, "only sold": 2, "about to": 5, "did it again": 6}
    assert ends["did it again"]["warning"] == ends["only unlocked"]["warning"] == ends["reformed"]["warning"]
    assert ends["about to"]["warning"] == (
        f"{ends['reformed']['warning']} It has begun again, and is {current['theft', 'copier']['warning']}"
    )
    assert [(row["from_state"], row["state"], row["is_repeat"]) for row in steps["theft", "did it again"][2:]] == [
        ("copied", "sold", False),
        ("safe", "open", True),
        ("open", "copied", True),
        ("copied", "sold", True),
        ("safe", "open", True),
    ]


def test_a_repeat_returns_to_the_queue(project):
    pieces = project.built.rows("btests__case_evidence")
    assert {
        (row["entity_id"], row["source_id"]) for row in pieces if row["entity_id"] in RELAPSES and row["is_new"]
    } == {
        ("about to", "theft"),
        ("did it again", "theft"),
        ("did it again", "leak"),
        ("only sold", "leak"),
    }


def test_ties_go_by_id_then_by_the_scenario(current):
    assert current["theft", "tied"]["state"] == "sold"
    assert current["theft", "tied with ids"]["state"] == "open"


def test_random_graphs_equal_the_reference(states, steps, current):
    for name, moves in GRAPHS.items():
        for state in {"s0", *moves.values()}:
            assert states[name, state]["danger"] == float(reference.danger(moves, FINAL, state))
            assert bool(states[name, state]["warning"]) == reference.is_warned(moves, "s0", FINAL, state, 0.5)
        for entity, actions in WALKS.items():
            entered, state = reference.walk(moves, "s0", FINAL, actions)
            assert [row["state"] for row in steps[name, entity]] == entered
            assert current[name, entity]["state"] == state


def test_an_action_that_never_happens_is_mentioned(project):
    assert "no event has the action 'bargain' of the scenario 'theft'" in project.log
    assert project.log.count("no event has") == 1


def test_unfit_scenarios_are_refused(project):
    if project.engine.name != "duckdb":
        pytest.skip("messages do not depend on the engine")
    project.load("scenarios", [transition("safe", "unlock", "open")])
    output = project.dbt("run", "--select", "btests__scenario_states", fails=True)
    assert "the scenario 'theft' has no final state. Set is_final" in output

    package = driver.Project(driver.DbtOptions(str(project.directory), str(project.directory)))
    done = transition("a", "x", "z", is_final=True)
    for rows, message in [
        ([done, transition("z", "x", "a")], "has no initial state"),
        ([done, transition("b", "x", "z")], "could start in 'a' or 'b'"),
        ([done, transition("z", "x", "a", is_initial=True)], "starts in its final state"),
        ([done | {"is_initial": True}, transition("b", "x", "z")], "no way from its initial state to 'b'"),
        ([done, transition("a", "X", "b")], "both to 'z' and to 'b'"),
    ]:
        with pytest.raises(BtestsError, match=message):
            package.macro("add_scenario", found={}, scenario="theft", rows=rows)
    for given, message in [
        ([], "a list of transitions"),
        ([done | {"action": " "}], "transition 1 of btests_scenarios has no action"),
        ([done | {"final": True}], "Did you mean is_final"),
        ([done | {"is_final": "no"}], "true or false"),
        ([done | {"to_state": False}], "put it in quotes"),
    ]:
        with pytest.raises(BtestsError, match=message):
            package.macro("inline_transitions", given=given)
    with pytest.raises(BtestsError, match="btests_scenarios has more than 1,000 transitions"):
        package.macro("given_transitions", relation=project.load("many", [done] * 1001))
