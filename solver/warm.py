"""Compile or load the kernels before anyone waits on them.

They form two groups, which two processes can compile side by side. Each group has a lock. So no
kernel is compiled twice, and no two processes write one index of numba's cache at the same time.
"""

import re
import sqlite3
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numba.core import event

from solver.ageing.rainflow import count_cycles
from solver.audit import breaches
from solver.digest import SOLVER
from solver.evaluate.reasons import reasons
from solver.evaluate.tally import lasting_gains
from solver.executor import cores
from solver.loads.profile import LoadProfile
from solver.schedule import Schedule
from solver.simulate import run as simulator
from solver.sizing import run as optimiser
from solver.study.parse import parse_study

# Gets the names of the kernels that are ready, and the number of all kernels.
Report = Callable[[list[str], int], None]

_KERNEL = re.compile(r"^@(?:kernel|lean|summing|inline)\ndef (\w+)", re.MULTILINE)
# Loading a group takes about a second. A process that holds its lock for longer is compiling.
_LOCK_WAIT_S, _LOCK_TRIES = 10, 60
_SECOND_PROCESS = (
    "import sys; sys.path.append(sys.argv[1]); from solver.warm import warm_up; warm_up('size')"
)


def warm_up(method: Literal["size", "simulate"], report: Report = lambda *_: None) -> None:
    """Load every kernel, with this method's first. `report` is called only while compiling."""
    # Each method uses the other: for the check under controllers, and for the baseline.
    groups = {"size": _optimiser_and_others, "simulate": simulator.warm_up}
    listener = _Compiling(report)
    with event.install_listener("numba:compile", listener):
        for name in sorted(groups, key=lambda name: name != method):
            with _locked(name, listener.tell):
                groups[name]()


def compile_all(began: Callable[[], None]) -> None:
    """If a kernel is missing from the cache, call `began`, and compile on two cores."""
    with ExitStack() as stack:

        @cache
        def begin() -> None:
            began()
            if cores() > 1:
                command = [sys.executable, "-P", "-c", _SECOND_PROCESS, str(SOLVER.parent)]
                # If it fails, this process compiles the same kernels and shows the error.
                second = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
                stack.callback(second.kill)

        warm_up("simulate", lambda *_: begin())


@cache
def kernel_names() -> list[tuple[str, str]]:
    """The module and the name of every function that is cached on disk."""
    return [
        (".".join(path.relative_to(SOLVER.parent).with_suffix("").parts), name)
        for path in sorted(SOLVER.rglob("*.py"))
        for name in _KERNEL.findall(path.read_text("utf-8"))
    ]


def loaded_kernels() -> list[str]:
    return [
        f"{module}.{name}"
        for module, name in kernel_names()
        if getattr(getattr(sys.modules.get(module), name, None), "signatures", None)
    ]


class _Compiling(event.Listener):
    """numba sends this event only for a function that is not in its cache."""

    def __init__(self, report: Report) -> None:
        self._report = report

    def tell(self) -> None:
        self._report(loaded_kernels(), len(kernel_names()))

    def on_start(self, compiling: Any) -> None:
        function = compiling.data["dispatcher"].py_func
        if (function.__module__, function.__name__) in kernel_names():
            self.tell()

    def on_end(self, compiling: Any) -> None: ...


@contextmanager
def _locked(group: str, waiting: Callable[[], None]) -> Iterator[None]:
    """SQLite's lock works on every system, and ends with its process. Without it, work goes on."""
    with ExitStack() as stack:
        # With the JIT off, a kernel has no `stats`.
        with suppress(sqlite3.Error, AttributeError):
            kernel: Any = lasting_gains
            path = Path(kernel.stats.cache_path, f"{group}.lock")
            lock = stack.enter_context(closing(sqlite3.connect(path, timeout=_LOCK_WAIT_S)))
            for _ in range(_LOCK_TRIES):
                try:
                    lock.execute("BEGIN EXCLUSIVE")
                    break
                except sqlite3.OperationalError as error:
                    if error.sqlite_errorname != "SQLITE_BUSY":
                        raise
                    waiting()
        yield


def _optimiser_and_others() -> None:
    optimiser.warm_up()
    optimiser.warm_up_shafts()
    count_cycles(np.array([0.0, 1.0, 0.0]))
    breaches.note_where(breaches.new_log(), breaches.PEAK, np.ones(1), 0.0)
    lasting_gains(np.ones(1), 0.0)
    _running_reasons()


def _running_reasons() -> None:
    study = parse_study(
        {
            "gensets": [{"name": "G", "rated_kw": 1000, "min_up_min": 10}],
            "batteries": [{"name": "B", "cost_per_kwh": 500}],
            "profiles": [{"name": "P", "file": "unread.csv"}],
        },
        ".",
    )
    kw, no_packs = np.full((1, 2), 500.0), np.zeros((0, 2))
    load = LoadProfile("P", 60.0, np.array([0.0, 60.0]), kw, np.zeros(2, np.int16))
    schedule = Schedule(
        load, (), kw > 0, kw, no_packs, no_packs, np.zeros(0), 0 * kw, 0 * kw, False
    )
    reasons(study, schedule, optimised=True)
