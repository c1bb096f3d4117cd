"""A control for each setting that the log reader detects, showing the value in use."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, get_args

import dash_mantine_components as dmc
from dash import html

from components.forms import typed
from components.ui.parts import Node
from components.views.form import is_number
from components.views.fuel_columns import fuel_lines
from components.views.importing import ENCODINGS, column_gensets, column_sections
from components.views.types import Notes, Reading
from solver.study.reading import FuelUnit, ReadOptions, ShaftUnit

CONTROL = "import-control"
GROUPS = "import-groups"
NONE = "(none)"
STOPPED = "(stopped)"

_GAPS = {"leave_out": "Leave out", "hold": "Hold the last reading", "interpolate": "Interpolate"}
OPTIONS: dict[str, dict[str, str]] = {
    "unit": {
        **{unit: unit for unit in ("W", "kW", "MW")},
        "PS": "PS (metric horsepower)",
        "hp": "hp (imperial horsepower)",
        "%": "% of a rating",
        **{unit: f"{unit} (energy)" for unit in ("Wh", "kWh", "MWh")},
    },
    "energy": {
        "following": "Until the next time",
        "preceding": "Since the time before",
        "counter": "A running total",
    },
    "time_format": {
        "iso": "Year first",
        "day_first": "Day first",
        "month_first": "Month first",
        "excel": "Excel serial days",
        "epoch_s": "Epoch seconds",
        "epoch_ms": "Epoch milliseconds",
        **{u: f"Elapsed {u}" for u in ("milliseconds", "seconds", "minutes", "hours", "days")},
        "durations": "How long each row lasts",
        "none": "No times: even steps",
    },
    "clock_jumps": {"clock": "The clock was reset", "real": "The times are correct"},
    "gaps": _GAPS,
    "short_gaps": _GAPS,
    "blanks": {"zero": "Switched off", "hold": "Unchanged", "missing": "Missing"},
    "spikes": {"keep": "Keep", "remove": "Remove"},
    "stuck": {"keep": "Keep", "leave_out": "Treat as missing"},
    "negative": {
        "regeneration": "Regeneration",
        "zero": "A fault: set to zero",
        "missing": "A fault: missing",
        "flip": "Reverse the sign",
    },
    "shaft_negative": {"astern": "Running astern", "zero": "Windmilling: set to zero"},
    "separator": {
        name: name.capitalize() for name in ("comma", "semicolon", "tab", "bar", "space", "none")
    },
    "decimal": {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"},
    "encoding": {n: n for n in ENCODINGS},
    "fuel_unit": {u: u if "/" in u else f"{u} (a counter)" for u in get_args(FuelUnit)},
}
FUEL_LINES = {"fuel_columns": "Fuel meter", "fuel_return_columns": "Return line"}
_CLEANING = (
    *("gaps", "short_gaps", "long_gap_min", "clock_jumps", "negative", "spikes", "stuck"),
    *("blanks", "sentinels", "stopped_kw", "even_step_s"),
)


@dataclass(frozen=True)
class Plant:
    """The gensets, sections, files and shafts of the study that a control can offer."""

    gensets: Sequence[str] = ()
    sections: Sequence[str] = ()
    files: Sequence[str] = ()
    shafts: Sequence[str] = ()


@dataclass(frozen=True)
class Control:
    # A field of `ReadOptions`, or of the profile; "field:name" for one column's or shaft's.
    key: str
    title: str
    # Text, or a list of names where several can be picked.
    value: str | list[str]
    options: Mapping[str, str] | None = None
    help: str = ""
    chosen: bool = False


@dataclass
class _Builder:
    read: Mapping[str, Any]
    notes: Notes

    def in_use(self, key: str) -> Any:
        return self.read.get(key, self.notes.found.get(key))

    def option(self, key: str, names: Sequence[str] | None = None) -> Control:
        """`names` makes it a multiple selection."""
        info, value = ReadOptions.model_fields[key], self.in_use(key)
        extra: Any = info.json_schema_extra
        title = f"{info.title} ({extra['unit']})" if extra["unit"] else str(info.title)
        options = OPTIONS.get(key) if names is None else {name: name for name in names}
        shown = as_list(value) if names is not None else _text(value)
        return Control(key, title, shown, options, info.description or "", key in self.read)


def as_list(value: Any) -> list[str]:
    if isinstance(value, dict):
        return [name for names in value.values() for name in as_list(names)]
    return (
        [str(v) for v in value] if isinstance(value, list | tuple) else [str(value)] * bool(value)
    )


def _text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return "; ".join(map(_text, value)) or "none"
    return value if isinstance(value, str) else typed.write(value, "number")


def controls(
    choices: Mapping[str, Any], reading: Reading, plant: Plant
) -> dict[str, list[Control]]:
    """By group. `choices` holds the profile's columns and its `read`."""
    notes = reading.notes
    made = _Builder(choices.get("read") or {}, notes)
    untimed = made.in_use("time_format") == "none" or "step_s" in made.read
    untimed |= any("step_s" in problem.path for problem in reading.problems)
    long = made.in_use("signal_column") or NONE
    text = ["separator", "encoding"] if made.in_use("separator") or not notes.first_rows else []
    return {
        "Load": _load(choices, reading, plant, made),
        **({"Shafts": _shafts(choices, plant, made)} if plant.shafts else {}),
        "Fuel": _fuel(reading, made),
        "Time": [
            made.option("time", notes.columns),
            made.option("time_format"),
            *([made.option("step_s")] if untimed else []),
            made.option("crop_from_h"),
            made.option("crop_to_h"),
        ],
        "Gaps and faults": [made.option(key) for key in _CLEANING],
        "File": [
            *([made.option("sheet", notes.sheets)] if notes.sheets or "sheet" in made.read else []),
            *(made.option(key) for key in ("header_row", "decimal", *text)),
            Control(
                "signal_column",
                "Signal column",
                str(long),
                _names([NONE, *notes.columns]),
                "For rows of time, signal and value.",
                "signal_column" in made.read,
            ),
            made.option("more_files", plant.files),
        ],
    }


