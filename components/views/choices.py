"""The options of a field: entries of the library, or items elsewhere in the study."""

from typing import Any

from components.views.form import Form, Path
from solver.study.library import LibraryKind, library

# A value, its label and, optionally, the heading of its group.
Option = tuple[str, ...]

PRESET = "preset:"
NEW_FUEL = "new:"

_IN_LIBRARY: dict[str, LibraryKind] = {
    "chemistry": "batteries",
    "preset": "modes",
    "type": "fuels",
    "cell": "cells",
}
_LISTS = {
    "gensets": "gensets",
    "main_engines": "main_engines",
    "battery_rests_in": "modes",
    "shore": "shores",
    "batteries": "batteries",
    "energy_battery": "batteries",
    "power_battery": "batteries",
}
# The headings of a table's first column.
TABLE_KEYS = {
    "sfoc_g_kwh": "Load (%)",
    "efficiency": "Load (%)",
    "generator_efficiency": "Load (%)",
    "converter_efficiency": "Load (%)",
    "methane_slip_g_kwh": "Load (%)",
    "cycles_by_depth": "Depth (0 to 1)",
    "phase_in": "From year",
    "reductions": "From year",
    "wear_by_c_rate": "C-rate",
    "price_per_kwh": "From (time of day)",
}
# What leaving a field blank means, where that is not plain "None".
BLANKS = {
    "chemistry": "My own",
    "preset": "My own rules",
    "capacity_kwh": "Assumed",
    "converter_kw": "As needed",
    "soc_target": "Automatic",
    "stop_delay_s": "Same as start",
    "section": "One bus",
    "fixed_capacity_kwh": "Search",
    "fixed_converter_kw": "Search",
    "module_kwh": "Any size",
    "max_kw": "Rating",
    "soc_start": "Free",
    "starts_at": "Not given",
    "from_h": "Start",
    "to_h": "End",
    "from_kw": "Any",
    "to_kw": "Any",
    "pto_band_kw": "Any power",
    "pto_to_kw": "No limit",
    "load_kw": "From the log",
    "converter_efficiency": "Included",
    "methane_slip_g_kwh": "By class",
    "engine_class": "As the fuel type",
    "electric_below_kw": "Automatic",
    "mechanical_above_kw": "Automatic",
    "second_electric_below_kw": "Automatic",
    "second_mechanical_above_kw": "Automatic",
}
_LABELS = {
    "sized": "Sized separately",
    "full": "For full discharge power",
    "life": "Fixed life",
    "fade": "Fade model",
    "any_source": "Any one source",
    "other_section": "The other section",
    "least_fuel": "For minimum fuel",
    "pto": "Generator (PTO)",
    "pti": "Motor (PTI)",
    "otto_medium": "Dual-fuel Otto, medium speed",
    "otto_slow": "Dual-fuel Otto, slow speed",
    "diesel_slow": "Dual-fuel diesel, slow speed",
    "spark": "Lean-burn, spark-ignited",
}


def label(value: object) -> str:
    text = str(value)
    if text in _LABELS:
        return _LABELS[text]
    return text.replace("_", " ").capitalize() if text.islower() and len(text) > 2 else text


def options(form: Form, path: Path) -> list[Option] | None:
    """None where the field is free text."""
    name = str(path[-1])
    if name in _IN_LIBRARY:
        return [(key, entry.title or key) for key, entry in library(_IN_LIBRARY[name]).items()]
    if name in _LISTS:
        return [(key, key) for key in form.names(_LISTS[name])]
    if name == "mode":
        return modes(form)
    if name == "file":
        return [(key, key) for key in form.files]
    return None


def modes(form: Form) -> list[Option]:
    """The study's modes, then the presets. Choosing a preset adds it to the study."""
    presets = [(key, entry) for key, entry in library("modes").items() if entry.values]
    return [
        *((name, name) for name in form.names("modes")),
        *((PRESET + key, entry.title or key, "Add a mode") for key, entry in presets),
    ]


def fuels(form: Form) -> list[Option]:
    """The study's fuels, then the library's. Choosing one of those adds it to the study."""
    own, *others = form.fuel_names()
    new = [(key, entry.title or key) for key, entry in library("fuels").items() if key != own]
    return [
        ("", own),
        *((name, name) for name in others),
        *((NEW_FUEL + key, title, "Add a fuel") for key, title in new),
    ]


def efficiency_sets(path: Path) -> list[Option]:
    """The library's tables for this field."""
    sets = library("efficiencies").items()
    return [(key, entry.title or key) for key, entry in sets if path[-1] in entry.values]


def hints(form: Form, path: Path) -> list[Option] | None:
    """Suggestions for a field of free text."""
    known = {
        "section": sections(form) or ["port", "starboard"],
        "currency": ["EUR", "USD", "GBP", "NOK"],
    }
    return [(key, key) for key in known[name]] if (name := str(path[-1])) in known else None


def sections(form: Form) -> list[str]:
    return form.names("gensets", key="section")


def keys(form: Form, path: Path) -> list[str]:
    """The names by which a field may be given. For most fields, these are the sections."""
    if path[-1] == "shore_connections_kw":
        return form.names("shores")
    if path[-1] == "shaft_load_kw":
        return names if len(names := form.names("shafts")) > 1 else []
    if path[-1] == "days_per_year":
        return form.names("profiles")
    return names if len(names := sections(form)) > 1 else []


def library_title(field: str, value: Any) -> Any:
    """The title of the library entry that a field names. Any other value is returned unchanged."""
    if field not in _IN_LIBRARY or not isinstance(value, str):
        return value
    entry = library(_IN_LIBRARY[field]).get(value)
    return entry.title if entry and entry.title else value
