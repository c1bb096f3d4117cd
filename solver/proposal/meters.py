"""Sets aside a fuel meter that cannot be the gensets', such as the main engine's."""

import numpy as np

from solver.logfiles.notes import listed
from solver.proposal.logs import Logged
from solver.proposal.marks import Fields, mark
from solver.words import figure

# About five times what a loaded genset burns on gas oil, and twice that on methanol.
_MAX_KG_KWH = 1.0


def set_aside_foreign(fields: Fields, key: str, profile: Fields, logged: Logged) -> None:
    """Only for a single meter that the reader chose. `key` is the profile's dotted path."""
    read, load = profile.get("read") or {}, logged.load
    if len(load.meters) != 1 or read.keys() & {"fuel_columns", "fuel_unit"}:
        return
    meter = load.meters[0]
    # At a low load, a genset's own fuel per kWh is high too.
    at = ~np.isnan(meter.kg_h) & (load.load_kw > 0.3 * logged.peak_kw)
    if at.any() and (kg_kwh := meter.kg_h[at].sum() / load.load_kw[at].sum()) > _MAX_KG_KWH:
        profile["read"] = read | {"fuel_columns": False}
        said = (
            f"{listed(meter.columns)} shows {figure(1000 * kg_kwh)} g/kWh, too much for gensets. "
            "It is assumed to meter something else, and is not used. If the gensets have a meter, "
            "choose it as the fuel column."
        )
        mark(fields, f"{key}.read.fuel_columns", said)
