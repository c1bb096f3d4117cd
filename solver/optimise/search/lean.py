"""Compiling without reference counts, which would cost more than the search's own arithmetic.

Such code cannot allocate or slice off arrays: its caller hands it every buffer.
"""

from typing import cast

import numba

from solver.compiled import F

_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}


def lean_kernel(function: F) -> F:
    return cast(F, numba.njit(cache=True, **_OPTIONS)(function))


def lean_part(function: F) -> F:
    """For a function that only kernels call."""
    internal = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, numba.njit(**internal, **_OPTIONS)(function))
