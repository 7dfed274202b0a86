"""Print the seconds that the `btests` on the path takes to import its reader and load every column of a file."""

import inspect
import sys
import tempfile
import time
from pathlib import Path

import duckdb

# As `btests run` asks for them, under the standard job's settings.
KINDS = {
    "applied_on": "date",
    "defaulted": "boolean",
    **dict.fromkeys(["application_id", "partner_id", "region", "product", "addresses_match", "gender"], "text"),
    **dict.fromkeys(["employer_branch", "job_position", "passport_region", "passport_series_region"], "text"),
    **dict.fromkeys(["amount", "income", "age", "credit_score", "work_experience_years"], "number"),
    **dict.fromkeys(["passport_issue_year", "passport_series_year"], "number"),
}

with tempfile.TemporaryDirectory() as folder, duckdb.connect(Path(folder) / "read.duckdb") as connection:
    start, file = time.perf_counter(), Path(sys.argv[1])
    from btests.intake import load_file

    source = [file] if "paths" in inspect.signature(load_file).parameters else file
    load_file(connection, source, "applications", kinds=KINDS, file_format={})
    print(time.perf_counter() - start)
