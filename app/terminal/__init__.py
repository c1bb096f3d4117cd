"""Runs a study from a terminal, and prints the results."""

from app.terminal.results import print_inspection, print_summary
from app.terminal.run import check_model_file, run_study

__all__ = ["check_model_file", "print_inspection", "print_summary", "run_study"]
