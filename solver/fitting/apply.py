"""Writes fitted fuel curves into a study's fields."""

from collections.abc import Sequence
from typing import Any

from solver.fitting.evidence import has_fuel
from solver.fitting.fit import fit_curves
from solver.fitting.sentences import described
from solver.loads.profile import LoadProfile
from solver.study.model import Study


def fit_into(fields: dict[str, Any], study: Study, loads: Sequence[LoadProfile]) -> bool:
    """Give each genset of `fields` its fitted curve. False if the logs give none.

    `study` is parsed from `fields`, and `loads` are its profiles. A genset whose fitted curve
    cannot be true keeps its own, and a run warns of it.
    """
    if not has_fuel(study, loads) or not (fitted := fit_curves(study, loads)).usable:
        return False
    gensets, assumed = list(fields["gensets"]), dict(fields.get("assumed") or {})
    for i, fit in enumerate(fitted.fits):
        if fit.method == "rejected":
            continue
        # What a library engine gave beside its curve, such as the rating, must stay.
        filled = fit.genset.model_dump(exclude_defaults=True, exclude={"section"})
        given = {k: v for k, v in gensets[i].items() if k != "engine" and v is not None}
        curve = fit.genset.fuel_curve.model_dump(exclude_none=True)
        if table := curve.get("sfoc_g_kwh"):
            curve["sfoc_g_kwh"] = {int(p) if p % 1 == 0 else p: v for p, v in table.items()}
        gensets[i] = given | filled | given | {"fuel_curve": curve, "generator_efficiency": 1}
        assumed[f"gensets.{i}.fuel_curve"] = described(fitted, i)
    fields.update(gensets=gensets, assumed=assumed)
    return True
