"""Keeps the fitted fuel curves of a study up to date, and leaves entered curves alone."""

import copy
from typing import Any

from pydantic import ValidationError

from solver.fitting.apply import fit_into
from solver.fitting.evidence import has_fuel
from solver.fitting.sentences import curve_text
from solver.loads.read import read_profiles
from solver.proposal.logs import Parse
from solver.proposal.marks import Fields, items, mark, marks, unmark
from solver.study.gensets import FuelCurve
from solver.study.plants import TODAY, absent, with_plant

# What a fit reads. The other blocks of the study may be incomplete.
_NEEDED = (
    *("profiles", "gensets", "main_engines", "shafts"),
    *("fuels", "shores", "modes", "load_sharing"),
)
# The fit is tried again when a rating changes. Results name the library's curve instead.
_NOT_FITTED = "The fuel figures of the log give no plausible curve for this genset."


def plant_only(fields: Fields) -> Fields:
    """A copy of the loads, the plant and the kind of fuel."""
    fuel = fields["fuel"] if isinstance(fields.get("fuel"), dict) else {}
    kind = {key: fuel[key] for key in ("type", "energy_mj_per_kg") if key in fuel}
    return copy.deepcopy({key: fields[key] for key in _NEEDED if key in fields} | {"fuel": kind})


def fitted(fields: Fields) -> list[str]:
    """The dotted paths of the gensets whose curve is still the one that was fitted."""
    return [
        key
        for key, genset in items(fields, "gensets")
        if genset.get("generator_efficiency") in (None, 1)
        and (ending := _ending(genset.get("fuel_curve")))
        and str(marks(fields).get(f"{key}.fuel_curve")).endswith(ending)
    ]


def refit(fields: Fields, parse: Parse, blank_too: bool) -> None:
    """Fit the fitted curves again. With `blank_too`, also those of gensets that have none."""
    own = fitted(fields) + [
        key
        for key, genset in items(fields, "gensets")
        if not genset.keys() & {"fuel_curve", "engine", "generator_efficiency"}
        and (blank_too or marks(fields).get(f"{key}.fuel_curve") == _NOT_FITTED)
    ]
    if not own:
        return
    trial = plant_only(fields)
    for key, genset in items(trial, "gensets"):
        if key in own:
            genset.pop("fuel_curve", None)
    # The log shows today's gensets only.
    study = with_plant(whole := parse(trial))
    places = [
        i for i, genset in enumerate(whole.gensets) if genset.name not in absent(whole, TODAY)
    ]
    trial["gensets"] = [trial["gensets"][i] for i in places]
    loads = read_profiles(study)
    fit_into(trial, study, loads)
    new = {f"gensets.{i}": one for i, one in zip(places, items(trial, "gensets"), strict=False)}
    for key, genset in items(fields, "gensets"):
        if key not in own or key not in new:
            continue
        if curve := new[key][1].get("fuel_curve"):
            genset["fuel_curve"] = curve
            said = marks(trial)[f"{new[key][0]}.fuel_curve"]
            mark(fields, f"{key}.fuel_curve", said + _ending(curve))
            continue
        genset.pop("fuel_curve", None)
        unmark(fields, f"{key}.fuel_curve")
        if has_fuel(study, loads):
            mark(fields, f"{key}.fuel_curve", _NOT_FITTED)


def _ending(curve: Any) -> str:
    """The curve in words. It ends the curve's sentence, so that an edit can be noticed."""
    try:
        return f" The curve is {curve_text(FuelCurve.model_validate(curve))}."
    except ValidationError:
        return ""
