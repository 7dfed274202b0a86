"""`btests drill`: what a stored run would catch in the user's own data."""

import json
from argparse import Namespace

from btests.commands.in_project import named_warehouse
from btests.drill.keeping import keep_drill
from btests.drill.rehearsal import rehearse
from btests.drill.result import result_of
from btests.drill.text import as_text
from btests.messages.console import say
from btests.messages.errors import InputError
from btests.report import write_report
from btests.report.masking import Masked
from btests.warehouse import standalone
from btests.warehouse.store import Store


def drill(arguments: Namespace) -> None:
    with named_warehouse(arguments, for_trials=True) as warehouse:
        store = Store(warehouse)
        active_id = store.active_run_id()
        run_id = active_id if arguments.run is None else store.find(arguments.run)["run_id"]
        if not run_id:
            raise InputError("No run is active, so there is none to drill. Tune one, or name one of `btests runs`.")
        rehearsal = rehearse(warehouse, run_id, arguments.seed, arguments.copies)
        # A run of format 1 froze no prior.
        settings = warehouse.project.facts["settings"] | rehearsal.run["settings"]
        result = Masked(warehouse).cards.masked(result_of(rehearsal, settings["expected_fraud_share"]))
        print(json.dumps(result, indent=2) if arguments.format == "json" else as_text(result), flush=True)
        if run_id != active_id:
            return
        keep_drill(result, arguments.out or warehouse.project.target_folder)
        if arguments.out:
            write_report(warehouse, arguments.out / standalone.REPORT, drill_folder=arguments.out)
        say(f"{arguments.out / standalone.REPORT if arguments.out else '`btests report`'} now shows this drill.")
