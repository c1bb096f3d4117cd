"""An item of a study in a few words, for when its fields are hidden."""

from components.views.form import Form, Path, is_number
from solver.study.batteries import UNLIMITED_C
from solver.words import figure


def _amount(form: Form, path: Path, unit: str) -> str:
    value = form.effective(path)
    return f"{figure(value)} {unit}" if is_number(value) else ""


def _joined(*parts: object) -> str:
    return " · ".join(str(part) for part in parts if part)


def genset(form: Form, path: Path) -> str:
    own = "own fuel curve" if form.given((*path, "fuel_curve")) is not None else ""
    own = "fitted fuel curve" if form.has_fitted_curve(path) else own
    return _joined(
        _amount(form, (*path, "rated_kw"), "kW"),
        own or form.given((*path, "engine")),
        form.given((*path, "section")),
        form.given((*path, "fuel")),
    )


def shaft(form: Form, path: Path) -> str:
    return _joined(
        " + ".join(map(str, form.items(*path, "main_engines"))),
        "/".join(form.machine_modes()[int(path[-1])]).upper(),
    )


def shore(form: Form, path: Path) -> str:
    limit, price = _amount(form, (*path, "max_kw"), "kW"), form.given((*path, "price_per_kwh"))
    each = f"{price:g} {form.currency}/kWh" if is_number(price) else ""
    return _joined(limit and f"up to {limit}", "hourly prices" if isinstance(price, dict) else each)


def fuel(form: Form, path: Path) -> str:
    price = _amount(form, (*path, "price_per_t"), f"{form.currency}/t")
    return _joined(form.effective((*path, "type")), price)


def battery(form: Form, path: Path) -> str:
    limited = form.effective((*path, "discharge_c")) != UNLIMITED_C
    return _joined(
        _amount(form, (*path, "cost_per_kwh"), f"{form.currency}/kWh"),
        _amount(form, (*path, "discharge_c"), "C") if limited else "",
        _amount(form, (*path, "cycle_life"), "cycles"),
    )
