"""Draw the lineage in docs/code.md from dbt's manifest.

dbt parse && python scripts/lineage.py
"""

import json
import re
from collections.abc import Mapping
from itertools import groupby
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "docs" / "code.md"
PICTURE = re.compile(r"```mermaid\n.*?```", re.DOTALL)
# The folders of models/, each of which reads only those before it.
FOLDERS = ["demo", "staging", "set_aside", "fit", "measures", "tuning", "runs", "evidence", "scoring", "history"]
FOLDERS += ["alerts", "scorecard", "benford", "cards", "swindlers", "cases"]
# The picture has the models on the way from the applications to a case.
MAIN_LINE = """
    stg_btests__applications int_btests__fit int_btests__levels int_btests__binned_applications int_btests__level_counts
    int_btests__partner_windows btests__metrics btests__concentrations int_btests__ledger int_btests__potential_losses
    int_btests__rule_grid btests__rule_matrix store_btests__runs store_btests__triggers store_btests__level_counts
    int_btests__scope int_btests__run_level_counts int_btests__scoring_applications int_btests__weekly_counts
    int_btests__spreads int_btests__pasts int_btests__terms int_btests__weekly_evidence int_btests__triggers
    int_btests__scores int_btests__firings int_btests__alerts store_btests__activations store_btests__alert_history
    btests__alerts btests__backtest btests__watchlist btests__health int_btests__evidence btests__cases
""".split()  # noqa: SIM905


def picture(manifest: Mapping[str, Any]) -> str:
    models = {node["name"]: node for node in manifest["nodes"].values() if node["resource_type"] == "model"}
    above: dict[str, set[str]] = {}

    def ancestors(name: str) -> set[str]:
        if name not in above:
            parents = {key.split(".")[-1] for key in models[name]["depends_on"]["nodes"]} & models.keys()
            above[name] = parents.union(*map(ancestors, parents))
        return above[name]

    lines = ["```mermaid", "flowchart TB"]
    for folder, names in groupby(MAIN_LINE, lambda name: models[name]["fqn"][1]):
        lines.append(f"  subgraph {folder}; {'; '.join(names)}; end")
    for name in MAIN_LINE:
        drawn = ancestors(name) & set(MAIN_LINE)
        # An arrow that others already imply is left out.
        if nearest := sorted(drawn.difference(*map(ancestors, drawn))):
            lines.append(f"  {' & '.join(nearest)} --> {name}")
    return "\n".join([*lines, "  btests__rule_matrix -. btests tune .-> store_btests__triggers", "```"])


if __name__ == "__main__":
    parsed = json.loads((ROOT / "target" / "manifest.json").read_text(encoding="utf-8"))
    PAGE.write_text(PICTURE.sub(picture(parsed), PAGE.read_text(encoding="utf-8")), encoding="utf-8")
