"""The README and the docs, read for their settings and commands."""

import re
import shlex
from contextlib import chdir

import yaml

from projects import ROOT, btests

PAGES = {path.name: path.read_text(encoding="utf-8") for path in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]}


def yaml_blocks(page):
    blocks = [yaml.safe_load(text) for text in re.findall(r"```yaml\n(.*?)```", PAGES[page], re.DOTALL)]
    return [block.get("vars", block) if isinstance(block, dict) else {} for block in blocks]


def settings_in(page):
    return [block for block in yaml_blocks(page) if any(key.startswith("btests_") for key in block)]


def commands_in(page):
    """Those on lines of their own in code blocks, and those that open a table's row."""
    prose_free = re.findall(r"^ {4}(.+)|^```sh\n((?s:.*?))```|^\| `(btests [^`]+)`", PAGES[page], re.MULTILINE)
    lines = [line for found in prose_free for line in "".join(found).splitlines()]
    return [shlex.split(line, comments=True) for line in lines if re.match(r"(btests|dbt|make|python) ", line)]


def run_example(page, real_data, folder):
    """Run a page's `btests run` as it is written, with the settings above it. Returns its output and its folder."""
    (command,) = [command for command in commands_in(page) if command[:2] == ["btests", "run"]]
    block = re.findall(r"```yaml\n(.*?)```", PAGES[page].split("btests run --")[0], re.DOTALL)[-1]
    (folder / command[command.index("--config") + 1]).write_text(block)
    name = command[command.index("--input") + 1].split("=")[1]
    (folder / name).symlink_to(real_data.absolute() / name)
    with chdir(folder):
        printed = btests(*command[1:])
    assert (folder / command[-1] / "report.html").exists()
    return printed, folder / command[-1]
