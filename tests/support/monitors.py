"""A project on the steady lender, tuned once on each warehouse, and put back to that state for every test."""

import shutil

import steady_lender as lender
from projects import Project, snapshot

TUNED_ON = 899
STORE = [f"store_btests__{part}" for part in ("runs", "levels", "bins", "level_counts", "triggers", "activations")]
STORE += ["store_btests__alert_history", "btests__runs"]
SCORED = ["btests__alerts", "btests__alert_histograms", "btests__watched_windows", "btests__backtest"]
QUEUE = ["btests__cases", "btests__case_evidence", "btests__case_applications", "btests__watchlist"]


class Monitor(Project):
    def start(self, rows, **settings):
        self.configure(**lender.SETTINGS | settings, btests_applications=self.load("applications", rows))
        return self

    def refresh(self, *flags, rows=None, command="run", fails=False):
        if rows is not None:
            self.load("applications", rows)
        return self.dbt(command, "--select", "tag:btests_refresh", *flags, fails=fails)

    def snapshot(self, *models, without=()):
        return snapshot(self, *models, without=without)

    def run_ids(self):
        return sorted(run["run_id"] for run in self.rows("btests__runs"))

    def active_run(self):
        return next((run["run_id"] for run in self.rows("btests__runs") if run["is_active"]), None)

    def health(self, check, subject="applications"):
        (row,) = [row for row in self.rows("btests__health") if (row["check_name"], row["subject"]) == (check, subject)]
        return row

    def last_alert(self):
        tables = ("btests__alerts", "btests__alert_history")
        return max(alert["alerted_on"] for table in tables for alert in self.rows(table))

    def save(self):
        self._saved = self.directory.with_name(f"{self.directory.name}-saved"), self.variables
        shutil.copytree(self.directory, self._saved[0])
        self.engine.save()

    def restore(self):
        folder, self.variables = self._saved
        self.blocks = {}
        shutil.rmtree(self.directory)
        shutil.copytree(folder, self.directory)
        self.engine.restore()


def tuned_monitor(folder, engine):
    monitor = Monitor(folder / "project", engine.apart()).start(lender.rows_of(last=TUNED_ON))
    monitor.btests("tune")
    monitor.tuned = monitor.snapshot(*STORE, *SCORED, *QUEUE, "btests__alert_history")
    monitor.watched = monitor.rows("btests__watchlist")
    assert all(monitor.tuned.values())
    monitor.save()
    return monitor
