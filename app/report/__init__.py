"""A project's summary, its report, and its tables and figures as files. See docs/reports.md."""

from .dimensions import dimension_findings
from .exports import export_tables_and_figures
from .page import write_report
from .study import summarise_study

__all__ = ["dimension_findings", "export_tables_and_figures", "summarise_study", "write_report"]
