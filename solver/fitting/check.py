"""The study's own curves against the ship's fuel meters, for a result."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from solver.fitting.curves import as_points
from solver.fitting.evidence import has_fuel
from solver.fitting.fit import Fitted, fit_curves
from solver.fitting.regression import mean_error
from solver.fitting.sentences import curve_text, described
from solver.loads.profile import LoadProfile
from solver.results.summary import FuelMeterCheck, MeteredGenset
from solver.study.model import Study
from solver.words import figure

TOLERANCE = 0.02
_NOTABLY_MISSING = 0.05


@dataclass(frozen=True, eq=False)
class Checked:
    fitted: Fitted | None = None
    record: FuelMeterCheck | None = None
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Inputs:
    """Equal where the check is: a run asks again for each result that it shows on the way."""

    loads: tuple[LoadProfile, ...]
    fields: str
    study: Study = field(compare=False)


def check_fuel(study: Study, loads: Sequence[LoadProfile]) -> Checked:
    if not has_fuel(study, loads):
        return Checked()
    fields = study.model_dump_json(
        include={"gensets", "shafts", "profiles", "modes", "fuel", "fuels"}
    )
    return _check(_Inputs(tuple(loads), fields, study))


@lru_cache(maxsize=1)
def _check(inputs: _Inputs) -> Checked:
    study, fitted = inputs.study, fit_curves(inputs.study, inputs.loads)
    evidence = fitted.evidence
    assumptions = [
        f"The metered fuel weighs {kg_l:g} kg/l. Give its density to replace this."
        for kg_l in {m.assumed_kg_l for load in evidence.loads for m in load.meters}
        if kg_l
    ]
    compared = evidence.compare(study.gensets, evidence.loads)
    if compared is None:
        return Checked()
    own = np.array([*map(as_points, study.gensets)])
    gensets = [
        MeteredGenset(
            name=fit.genset.name,
            columns=list(fit.source.columns) if fit.source else [],
            error=mean_error(fit.source.periods, fit.source.periods.flow_kg_h(own))
            if fit.source
            else None,
            held_out_error=fit.held_out_error,
            unreached_percent=evidence.unreached_percent(i),
            fitted_curve=None
            if fit.method == "rejected"
            else fit.genset.fuel_curve.model_dump(mode="json", exclude_none=True),
            note=described(fitted, i),
        )
        for i, fit in enumerate(fitted.fits)
    ]
    record = FuelMeterCheck(
        profiles=[load.name for load in evidence.loads],
        metered_t_per_year=compared.metered_t,
        modelled_t_per_year=compared.modelled_t,
        missing_share=compared.missing_share,
        gensets=gensets,
    )
    return Checked(fitted, record, _warnings(fitted, record, len(inputs.loads)), assumptions)


def _warnings(fitted: Fitted, record: FuelMeterCheck, profiles: int) -> list[str]:
    pairs = zip(fitted.fits, record.gensets, strict=True)
    notes = {fit.source: genset.note for fit, genset in pairs if fit.objection}
    warnings = [text for source, text in notes.items() if source or len(notes) == 1]
    if record.missing_share > _NOTABLY_MISSING:
        warnings.append(
            f"For {record.missing_share:.0%} of the fuel, the meters have no reading or a faulty "
            "one. The metered total is estimated there."
        )
    off = record.modelled_t_per_year / record.metered_t_per_year - 1
    if abs(off) <= TOLERANCE:
        return warnings
    where = " in the profiles that have a meter" * (len(record.profiles) < profiles)
    text = (
        f"With this study's fuel curves, “As operated” burns "
        f"{figure(record.modelled_t_per_year)} t a year{where}, "
        f"{figure(100 * abs(off), 2)}% {'more' if off > 0 else 'less'} than the "
        f"{figure(record.metered_t_per_year)} t metered."
    )
    own = fitted.evidence.study.gensets
    if len(own) > 1 and not all(load.logged_kw for load in fitted.evidence.loads):
        text += " The log does not say which gensets ran, so all are taken to run."
    names: dict[str, list[str]] = {}
    for fit, genset in zip(fitted.fits, own, strict=True):
        if not np.allclose(as_points(fit.genset), as_points(genset), rtol=0.003):
            names.setdefault(curve_text(fit.genset.fuel_curve), []).append(genset.name)
    changed = [f"{', '.join(alike)}: {curve}" for curve, alike in names.items()]
    if changed:
        text += (
            " To fit the curves to the meter, make a new study from the log. Or enter "
            f"them here, with a generator efficiency of 100%. {'. '.join(changed)}."
        )
    return [text, *warnings]
