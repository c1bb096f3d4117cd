"""Runs a study with a progress bar, and writes its result folder."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from rich.console import Console
from rich.progress import BarColumn, TextColumn
from rich.progress import Progress as Bar

from app.terminal.results import print_summary
from solver.errors import InputError
from solver.progress import Progress

if TYPE_CHECKING:
    from solver.results.result import Result
    from solver.study.model import Study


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
    print_summary(result.summary, result.study)
    print(f"Results are in {out}")
    return result


def check_model_file(path: Path | None, study: "Study") -> None:
    """Raise an error now if `--write-model` could not write. An existing file is not changed."""
    if path is None:
        return
    if study.all_electric:
        raise InputError("An all-electric vessel is sized without a MILP. Leave out --write-model.")
    path.parent.mkdir(parents=True, exist_ok=True)
    existed = path.exists()
    path.open("ab").close()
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
