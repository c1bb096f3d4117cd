"""Keeps the fitted fuel curves of a study up to date, and leaves entered curves alone."""

import copy

from solver.fitting.apply import fit_into
from solver.loads.read import read_profiles
from solver.proposal.logs import Parse
from solver.proposal.marks import Fields, items, mark, marks, unmark

# What a fit reads. The other blocks of the study may be incomplete.
_NEEDED = ("profiles", "gensets", "modes", "load_sharing")


def plant_only(fields: Fields) -> Fields:
    """A copy of the loads, the plant and the kind of fuel."""
    fuel = fields["fuel"] if isinstance(fields.get("fuel"), dict) else {}
    kind = {key: fuel[key] for key in ("type", "energy_mj_per_kg") if key in fuel}
    return copy.deepcopy({key: fields[key] for key in _NEEDED if key in fields} | {"fuel": kind})


def fitted(fields: Fields) -> list[str]:
    """The dotted paths of the gensets whose curve came from the ship's fuel figures."""
    return [
        key
        for key, genset in items(fields, "gensets")
        if "fuel_curve" in genset
        and any(
            word in str(marks(fields).get(f"{key}.fuel_curve")) for word in ("fitted", "scaled")
        )
    ]


def refit(fields: Fields, parse: Parse, blank_too: bool) -> None:
    """Fit the fitted curves again. With `blank_too`, also those of gensets that have none."""
    trial, own = plant_only(fields), fitted(fields)
    if blank_too:
        own += [k for k, g in items(fields, "gensets") if not g.keys() & {"fuel_curve", "engine"}]
    if not own:
        return
    for key, genset in items(trial, "gensets"):
        if key in own:
            genset.pop("fuel_curve", None)
    study = parse(trial)
    fit_into(trial, study, read_profiles(study))
    for (key, genset), (_, new) in zip(
        items(fields, "gensets"), items(trial, "gensets"), strict=True
    ):
        if key not in own:
            continue
        genset.pop("fuel_curve", None)
        unmark(fields, f"{key}.fuel_curve")
        if "fuel_curve" in new:
            # The fit is per electrical kWh.
            genset.pop("generator_efficiency", None)
            genset |= {n: new[n] for n in ("fuel_curve", "generator_efficiency") if n in new}
            if said := marks(trial).get(f"{key}.fuel_curve"):
                mark(fields, f"{key}.fuel_curve", said)
