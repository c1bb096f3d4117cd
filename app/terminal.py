"""Running a study from a terminal, and printing what came of it."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.progress import BarColumn, TextColumn
from rich.progress import Progress as Bar
from rich.table import Table

from solver.errors import InputError
from solver.progress import Progress
from solver.words import duration, figure, money, years

if TYPE_CHECKING:
    from solver.logfiles.inspect import Inspection
    from solver.results.result import Result
    from solver.results.summary import Summary
    from solver.study.model import Study

MOST_ROWS = 10


def run_study(
    path: Path,
    out: Path,
    method: Callable[..., "Result"],
    check: Callable[["Study"], None] = lambda study: None,
) -> "Result":
    from app.store.unpack import opened_study
    from solver.results.folder import write_result

    with opened_study(path) as study, _progress() as progress:
        # Before the run, so that a wrong argument wastes no time.
        check(study)
        out.mkdir(parents=True, exist_ok=True)
        result = method(study, progress=progress)
    write_result(result, out)
    print_summary(result.summary)
    print(f"Results are in {out}")
    return result


def check_model_file(path: Path | None, study: "Study") -> None:
    """Raise now what would keep `--write-model` from writing. A file that is there is kept."""
    if path is None:
        return
    if study.all_electric:
        raise InputError("An all-electric vessel is sized without a MILP. Leave out --write-model.")
    path.parent.mkdir(parents=True, exist_ok=True)
    existed = path.exists()
    path.open("a").close()
    if not existed:
        path.unlink()


@contextmanager
def _progress() -> Iterator[Progress]:
    """A bar on a terminal. The first Ctrl-C cancels; the second interrupts."""
    stop, console = threading.Event(), Console(stderr=True)

    def cancel(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    columns = BarColumn(), TextColumn("{task.description}", markup=False)
    before = signal.signal(signal.SIGINT, cancel)
    try:
        with Bar(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
            task = bar.add_task("", total=1)
            yield Progress(
                step=lambda share, text: bar.update(task, completed=share, description=text),
                cancelled=stop.is_set,
            )
    finally:
        signal.signal(signal.SIGINT, before)


def _console() -> Console:
    # Names that users typed are printed as they are.
    return Console(markup=False, emoji=False, highlight=False)


def print_summary(summary: "Summary") -> None:
    from solver.results.verdict import is_undecided, marked

    best = summary.designs[summary.best]
    others = sorted((d for d in summary.designs if d is not best), key=lambda d: d.lifetime_cost)
    table = Table("", box=box.SIMPLE_HEAD, caption=f"Money in {summary.currency}")
    for title in ("Investment", "Lifetime cost", "Net saving", "Payback", "Fuel, t/year"):
        table.add_column(title, justify="right")
    if baseline := summary.baseline:
        cost, fuel = money(baseline.lifetime_cost), figure(baseline.fuel_t_per_year)
        table.add_row(baseline.label, "", cost, "", "", fuel)
    for design in [best, *others][:MOST_ROWS]:
        saving = "" if design.npv is None else money(design.npv)
        payback = "" if design.payback_years is None else years(design.payback_years)
        table.add_row(
            design.label,
            money(design.capex),
            money(design.lifetime_cost),
            *(("not known", "") if is_undecided(design) else (saving, payback)),
            figure(design.fuel_t_per_year),
        )
    print(marked(summary))
    _console().print(table)
    if len(summary.designs) > MOST_ROWS:
        print(f"summary.json has all {len(summary.designs):,} designs.")
    remarks = {
        "Proof": [f"{d.battery}: {d.sizing.proof}" for d in summary.designs if d.sizing],
        "Rejected": best.simulation.rejected_because if best.simulation else [],
        "Found": [finding.message for finding in best.findings],
        "Note": summary.notes,
        "Assumed": summary.assumptions,
        "Warning": summary.warnings,
    }
    for kind, sentences in remarks.items():
        for sentence in sentences:
            print(f"{kind}: {sentence}")


def print_inspection(found: "Inspection") -> None:
    rows = {
        **found.detected,
        "Step": f"{found.step_s:g} s",
        "Duration": duration(found.duration_h),
        "Energy": f"{figure(found.energy_kwh)} kWh",
        "Mean": f"{figure(found.mean_kw)} kW",
        "Peak": f"{figure(found.peak_kw)} kW",
    }
    table = Table(box=None, show_header=False, pad_edge=False)
    for label, text in rows.items():
        table.add_row(label, text)
    _console().print(table)
    for warning in found.warnings:
        print(f"Warning: {warning}")
