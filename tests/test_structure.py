"""What docs/code.md says of the package's shape."""

import ast
import re

import pytest

import lineage
import lint_macros
from projects import ROOT, copy_package

PACKAGES = ["messages", "intake", "warehouse", "tuning", "scorecard", "drill", "init", "report", "commands", "cli"]
# Their columns follow btests_passthrough_columns, and they say so by this call.
OPEN_ENDED = "btests.with_partner_columns("


@pytest.fixture(scope="module")
def manifest(tmp_path_factory):
    """Of the demo with ratings, commitments and levels too, so that every model is switched on."""
    from dbt.cli.main import dbtRunner

    folder = tmp_path_factory.mktemp("structure") / "btests"
    copy_package(folder)
    settings = folder / "macros" / "settings" / "demo.sql"
    more = "'ratings': 'r', 'commitments': 'c', 'commitment_terms': {'t': {'type': 'predicate'}},"
    more += "'levels': {'employee': 'employee_id'},"
    settings.write_text(settings.read_text().replace("return({", "return({" + more))
    flags = ["--project-dir", str(folder), "--profiles-dir", str(ROOT), "--log-level", "none", "--warn-error"]
    result = dbtRunner().invoke(["parse", *flags])
    assert result.success, result.exception
    return result.result.writable_manifest().to_dict()


@pytest.fixture(scope="module")
def models(manifest):
    found = {node["name"]: node for node in manifest["nodes"].values() if node["resource_type"] == "model"}
    assert found.keys() == {path.stem for path in (ROOT / "models").rglob("*.sql")}
    return found


def parents(node):
    """Without the demo's tables, which stand for the user's own and are named in settings."""
    return [name for key in node["depends_on"]["nodes"] if "btests_demo__" not in (name := key.split(".")[-1])]


def test_each_folder_reads_only_those_above_it(models):
    place = {name: lineage.FOLDERS.index(node["fqn"][1]) for name, node in models.items()}
    assert [(name, read) for name, node in models.items() for read in parents(node) if place[read] > place[name]] == []
    assert list(dict.fromkeys(re.findall(r"^\| `(\w+)/`", lineage.PAGE.read_text(), re.MULTILINE)))[:15] == [
        folder for folder in lineage.FOLDERS if folder != "demo"
    ]


def test_every_dependency_shows_in_the_models_own_sql(models):
    hidden = [
        (name, read)
        for name, node in models.items()
        for read in parents(node)
        if f"ref('btests', '{read}')" not in node["raw_code"]
    ]
    assert hidden == []


def test_only_two_models_read_what_an_earlier_build_left_in_a_later_one(models):
    readers = {name for name, node in models.items() if "earlier_build_of(" in node["raw_code"]}
    assert readers == {"int_btests__scope", "store_btests__void_alerts"}


def test_every_model_is_described(models):
    assert [name for name, node in models.items() if not node["description"]] == []


def test_every_bi_table_with_fixed_columns_has_an_enforced_contract(models):
    public = {name: node for name, node in models.items() if name.startswith("btests__")}
    fixed = {name for name, node in public.items() if OPEN_ENDED not in node["raw_code"]}
    assert {name for name, node in public.items() if node["contract"]["enforced"]} == fixed


def test_a_pass_through_column_named_like_a_bi_column_is_refused_or_given_way(models):
    check = (ROOT / "macros" / "staging" / "partner_columns.sql").read_text().split("macro case_column_names")[1]
    shared = (ROOT / "macros" / "state" / "store.sql").read_text().split("macro alert_columns")[1].split("endmacro")[0]
    refused = {*re.findall(r"\w+", check + shared), "s", "ks", "chi_square"}
    for node in models.values():
        _, is_open_ended, arguments = node["raw_code"].partition(OPEN_ENDED)
        if is_open_ended:
            assert set(node["columns"]) <= refused | set(re.findall(r"\w+", arguments.partition("left_out=")[2]))


def test_the_picture_is_the_manifests(manifest):
    assert lineage.picture(manifest) in lineage.PAGE.read_text(), "Run: dbt parse && python scripts/lineage.py"


def test_python_calls_the_macros_of_the_driver_folder_and_nothing_else_does(manifest):
    source = "".join(path.read_text() for kind in ("py", "sql") for path in (ROOT / "python").rglob(f"*.{kind}"))
    called = set(re.findall(r"""\b(?:macro|package)\(\s*["'](\w+)""", source))
    driver = {
        key for key, macro in manifest["macros"].items() if macro["original_file_path"].startswith("macros/driver")
    }
    callers = {key: set(node["depends_on"]["macros"]) for key, node in (manifest["nodes"] | manifest["macros"]).items()}
    helpers = {used for key in driver for used in callers[key]}
    assert {f"macro.btests.{name}" for name in called} == driver - helpers
    assert [key for key, used in callers.items() if key not in driver and used & driver] == []


def test_the_drivers_imports_run_one_way():
    source, backwards = ROOT / "python" / "btests", []
    for path in source.rglob("*.py"):
        own = path.relative_to(source).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("btests.") and not own.startswith("__"):
                backwards += [(own, node.module)] * (PACKAGES.index(node.module.split(".")[1]) > PACKAGES.index(own))
    assert backwards == []


def test_the_macro_linter_finds_each_kind_of_fault(tmp_path):
    (tmp_path / "macros").mkdir()
    (tmp_path / "dbt_project.yml").write_text("btests.first")
    (tmp_path / "macros" / "own.sql").write_text(
        "{% macro first(a, b=1) %}{{ btests.first(a, c=b) }}\n{{ btests.absent() }}{% endmacro %}\n"
        "{% macro second(idle) %}{% endmacro %}"
    )
    assert list(lint_macros.faults(tmp_path)) == [
        "macros/own.sql:1: no macro takes this call of btests.first",
        "macros/own.sql:2: no macro takes this call of btests.absent",
        "macros/own.sql:3: `idle` is never read",
        "macros/own.sql:3: nothing calls second",
    ]
