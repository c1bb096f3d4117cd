"""How per-step loops are compiled, and the array types they pass around."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]

F = TypeVar("F", bound=Callable[..., Any])


def _compiled(function: F, **options: Any) -> F:
    return cast(F, numba.njit(cache=True, nogil=True, **options)(function))


def kernel(function: F) -> F:
    """Compile with a disk cache, and release the GIL so that threads use every core."""
    return _compiled(function, error_model="numpy")


def lean(function: F) -> F:
    """As `kernel`, for a loop that allocates nothing: it skips reference counting."""
    return _compiled(function, error_model="numpy", _nrt=False)


def summing(function: F) -> F:
    """As `kernel`, but sums may be reordered, which lets the processor do several steps at once."""
    return _compiled(function, fastmath={"reassoc", "nsz"})


def inline(function: F) -> F:
    """As `kernel`, for a small function that a hot loop calls at every step."""
    return _compiled(function, error_model="numpy", inline="always")
