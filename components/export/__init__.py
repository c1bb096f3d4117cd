"""The files for the shipowner: the report, as HTML or Word, and the workbook."""

from dataclasses import replace
from pathlib import Path

from components.views.view import View
from solver.errors import InputError
from solver.results.result import Result
from solver.study.report import Report


def with_report(result: Result, report: Report | None) -> Result:
    """A result holds the cover and text as they were when it ran. This gives it newer ones."""
    return replace(result, study=result.study.model_copy(update={"report": report}))


def file_bytes(view: View, suffix: str) -> bytes:
    """`suffix` is ".docx", ".xlsx" or that of HTML. Each imports only the libraries it needs."""
    if suffix == ".docx":
        from components.export.word import word_bytes

        return word_bytes(view)
    if suffix == ".xlsx":
        from components.export.workbook import workbook_bytes

        return workbook_bytes(view)
    from components.export.report import report_html

    return report_html(view).encode()


def write_report(result: Result, path: str | Path) -> None:
    """Write the best design's report (.html or .docx) or workbook (.xlsx)."""
    path = Path(path)
    if path.suffix.lower() not in (".docx", ".html", ".htm", ".xlsx"):
        raise InputError(
            f"Unknown file type: “{path.name}”. The name must end in .docx, .html or .xlsx."
        )
    content = file_bytes(View(result, result.summary.best), path.suffix.lower())
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror}. Close it if it is open, or name another file."
        ) from error
