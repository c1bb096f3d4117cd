"""`keelwatt report`: a result's report, with a newer cover and text if they are given."""

import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

from app.store.drafts import report_of
from app.store.unpack import unpack
from components.export import with_report, write_report
from components.export.logo import MAX_BYTES, stored_logo
from solver.results.folder import read_result
from solver.study.parse import read_fields
from solver.study.report import Report


def write_report_of(folder: Path, out: Path, study: Path | None, logo: Path | None) -> None:
    result = read_result(folder)
    report = _report_in(study) if study else result.study.report or Report()
    if logo:
        with logo.open("rb") as file:
            report = report.model_copy(update={"logo": stored_logo(file.read(MAX_BYTES + 1))})
    write_report(with_report(result, report), out)
    print(f"Wrote {out}")


def _report_in(study: Path) -> Report:
    """Only that block is read, so the rest of the study need not be valid."""
    if not zipfile.is_zipfile(study):
        return report_of(read_fields(study))
    with TemporaryDirectory(prefix="keelwatt-") as folder:
        return report_of(unpack(study, Path(folder), study.name)[0])
