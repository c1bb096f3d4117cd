import subprocess
import sys

import pytest


@pytest.mark.slow
def test_scipys_statistics_are_not_loaded_with_the_milp_and_still_work_afterwards():
    script = (
        "import sys, solver.milp.solve; assert 'scipy.stats' not in sys.modules;"
        "from pyomo.common.dependencies import scipy; assert scipy.stats.norm.cdf(0) == 0.5"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
