"""The files for the shipowner: the report and the workbook."""

from pathlib import Path

from components.views.view import View
from solver.errors import InputError
from solver.results.result import Result


def write_report(result: Result, path: str | Path) -> None:
    """Write the best design's report (.html) or workbook (.xlsx)."""
    from components.export.report import report_html
    from components.export.workbook import workbook_bytes

    path, view = Path(path), View(result, result.summary.best)
    if path.suffix.lower() not in (".html", ".htm", ".xlsx"):
        raise InputError(f"Unknown file type: “{path.name}”. The name must end in .html or .xlsx.")
    content = workbook_bytes(view) if path.suffix.lower() == ".xlsx" else report_html(view).encode()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror}. Close it if it is open, or name another file."
        ) from error
