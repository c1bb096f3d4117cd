"""A fuel curve for each genset, from whatever the logs say of its fuel."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from solver.fitting import shapes
from solver.fitting.curves import as_points, fitted_genset, objection
from solver.fitting.evidence import Evidence, Source
from solver.fitting.regression import mean_error
from solver.fitting.shapes import Shape
from solver.loads.profile import LoadProfile
from solver.study.gensets import Genset
from solver.study.model import Study

Method = Literal["fitted", "one_load", "sister", "not_metered", "total", "rejected"]

# Starts burn fuel that no curve holds. Beyond the first share, the curves are raised to match;
# beyond the second, something else is wrong.
_CLOSE, _FAR = 0.015, 0.1


@dataclass(frozen=True, eq=False)
class Fit:
    method: Method
    # The study's genset, with the fitted curve unless that is rejected.
    genset: Genset
    source: Source | None = None
    held_out_error: float | None = None
    # The gensets that share the curve, or the one that lent it.
    others: tuple[str, ...] = ()
    # What the curve was multiplied by to match a total.
    factor: float = 1.0
    objection: str = ""


@dataclass(frozen=True, eq=False)
class Fitted:
    evidence: Evidence
    # One for each genset.
    fits: list[Fit]

    @property
    def usable(self) -> bool:
        return any(fit.method != "rejected" for fit in self.fits)


def fit_curves(study: Study, loads: Sequence[LoadProfile]) -> Fitted:
    evidence = Evidence(study, loads)
    fits: dict[int, Fit] = {}
    # A genset's own meter comes first, and of those, one that shows a range of loads.
    sources = [source for source in evidence.sources if source.logged]
    for source in sorted(sources, key=_order):
        _fit_source(evidence, source, fits)
    if not any(fit.method != "rejected" for fit in fits.values()):
        return Fitted(evidence, _scaled_to_total(evidence, fits))
    ratio = _ratio_to_study(evidence, fits)
    for g, genset in enumerate(study.gensets):
        if g not in fits:
            if sister := _sister(genset, fits):
                curve = as_points(sister.genset)
                made = fitted_genset(genset, curve, like=sister.genset)
                fits[g] = Fit("sister", made, others=(sister.genset.name,))
            else:
                made = fitted_genset(genset, ratio * as_points(genset), like=genset)
                fits[g] = Fit("not_metered", made, factor=ratio)
    return Fitted(evidence, _matched(evidence, [fits[g] for g in range(len(fits))]))


def _order(source: Source) -> tuple[int, bool]:
    return len(source.gensets), shapes.at_one_load(source.periods, source.gensets)


def _sister(genset: Genset, fits: dict[int, Fit]) -> Fit | None:
    alike = [f for f in fits.values() if f.method == "fitted"]
    alike = [f for f in alike if f.genset.rated_kw == genset.rated_kw]
    return max(alike, key=lambda f: f.source.periods.hours.sum() if f.source else 0, default=None)


def _fit_source(evidence: Evidence, source: Source, fits: dict[int, Fit]) -> None:
    study, periods = evidence.study, source.periods
    settled = {g for g, fit in fits.items() if fit.method != "rejected"}
    ran = [g for g in source.gensets if g not in settled and shapes.has_run(periods, g)]
    if not ran:
        return
    lenders = [fits[g] if g in settled else _sister(s, fits) for g, s in enumerate(study.gensets)]
    known = [f.genset if f else own for f, own in zip(lenders, study.gensets, strict=True)]
    solved = shapes.best_shapes(periods, ran, evidence.rated_kw, np.array([*map(as_points, known)]))
    error = mean_error(periods, solved.regression.held_out_kg_h)
    found: dict[int, Fit] = {}
    for shape in solved.shapes:
        for g in shape.gensets:
            genset, lender = study.gensets[g], lenders[g]
            if why := objection(study, genset, solved.curves[g], error):
                found[g] = Fit("rejected", genset, source, error, objection=why)
            elif shape.form in ("line", "parabola", "table"):
                others = tuple(study.gensets[i].name for i in shape.gensets if i != g)
                made = fitted_genset(genset, solved.curves[g], bends=shape.bends)
                found[g] = Fit("fitted", made, source, error, others)
            else:
                made = fitted_genset(genset, solved.curves[g], like=known[g])
                others = (lender.genset.name,) if lender else ()
                found[g] = Fit("one_load", made, source, error, others)
    # The curves of one meter hold only together.
    if bad := next((fit for fit in found.values() if fit.objection), None):
        found = {g: replace(bad, genset=study.gensets[g]) for g in found}
    fits.update(found)


def _ratio_to_study(evidence: Evidence, fits: dict[int, Fit]) -> float:
    """The fitted gensets' fuel, over what the study's curves give for the same running."""
    own = fitted = 0.0
    for g, fit in fits.items():
        if fit.source and fit.method != "rejected":
            hours = fit.source.periods.hours @ fit.source.periods.shares[:, g]
            own += float(hours @ as_points(evidence.study.gensets[g]))
            fitted += float(hours @ as_points(fit.genset))
    return fitted / own


def _scaled_to_total(evidence: Evidence, rejected: dict[int, Fit]) -> list[Fit]:
    study = evidence.study
    loads = [load for load in evidence.loads if not (rejected and load.logged_kw and load.meters)]
    compared = evidence.compare(study.gensets, loads)
    source = next((s for s in evidence.sources if len(s.periods) and not s.logged), None)
    why, factor, error = "the meter has too few readings while the genset runs", 1.0, None
    if compared:
        factor = compared.metered_t / compared.modelled_t
        given = np.array([*map(as_points, study.gensets)])
        if source:
            ran = tuple(g for g in source.gensets if source.periods.running(g).any())
            solved = shapes.solve(source.periods, [Shape(ran, "scaled")], given)
            error = mean_error(source.periods, solved.regression.held_out_kg_h)
        pairs = zip(study.gensets, factor * given, strict=True)
        why = next(filter(None, (objection(study, *pair, None) for pair in pairs)), "")
    if why:
        return [
            rejected.get(g) or Fit("rejected", genset, source, objection=why)
            for g, genset in enumerate(study.gensets)
        ]
    return [Fit("total", _times(g, factor), source, error, factor=factor) for g in study.gensets]


def _times(genset: Genset, factor: float) -> Genset:
    return fitted_genset(genset, factor * as_points(genset), like=genset)


def _matched(evidence: Evidence, fits: list[Fit]) -> list[Fit]:
    loads = [load for load in evidence.loads if load.meters and load.logged_kw]
    compared = evidence.compare([fit.genset for fit in fits], loads)
    if compared is None or any(fit.method == "rejected" for fit in fits):
        return fits
    off = compared.modelled_t / compared.metered_t - 1
    if not _CLOSE < abs(off) < _FAR:
        return fits
    factor = float((1 + np.clip(off, -_CLOSE, _CLOSE)) / (1 + off))
    return [replace(f, genset=_times(f.genset, factor), factor=f.factor * factor) for f in fits]
