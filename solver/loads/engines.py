"""What a log says of each of the study's gensets: its power, when it ran, and its fuel."""

import numpy as np

from solver.arrays import Bools, Floats
from solver.loads.genset_columns import match_names
from solver.loads.profile import FuelMeter
from solver.loads.resample import known_mean, mostly_on
from solver.loads.steps import EvenSteps
from solver.logfiles.engines import running
from solver.logfiles.engines.columns import PLANT
from solver.logfiles.engines.meters import Meter
from solver.logfiles.log import Log
from solver.logfiles.notes import listed
from solver.study.model import Study
from solver.study.profiles import Profile

# Typical values at 15 °C, and for LNG as a liquid. Any other fuel is taken as gas oil.
_KG_L = {"mgo": 0.85, "mdo": 0.89, "hfo": 0.98, "lng": 0.45, "methanol": 0.79}


def logged_engines(
    study: Study,
    profile: Profile,
    log: Log,
    steps: EvenSteps,
    gensets: dict[str, str],
    warnings: list[str],
) -> tuple[dict[str, Floats], dict[str, Bools], tuple[FuelMeter, ...]]:
    """`gensets` has the genset of each power column. Gives the fields of a `LoadProfile`."""
    if not study.gensets:
        return {}, {}, ()
    on = log.engines.on
    if len(study.gensets) == 1 and not on and PLANT in log.engines.meters and not study.shafts:
        on = {PLANT: _burning(log)}
    kw = {engine: np.nan_to_num(log.column_kw(engine)) for engine in gensets}
    # With a shaft machine, the gensets' power need not add up to the load.
    whole = not any(shaft.shaft_machine for shaft in study.shafts)
    if whole and not gensets and on and (len(study.gensets) == 1 or len(on) > 1 > len(log.gensets)):
        gensets, kw = _shared_by_rating(study, log, on, warnings)
    meters: list[tuple[str | None, Meter]] = []
    own = {engine: meter for engine, meter in log.engines.meters.items() if engine != PLANT}
    if own.keys() <= gensets.keys():
        meters = [(gensets.get(engine), meter) for engine, meter in log.engines.meters.items()]
    elif _covers_load(log, own) and len({meter.volume for meter in own.values()}) == 1:
        meters = [(None, _added(list(own.values())))]
    else:
        names = listed(name for meter in own.values() for name in meter.columns)
        warnings.append(f"The fuel in {names} cannot be matched to the gensets, so it is not used.")
    if study.shafts:
        meters = _without_totals(meters, profile, warnings)
    elif meters and profile.fuel_used_t:
        warnings.append("The log has a fuel meter, so the given total of fuel is not used.")
    return (
        {gensets[engine]: steps.mean(values) for engine, values in kw.items()},
        {gensets[e]: mostly_on(steps.mean, on[e], kw[e]) for e in gensets if e in on},
        tuple(_in_kg(study, profile, steps, genset, meter) for genset, meter in meters),
    )


def _without_totals(
    meters: list[tuple[str | None, Meter]], profile: Profile, warnings: list[str]
) -> list[tuple[str | None, Meter]]:
    """On a ship with shafts, a total may include the fuel of the main engines."""
    totals = [listed(meter.columns) for genset, meter in meters if genset is None]
    for total in totals + ["`fuel_used_t`"] * bool(profile.fuel_used_t):
        warnings.append(
            f"The fuel in {total} is not used for the fuel curves. On a ship with main engines, "
            "that needs a meter and a column of power for each genset."
        )
    return [(genset, meter) for genset, meter in meters if genset is not None]


def _burning(log: Log) -> Bools:
    """When the only genset runs. The load alone does not tell, since it may come from shore."""
    per_h, nowhere = log.engines.meters[PLANT].per_h, np.zeros(len(log.load_kw), dtype=bool)
    threshold = running.idle_threshold(per_h, None, nowhere) or 0.0
    on = np.where(np.isnan(per_h), log.load_kw > 0, per_h > threshold)
    return running.settled(on, nowhere, running.Steps(log.held.spans_s))


def _shared_by_rating(
    study: Study, log: Log, on: dict[str, Bools], warnings: list[str]
) -> tuple[dict[str, str], dict[str, Floats]]:
    """For a log that tells which gensets ran, but has only their total power."""
    rated_kw = {genset.name: genset.rated_kw for genset in study.gensets}
    if len(on) == len(rated_kw) == 1:
        gensets = dict(zip(on, rated_kw, strict=True))
    elif len(gensets := match_names(list(on), list(rated_kw), {})) < len(rated_kw):
        return {}, {}
    online_kw = {engine: rated_kw[genset] * on[engine] for engine, genset in gensets.items()}
    share = np.maximum(log.load_kw, 0) / np.maximum(np.sum(list(online_kw.values()), axis=0), 1e-9)
    if len(gensets) > 1:
        warnings.append(
            "The log tells which gensets ran, but not the power of each. "
            "They are taken to share the load in proportion to their ratings."
        )
    return gensets, {engine: kw * share for engine, kw in online_kw.items()}


def _covers_load(log: Log, own: dict[str, Meter]) -> bool:
    """Whether these engines' meters together are the meter of the whole load."""
    if not own.keys() >= {*log.gensets, *log.engines.on}:
        return False
    return log.gensets == log.names[: log.loads] or (len(own) > 1 and not log.gensets)


def _added(meters: list[Meter]) -> Meter:
    columns = tuple(name for meter in meters for name in meter.columns)
    per_h = np.sum([meter.per_h for meter in meters], axis=0)
    return Meter(columns, per_h, meters[0].volume, any(meter.counter for meter in meters))


def _in_kg(
    study: Study, profile: Profile, steps: EvenSteps, genset: str | None, meter: Meter
) -> FuelMeter:
    given_kg_l = profile.read.fuel_density_kg_l
    named = next((own.fuel for own in study.gensets if own.name == genset), None)
    fuel = study.all_fuels[study.fuel_place(named)]
    kg_l = given_kg_l or _KG_L.get(fuel.type.casefold(), _KG_L["mgo"])
    kg_h = known_mean(steps.mean, meter.per_h) * (kg_l if meter.volume else 1.0)
    assumed_kg_l = kg_l if meter.volume and not given_kg_l else None
    return FuelMeter(genset, meter.columns, kg_h, meter.counter, assumed_kg_l)
