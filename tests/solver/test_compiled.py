"""The disk cache of compiled kernels."""

import ast
import os
import shutil
import subprocess
import sys

import pytest

from solver.digest import NOT_COMPILED, SOLVER

RULE = "from solver.compiled import helper\n@helper\ndef rule(x):\n    return {} * x\n"
LOOP = """
from solver.compiled import kernel
from solver.rule import rule
@kernel
def loop(x):
    return rule(x)
"""
PLAIN_NUMBA = "import numba\nhelper, kernel = numba.njit, numba.njit(cache=True)\n"


@pytest.mark.slow
def test_an_upgrade_of_a_file_that_a_kernel_calls_into_compiles_it_again(tmp_path):
    package = tmp_path / "solver"
    package.mkdir()
    shutil.copy(SOLVER / "digest.py", package)
    for name, text in {"__init__": "", "loop": LOOP, "compiled": PLAIN_NUMBA}.items():
        (package / f"{name}.py").write_text(text)

    def value_and_cache_hits(factor):
        (package / "rule.py").write_text(RULE.format(factor))
        code = "from solver.loop import loop; print(loop(10), len(loop.stats.cache_hits))"
        env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "NUMBA_DISABLE_JIT": "0"}
        command = [sys.executable, "-B", "-c", code]
        return subprocess.check_output(command, cwd=tmp_path, env=env, text=True).split()

    # The first release left a cache with numba's own stamp.
    assert value_and_cache_hits(2) == ["20", "0"]
    shutil.copy(SOLVER / "compiled.py", package)
    assert value_and_cache_hits(3) == ["30", "0"]
    assert value_and_cache_hits(4) == ["40", "0"]
    assert value_and_cache_hits(4) == ["40", "1"]
    (package / "unrelated.py").write_text("x = 1")
    assert value_and_cache_hits(4) == ["40", "1"]


def test_compiled_code_reads_nothing_that_its_stamp_leaves_out():
    decorators = {"kernel", "lean", "helper", "rare", "summing", "inline"}
    functions = 0
    for path in SOLVER.rglob("*.py"):
        tree = ast.parse(path.read_text("utf-8"))
        outside = {
            alias.asname or alias.name
            for node in tree.body
            if isinstance(node, ast.ImportFrom) and node.module.startswith("solver.")
            if node.module.split(".")[1] in NOT_COMPILED
            for alias in node.names
        }
        for node in tree.body:
            if decorators & {ast.unparse(d) for d in getattr(node, "decorator_list", ())}:
                functions += 1
                used = {n.id for s in node.body for n in ast.walk(s) if isinstance(n, ast.Name)}
                assert not used & outside, (path, node.name)
    assert functions > 50