def _names(names: Sequence[str]) -> dict[str, str]:
    return {name: name for name in names}


def _load(
    choices: Mapping[str, Any], reading: Reading, plant: Plant, made: _Builder
) -> list[Control]:
    notes, given = reading.notes, choices.get("load")
    load = as_list(given or notes.found.get("load"))
    signals = _names(notes.signals)
    found = [Control("load", "Load columns", load, signals, "Several are summed.", bool(given))]
    if plant.shafts or choices.get("load_kw") is not None:
        title, text = "Or a constant electrical load (kW)", "For a log that has only the shafts."
        found.append(Control("load_kw", title, _text(choices.get("load_kw")), help=text))
    found.append(made.option("unit"))
    unit = made.in_use("unit")
    if unit == "%":
        rated = made.in_use("rated_kw")
        for name in load:
            value = rated.get(name) if isinstance(rated, dict) else rated
            found.append(Control(f"rated_kw:{name}", f"100% of {name} (kW)", _text(value)))
    if "energy" in notes.found:
        found.append(made.option("energy"))
    if len(plant.sections) > 1 and len(load) > 1:
        chosen = (
            {s: as_list(names) for s, names in given.items()} if isinstance(given, dict) else {}
        )
        found += [
            Control(f"section:{name}", f"Section of {name}", section, _names(plant.sections))
            for name, section in column_sections(load, plant.sections, chosen).items()
        ]
    if (log := reading.whole) and len(log.gensets) > 1 and plant.gensets:
        matched = column_gensets(log, plant.gensets, made.read.get("gensets", {}))
        found += [
            Control(f"gensets:{c}", f"Genset of {c}", genset, _names(plant.gensets))
            for c, genset in matched.items()
        ]
    mode = str(choices.get("mode_column") or NONE)
    others = _names([NONE, *(name for name in signals if name not in load)])
    return [*found, Control("mode_column", "Mode column", mode, others)]


