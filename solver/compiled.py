"""How per-step loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])

_LEAN: dict[str, Any] = {"error_model": "numpy", "_nrt": False}
_INTERNAL: dict[str, Any] = _LEAN | {
    "nogil": True,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}


def _compiled(function: F, **options: Any) -> F:
    return cast(F, numba.njit(cache=True, nogil=True, **options)(function))


def kernel(function: F) -> F:
    """Compile with a disk cache, and release the GIL so that threads use every core."""
    return _compiled(function, error_model="numpy")


def lean(function: F) -> F:
    """As `kernel`, without reference counts, which can cost more than a step's own arithmetic.

    Such code cannot make arrays or slice them off: its caller hands it every buffer.
    """
    return _compiled(function, **_LEAN)


def helper(function: F) -> F:
    """As `lean`, for what only compiled code calls. It becomes part of its caller."""
    return cast(F, numba.njit(forceinline=True, **_INTERNAL)(function))


def rare(function: F) -> F:
    """As `helper`, for what few steps need. It stays a call, which keeps the loop small."""
    return cast(F, numba.njit(**_INTERNAL)(function))


def summing(function: F) -> F:
    """As `kernel`, but sums may be reordered, which lets the processor do several steps at once."""
    return _compiled(function, fastmath={"reassoc", "nsz"})


def inline(function: F) -> F:
    """As `kernel`, for a small function that a hot loop calls at every step."""
    return _compiled(function, error_model="numpy", inline="always")
