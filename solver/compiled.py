"""How per-step loops are compiled."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from solver.digest import kernel_digest

F = TypeVar("F", bound=Callable[..., Any])

_LEAN: dict[str, Any] = {"error_model": "numpy", "_nrt": False}
_INTERNAL: dict[str, Any] = _LEAN | {
    "nogil": True,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}


def _compiled(function: F, **options: Any) -> F:
    compiled: Any = numba.njit(cache=True, nogil=True, **options)(function)
    # numba stamps a cached kernel with its own file alone, though it takes in code and constants
    # from others. It has no public way to add to the stamp. With the JIT off, there is no cache.
    if compiled is not function:
        index = compiled._cache._cache_file
        # The version is compared before an old index is unpickled, whose types may be gone.
        index._version = index._version, kernel_digest(Path(function.__code__.co_filename))
    return cast(F, compiled)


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
