"""What the reader is told about a fitted curve."""

from solver.fitting.fit import Fit, Fitted
from solver.logfiles.notes import joined, listed
from solver.study.gensets import FuelCurve
from solver.words import figure


def curve_text(curve: FuelCurve) -> str:
    if curve.sfoc_g_kwh:
        points = [f"{figure(sfoc, 4)} at {load:g}%" for load, sfoc in curve.sfoc_g_kwh.items()]
        return f"an SFOC in g/kWh of {joined(points)}"
    return f"{curve.idle_kg_h or 0:g} kg/h + {curve.slope_kg_kwh:g} kg/kWh"


def described(fitted: Fitted, place: int) -> str:
    """Where a genset's curve comes from, its error, and the loads that it was not seen at."""
    fit = fitted.fits[place]
    text = _origin(fitted, fit)
    if fit.method == "rejected":
        return text
    if fit.method in ("fitted", "one_load", "sister") and fit.factor != 1:
        text += f" It is multiplied by {fit.factor:.3f} to match the total, which includes starts."
    if fit.held_out_error is not None:
        error = figure(100 * fit.held_out_error, 2)
        text += f" On parts of the log left out of the fit, the mean error is {error}%."
    ranges = fitted.evidence.unreached_percent(place)
    if ranges and fit.source and fit.source.logged:
        loads = joined([f"{low:g} to {high:g}%" for low, high in ranges])
        text += f" The log never reached {loads} load, so the curve is an estimate there."
    return text


def _origin(fitted: Fitted, fit: Fit) -> str:
    name, others = fit.genset.name, joined(list(fit.others))
    meter = listed(fit.source.columns) if fit.source else "the ship's fuel records"
    all_run = len(fitted.fits) > 1 and any(not load.logged_kw for load in fitted.evidence.loads)
    match fit.method:
        case "fitted":
            text = f"The fuel curve of {name} is fitted to {meter}."
            if others:
                text += f" It is shared with {others}, since the meter cannot tell them apart."
        case "one_load":
            shape = f"that of {others}" if others else "the curve that it had"
            text = (
                f"The log shows too narrow a range of loads for {name} alone, so its fuel curve "
                f"has the shape of {shape}, with its level fitted to {meter}."
            )
        case "sister":
            text = (
                f"The log has too little metered running of {name}, so it has the fitted fuel "
                f"curve of {others}, which has the same rating."
            )
        case "not_metered":
            text = (
                f"The log has too little metered running of {name}, so its fuel curve is scaled "
                f"by {fit.factor:.3f}, as the fitted curves of the other gensets are."
            )
        case "total":
            text = (
                f"The fuel curve of {name} is scaled by {fit.factor:.3f} to match {meter}. "
                "Only its level is fitted, not its shape."
            )
        case "rejected":
            text = f"The fuel curve of {name} cannot be fitted to {meter}: {fit.objection}."
    if all_run and not (fit.source and fit.source.logged) and fit.method in ("total", "rejected"):
        text += (
            " The log does not say which gensets ran, so all are taken to run. "
            "If fewer ran, the true curve is higher."
        )
    return text
