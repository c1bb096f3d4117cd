"""One field of the study as a control, with its unit, help, mark and error."""

from typing import Any

from pydantic.fields import FieldInfo

from components.forms import typed
from components.ui.parts import Node, own
from components.views import choices
from components.views.choices import Option
from components.views.form import Form, Path
from components.views.shapes import Shape, extra
from solver.study.batteries import UNLIMITED_C

# Longer than this, a choice or a list goes under its label and not beside it.
_FITS_BESIDE = 13


def control(form: Form, path: Path, info: FieldInfo, shape: Shape, **changes: Any) -> Node:
    """`changes` replace any of the Field's properties (see assets/study-fields.js)."""
    share = extra(info, "unit") == "share"
    unit = "%" if share else (extra(info, "unit") or "").replace("{currency}", form.currency)
    props: dict[str, Any] = {
        "path": list(path),
        "label": info.title or choices.label(path[-1]),
        "help": info.description,
        "unit": unit,
        "mark": form.mark(path),
        "action": "choose_mode" if path[-1] == "mode" else "type",
        "look": "",
    }
    given = form.given(path)
    # The value that is used while the field is blank.
    fallback = form.effective(path) if given is None else None
    if fallback is None and not info.is_required():
        fallback = info.default
    options = changes.pop("options", None) or _options(form, path, shape)
    kind = shape.kind
    if kind == "switch":
        kind = "yaml"
        props |= _switch(given, fallback)
    elif kind == "names" and options is not None:
        kind = "yaml"
        props |= _ticks(given, fallback, options)
    elif options is not None:
        kind = "text" if all(isinstance(value, str) for value in shape.values) else "yaml"
        props |= _select(path, changes.get("value", given), fallback, options, info.is_required())
    elif kind in ("table", "tariff"):
        cells = typed.rows(given or fallback, share, "clock" if kind == "tariff" else "number")
        props |= _table(path, cells, f"{props['label']} ({unit})")
    else:
        props |= _text(form, path, kind, share, fallback, info.is_required())
    props["reads"] = {"kind": kind, "share": share, "unit": unit}
    props |= changes
    why = typed.complaint(given, kind, share, unit, str(path[-1]))
    props["error"] = form.claim(path, props["label"], instead=why)
    form.controls.append(form.places[-1])
    return own("Field", key=str(path[-1]), **props)


def _options(form: Form, path: Path, shape: Shape) -> list[Option] | None:
    if shape.values:
        return [(str(value), choices.label(value)) for value in shape.values]
    return choices.options(form, path) if shape.kind in ("text", "names") else None


def _text(
    form: Form, path: Path, kind: str, share: bool, fallback: Any, required: bool
) -> dict[str, Any]:
    name = str(path[-1])
    if isinstance(fallback, float) and kind == "number":
        fallback = float(f"{fallback:.6g}")
    placeholder = typed.write(fallback, kind, share, name).replace("%", "")
    if name.endswith("charge_c") and fallback == UNLIMITED_C:
        placeholder = "No limit"
    elif name == "capacity_kwh" and form.given((*path[:-1], "power_kw")):
        placeholder = "From the power"
    elif not placeholder and not required:
        placeholder = choices.BLANKS.get(
            name, "No limit" if name.startswith(("max_", "ramp_")) else "None"
        )
    value = typed.write(form.given(path), kind, share, name)
    short = kind in ("number", "text", "clock", "sweep", "pairs")
    return {
        "control": "text",
        "look": kind if short else "wide",
        "value": value,
        "placeholder": placeholder,
        "options": choices.hints(form, path),
        "late": name == "name",
    }


def _select(
    path: Path, given: Any, fallback: Any, options: list[Option], required: bool
) -> dict[str, Any]:
    value = str(next((v for v in (given, fallback) if v is not None), ""))
    if value and all(option[0] != value for option in options):
        options = [(value, value), *options]
    if fallback is None and not (required and value) and all(option[0] for option in options):
        blank = "Choose" if required else choices.BLANKS.get(str(path[-1]), "None")
        options = [("", blank), *options]
    longest = max((len(option[1]) for option in options if len(option) < 3), default=0)
    return {
        "control": "select",
        "look": "wide" if longest > _FITS_BESIDE else "",
        "value": value,
        "options": options,
    }


def _switch(given: Any, fallback: Any) -> dict[str, Any]:
    value = fallback if given is None else given
    return {
        "control": "switch",
        "look": "switch",
        "value": bool(value),
        "on": "true",
        "off": "false",
    }


def _ticks(given: Any, fallback: Any, options: list[Option]) -> dict[str, Any]:
    value = fallback if given is None else given
    known = [option[0] for option in options]
    ticked = known if value is None else value if isinstance(value, list | tuple) else [value]
    unknown = [(str(name), str(name)) for name in ticked if str(name) not in known]
    return {
        "control": "ticks",
        "look": "wide",
        "value": [str(name) for name in ticked],
        "options": options + unknown,
        "all_is_blank": fallback is None and not unknown,
    }


def _table(path: Path, cells: list[tuple[str, str]], heading: str) -> dict[str, Any]:
    return {
        "control": "table",
        "look": "wide",
        "value": cells,
        "columns": [choices.TABLE_KEYS.get(str(path[-1]), "At"), heading.replace(" table", "")],
    }
