"""`keelwatt compile` leaves no kernel to be compiled while someone waits."""

import ast
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import numba
import pytest
from numba.core import event

from solver import warm
from solver.digest import SOLVER

CACHED = {"kernel", "lean", "summing", "inline"}
COMPILED = CACHED | {"helper", "rare"}
ROOT = SOLVER.parent


def decorators(node):
    return {ast.unparse(one) for one in getattr(node, "decorator_list", ())}


def kernels_and_uses():
    """The full names of the cached functions, and of all that code which is not compiled uses."""
    kernels, used = set(), set()
    for path in (p for top in ("app", "components", "solver") for p in (ROOT / top).rglob("*.py")):
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        waiting, imported, names = [ast.parse(path.read_text("utf-8"))], {}, set()
        while waiting:
            node = waiting.pop()
            if decorators(node) & CACHED:
                kernels.add(f"{module}.{node.name}")
            if isinstance(node, ast.ImportFrom):
                imported |= {a.asname or a.name: f"{node.module}.{a.name}" for a in node.names}
            elif isinstance(node, ast.Name):
                names.add((node.id, ""))
            elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
                names.add((node.value.id, f".{node.attr}"))
            elif not decorators(node) & COMPILED:
                waiting += ast.iter_child_nodes(node)
        used |= {imported.get(name, f"{module}.{name}") + rest for name, rest in names}
    return kernels, used


@pytest.mark.slow
def test_compile_loads_every_kernel_that_python_code_calls():
    kernels, used = kernels_and_uses()
    assert kernels == {".".join(name) for name in warm.kernel_names()}
    # One that is called by name, one through its module, and one that only a kernel calls.
    assert {"solver.evaluate.tally._hinges", "solver.audit.physics.check_pack"} <= kernels & used
    assert "solver.audit.breaches.block_end" in kernels - used
    # In a new process, because other tests load kernels into this one.
    code = (
        "from app.cli import cli; cli(['compile'], standalone_mode=False)\n"
        "from solver.warm import loaded_kernels; print(*loaded_kernels())"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert kernels & used - set(loaded) == set(), "Call these in solver/warm.py"


def test_progress_is_reported_only_when_a_kernel_is_compiled(monkeypatch):
    def double(x):
        return 2 * x

    def other(x):
        return x

    monkeypatch.setattr(warm, "kernel_names", lambda: [(__name__, "double"), ("absent", "f")])
    reports = []
    with event.install_listener("numba:compile", warm._Compiling(lambda *r: reports.append(r))):
        for function in (other, double):
            with event.trigger_event("numba:compile", {"dispatcher": numba.njit(function)}):
                pass
    assert reports == [([], 2)]


def test_a_group_of_kernels_waits_for_the_process_that_is_compiling_it(monkeypatch):
    monkeypatch.setattr(warm, "_LOCK_WAIT_S", 0.01)
    path, happened = Path(warm.lasting_gains.stats.cache_path, "test.lock"), []
    with closing(sqlite3.connect(path, timeout=0)) as other:
        other.execute("BEGIN EXCLUSIVE")

        def waiting():
            happened.append("waited")
            other.rollback()

        with warm._locked("test", waiting), pytest.raises(sqlite3.OperationalError):
            other.execute("BEGIN EXCLUSIVE")
        other.execute("BEGIN EXCLUSIVE")
    path.unlink()
    assert happened == ["waited"]
