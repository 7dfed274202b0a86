"""Read settings from YAML. Their values are checked by the package, in one place for every way in."""

from collections.abc import Hashable
from pathlib import Path
from typing import Any

import yaml

from btests.messages.errors import InputError


class _Loader(yaml.SafeLoader):
    """YAML lets a repeated key replace the earlier one, which would lose a predictor in silence."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    raise yaml.MarkedYAMLError(problem=f"`{key.value}` is given twice", problem_mark=key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)


def parse_yaml(text: str | bytes, source: str) -> dict[str, Any]:
    try:
        parsed = yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}," if error.problem_mark else ""
        raise InputError(f"{source}{line} is not valid YAML: {error.problem}.") from None
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{source} is not valid YAML in UTF-8: {str(error).splitlines()[0]}.") from None
    if not isinstance(parsed, dict | None):
        raise InputError(f"{source} must hold `key: value` pairs, such as btests_segment_by: [region].")
    return parsed or {}


def read_settings(path: Path) -> dict[str, Any]:
    try:
        settings = parse_yaml(path.read_bytes(), str(path))
    except OSError as error:
        raise InputError(f"Cannot read the settings file {path}: {error.strerror}.") from None
    # The `vars:` block of a dbt_project.yml can be pasted as it is.
    if list(settings) == ["vars"] and isinstance(settings["vars"], dict):
        settings = settings["vars"]
    for key in settings:
        if not str(key).startswith("btests_"):
            raise InputError(f"{path} has the key `{key}`. Every setting starts with btests_, as in btests_{key}.")
    return settings
