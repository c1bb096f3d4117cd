"""Arrays in Plotly's binary format."""

import base64

import numpy as np
from numpy.typing import ArrayLike


def packed(values: ArrayLike, dtype: str = "f4") -> dict[str, str]:
    """An array in Plotly's binary form: a quarter of the size of JSON, and quicker to read."""
    data = np.ascontiguousarray(values, dtype=f"<{dtype}")
    shape = {"shape": ", ".join(map(str, data.shape))} if data.ndim > 1 else {}
    return {"dtype": dtype, "bdata": base64.b64encode(data.tobytes()).decode(), **shape}