def _shafts(choices: Mapping[str, Any], plant: Plant, made: _Builder) -> list[Control]:
    notes, given = made.notes, choices.get("shaft_load")
    used = dict(notes.found.get("shaft_load", {})) | (given if isinstance(given, dict) else {})
    likely = [column for signal in notes.shafts for column in signal.columns]
    offered = _names([*likely, STOPPED, *notes.signals])
    text = "One column of power, or the torque and the rpm."
    found, columns = [], list[str]()
    for shaft in plant.shafts:
        own = used.get(shaft)
        if is_number(own):
            value, hint = [] if own else [STOPPED], f"Now a constant {own:g} kW." if own else text
        else:
            value, hint = as_list(own), text
            columns += value
        found.append(Control(f"shaft_load:{shaft}", f"Power of {shaft}", value, offered, hint))
    units, known = made.read.get("shaft_units"), _names(get_args(ShaftUnit))
    units = units if isinstance(units, dict) else {}
    found += [
        Control(f"shaft_units:{c}", f"Unit of {c}", str(units.get(c, "")), known, "", c in units)
        for c in dict.fromkeys([*columns, *units])
    ]
    return [*found, made.option("shaft_negative")]


def _fuel(reading: Reading, made: _Builder) -> list[Control]:
    taken = reading.whole.names if reading.whole else ()
    signals = _names([name for name in reading.notes.signals if name not in taken])
    lines = fuel_lines(reading, as_list(made.read.get("fuel_return_columns")))
    if not reading.whole:
        # The choice that stops the reading must stay in view, to be corrected.
        for key in FUEL_LINES.keys() & made.read.keys():
            given = made.read[key] if isinstance(made.read[key], dict) else {"": made.read[key]}
            lines[key] = {engine: as_list(names) for engine, names in given.items()}
    meters = [
        Control(f"{key}:{engine}", f"{FUEL_LINES[key]} of {engine or 'all gensets'}", own, signals)
        for key, by_engine in lines.items()
        for engine, own in by_engine.items()
    ]
    return [*meters, made.option("fuel_unit"), made.option("fuel_density_kg_l")]


def drawn(groups: Mapping[str, list[Control]], wrong: set[str], opened: Sequence[str]) -> Node:
    """`wrong` has the keys that a problem points to."""
    items = [
        dmc.AccordionItem(
            [
                dmc.AccordionControl(title),
                dmc.AccordionPanel(
                    html.Div([_control(c, wrong) for c in group], className="kw-import-fields")
                ),
            ],
            value=title,
        )
        for title, group in groups.items()
    ]
    faulty = [t for t, group in groups.items() if any(_is_wrong(c, wrong) for c in group)]
    shown: Any = list(dict.fromkeys([*opened, *faulty]))
    return dmc.Accordion(items, id=GROUPS, multiple=True, value=shown, transitionDuration=0)


def _is_wrong(control: Control, wrong: set[str]) -> bool:
    return control.key.partition(":")[0] in wrong


def _control(control: Control, wrong: set[str]) -> Node:
    shared: dict[str, Any] = {
        "id": {"type": CONTROL, "key": control.key},
        "label": control.title,
        "value": control.value,
        "size": "xs",
        "error": _is_wrong(control, wrong),
    }
    if control.options is None:
        widget = dmc.TextInput(debounce=True, **shared)
    else:
        # A saved choice stays in view even where the file no longer offers it.
        options = _names(as_list(control.value)) | dict(control.options)
        data: Any = [{"value": k, "label": options[k]} for k in {**control.options, **options}]
        if isinstance(control.value, list):
            widget = dmc.MultiSelect(data=data, searchable=True, **shared)
        else:
            shared["value"] = control.value or None
            clear: Any = {"aria-label": f"Detect {control.title}"}
            widget = dmc.Select(
                data=data,
                placeholder="Automatic",
                clearable=control.chosen,
                allowDeselect=False,
                clearButtonProps=clear,
                **shared,
            )
    narrow = control.key.startswith("crop_")
    marks: dict[str, Any] = {"data-key": control.key}
    return html.Div(
        [widget, html.Small(control.help) if control.help and not narrow else None],
        className="kw-import-field narrow" if narrow else "kw-import-field",
        **marks,
    )
