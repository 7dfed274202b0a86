"""Read files as people save them into typed DuckDB tables."""

from btests.intake.kinds import Kind, kinds_for, required_by
from btests.intake.load import load_file

__all__ = ["Kind", "kinds_for", "load_file", "required_by"]
