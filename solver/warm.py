"""Compile or load a method's kernels before anyone waits on them."""

from importlib import import_module
from typing import Literal

import numpy as np

from solver.ageing.rainflow import count_cycles
from solver.audit import breaches
from solver.evaluate.tally import lasting_gains


def warm_up(method: Literal["size", "simulate"]) -> None:
    count_cycles(np.array([0.0, 1.0, 0.0]))
    breaches.note_where(breaches.new_log(), breaches.PEAK, np.ones(1), 0.0)
    lasting_gains(np.ones(1), 0.0)
    # Each method uses the other: for the check under controllers, and for the baseline.
    modules = ["solver.sizing.run", "solver.simulate.run"]
    for module in modules if method == "size" else reversed(modules):
        import_module(module).warm_up()
