"""The README and the docs stay true: their settings are valid, their commands exist and their links lead somewhere."""

import re

import pytest

from btests.cli import _parser
from manual import PAGES, commands_in, settings_in
from projects import ROOT


@pytest.mark.parametrize("page", sorted(page for page in PAGES if settings_in(page)))
def test_settings_are_valid(page, settings):
    for block in settings_in(page):
        given = {key.removeprefix("btests_"): value for key, value in block.items()}
        assert settings(**given).keys() >= given.keys()


def test_every_setting_is_in_the_manual(settings):
    manual = "\n".join(PAGES.values())
    assert [name for name in settings() if f"btests_{name}" not in manual] == []


@pytest.mark.parametrize("page", sorted(PAGES))
def test_commands_and_links_exist(page):
    for program, *arguments in commands_in(page):
        if program == "btests":
            assert _parser().parse_args(arguments).handler
        elif program == "make":
            assert f"\n{arguments[0]}:" in (ROOT / "Makefile").read_text()
        elif program == "python":
            assert (ROOT / arguments[0]).exists()
    folder = ROOT if (ROOT / page).exists() else ROOT / "docs"
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page]):
        path = folder / (target or page)
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.+)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
