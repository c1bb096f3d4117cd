"""Large arrays that each thread uses again. Fresh memory would cost a quarter of a pass."""

import threading

import numpy as np

_own = threading.local()


def reused(name: str, size: int, dtype: type) -> np.ndarray:
    """Its contents are arbitrary, and last until this thread asks for the same name again."""
    if len(getattr(_own, name, ())) < size:
        setattr(_own, name, np.empty(size, dtype=dtype))
    return getattr(_own, name)[:size]
