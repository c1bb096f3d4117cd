"""The disk cache of compiled kernels."""

import os
import shutil
import subprocess
import sys

from solver.digest import SOLVER

RULE = "from solver.compiled import helper\n@helper\ndef rule(x):\n    return {} * x\n"
LOOP = """
from solver.compiled import kernel
from solver.rule import rule
@kernel
def loop(x):
    return rule(x)
"""
PLAIN_NUMBA = "import numba\nhelper, kernel = numba.njit, numba.njit(cache=True)\n"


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
