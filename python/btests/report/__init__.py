"""The report: bounded queries, packed into one HTML file that draws them."""

from btests.report.page import write_report

__all__ = ["write_report"]
