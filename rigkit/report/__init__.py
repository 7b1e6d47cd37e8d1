"""Self-contained HTML pages."""

from rigkit.report.page import write_report

__all__ = ["write_report"]
