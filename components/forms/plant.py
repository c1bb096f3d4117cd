"""The Power plant step: engines and shafts or a charger, and the rules of each mode."""

from dash import html

from components.forms import (
    blocks,
    fuels,
    modes,
    pictures,
    plant_kind,
    questions,
    shafts,
    shores,
    single_line,
    summaries,
)
from components.forms.fields import control
from components.forms.ratings import question
from components.ui.icons import icon
from components.ui.parts import Node, button, menu_item, own
from components.views.form import Form, Path, is_number, lookup
from components.views.fuel_curves import assumed_engine
from components.views.optional import smaller_engines, standing, todays_gensets, todays_ratings
from components.views.plant_kind import HYBRID, kind_of
from components.views.shapes import Shape
from solver.study.electric import AllElectric
from solver.study.gensets import FuelCurve, Genset
from solver.study.library import library
from solver.study.model import Study
from solver.study.sources import source_text
from solver.words import figure

OWN_TABLE, OWN_LINE = "own:table", "own:line"
# The electric vessel's other steps show these.
PACKS = ("energy_battery", "power_battery")
TARIFF = ("electricity_price_per_kwh",)
# Identical gensets differ only in these fields.
INDIVIDUAL = ("name", "section", "optional")

_HEADINGS = {
    "Limits": ("min_kw", "max_kw"),
    "Starts and stops": ("start_cost", "min_up_min", "min_down_min"),
    "Ramps": ("ramp_kw_min", "ramp_above_half_kw_min", "ramp_down_factor"),
    "Fuel": fuels.OF_ENGINE,
}


def step(form: Form) -> list[Node]:
    electric = form.given(("all_electric",)) is not None
    driven = bool(form.items("shafts") or form.items("main_engines"))
    connected = driven or form.items("gensets") or form.items("shores")
    return [
        plant_kind.choice(form),
        shores.section(form),
        _charger(form) if electric else None,
        _gensets(form) if not electric or form.items("gensets") else None,
        shafts.section(form, _genset) if kind_of(form) == HYBRID or driven else None,
        _switchboard(form) if not electric and connected else None,
        modes.section(form)
        if not electric or form.names("modes") or form.items("shores")
        else None,
    ]


def _charger(form: Form) -> Node:
    path = ("all_electric",)
    info = AllElectric.model_fields["diesel_plant"]
    return [
        plant_kind.charging(form),
        blocks.section(
            info.title or "", info.description or "", *_list(form, (*path, "diesel_plant"))
        ),
    ]


def _gensets(form: Form) -> Node:
    path = ("gensets",)
    places = range(len(form.items(*path)))
    what = "gensets" if form.items("shafts") else "a plant"
    propose = button(f"Propose {what} from the load", {"do": "propose"}, "small kw-add")
    ratings = [form.effective((*genset, "rated_kw")) for genset in todays_gensets(form)]
    whole = ratings and all(map(is_number, ratings))
    today = " today" * (len(ratings) < len(places))
    installed = f"{figure(sum(ratings))} kW installed{today}. " if whole else ""
    return blocks.section(
        plant_kind.gensets_title(form),
        "None is needed if a shaft machine supplies the switchboard."
        if form.items("shafts") and not places
        else f"{installed}A rating is enough to begin with.",
        question(form),
        propose if not places and form.items("profiles") else None,
        *_list(form, path),
    )


def _switchboard(form: Form) -> Node:
    split = bool(form.names("gensets", key="section"))
    choice = blocks.segments(
        "Switchboard",
        ("One bus", {"do": "sections", "split": False}, not split),
        ("Two sections", {"do": "sections", "split": True}, split),
    )
    picture = single_line.diagram if form.items("shafts") else pictures.switchboard
    sharing = blocks.field(form, ("load_sharing",), Study.model_fields["load_sharing"])
    return blocks.section(
        "Switchboard",
        "Each section has its own load and battery. A mode opens the tie." if split else "",
        choice if form.items("gensets") else None,
        blocks.panel(picture(form), sharing),
    )


def _list(form: Form, path: Path) -> list[Node]:
    cards = [_genset(form, (*path, i)) for i in range(len(form.items(*path)))]
    offered = [
        blocks.add_choice("By its rating", path, "", "With the fuel curve of a typical engine"),
        *(
            blocks.add_choice(name, path, name, f"{entry.values['rated_kw']:,} kW")
            for name, entry in library("engines").items()
        ),
        blocks.reuse_choice("gensets") if path == ("gensets",) else None,
    ]
    add = blocks.add_menu("Add a genset", offered)
    smaller = _try_smaller(form) if path == ("gensets",) else None
    return [
        html.Div(cards, className="kw-stack"),
        blocks.error_of(form, path, "Gensets", instead="" if cards else "Add a genset."),
        html.Div([add, smaller], className="kw-add-row") if smaller else add,
    ]


def _try_smaller(form: Form) -> Node:
    if not (ratings := todays_ratings(form)):
        return None
    choices = [(name, name, f"{kw:,} kW") for name, kw in smaller_engines(form).items()]
    half = f"{figure(min(ratings.values()) / 2)} kW, with the fuel curve of a typical engine"
    entries = [
        menu_item(label, {"do": "candidate", "choice": choice}, text)
        for label, choice, text in (*choices, ("Half the smallest rating", "", half))
    ]
    return blocks.add_menu("Try a smaller genset", entries)


def _genset(form: Form, path: Path) -> Node:
    own_plant = path[0] == "gensets"
    own_curve = form.given((*path, "fuel_curve")) is not None
    common, skip = fuels.engine_fields(form, path)
    common += ["section"] if own_plant and form.names("gensets", key="section") else []
    if path[0] != "all_electric" or form.given((*path, "optional")) is not None:
        common.append("optional")
    else:
        skip.append("optional")
    custom = {"engine": lambda: _curve(form, path), **fuels.engine_custom(form, path)}
    if path[0] == "main_engines":
        # An imported study may have these. Then they are shown, with their errors.
        skip += [n for n in ("section", "generator_efficiency") if form.given((*path, n)) is None]
        rating = Genset.model_fields["rated_kw"]
        text = "Maximum continuous power at the flange."
        custom["rated_kw"] = lambda: blocks.field(form, (*path, "rated_kw"), rating, help=text)
    elif own_curve:
        skip.append("generator_efficiency")
    return blocks.card(
        form,
        path,
        Genset,
        summary=" · ".join(filter(None, [summaries.genset(form, path), standing(form, path)])),
        foot=_copy_to(form, path),
        skip=["fuel_curve", *skip],
        common=common,
        custom=custom,
        more="Limits, starts and ramps",
        headings=_HEADINGS,
    )


def _copy_to(form: Form, path: Path) -> Node:
    """Saves typing the same values for each identical genset."""

    def values(genset: object) -> object:
        fields = genset.items() if isinstance(genset, dict) else ()
        return {key: value for key, value in fields if key not in INDIVIDUAL}

    differing = {
        i: str(lookup(other, ["name"]))
        for i, other in enumerate(form.items(*path[:-1]))
        if values(other) != values(form.effective(path))
    }
    if not differing:
        return None
    kind = "main engines" if path[0] == "main_engines" else "gensets"
    targets = [(f"All other {kind}", list(differing))]
    targets += [(name, [i]) for i, name in differing.items()] if len(differing) > 1 else []
    entries = [menu_item(label, {"do": "copy_to", "path": path, "to": to}) for label, to in targets]
    menu = own(
        "Menu", entries, label=[icon("copy", 14), "Copy its figures to…"], look="quiet small"
    )
    return html.Div(menu, className="kw-item-foot")


def _measured(form: Form, genset: Path) -> Node:
    """Makers give SFOC per shaft or electrical kWh. These differ by the generator's losses."""
    path, question = (*genset, "generator_efficiency"), "At the shaft or electrical?"
    answered = not questions.efficiency_unconfirmed(form, genset)
    shaft, does = form.given(path) not in (None, 1), {"do": "measured", "path": genset}
    words = [
        html.Strong(question),
        html.P("Engine data is per kWh at the shaft. Genset data is electrical."),
    ]
    choice = blocks.segments(
        question,
        ("At the shaft", does | {"shaft": True}, answered and shaft),
        ("Electrical", does | {"shaft": False}, answered and not shaft),
    )
    efficiency = blocks.field(form, path, Genset.model_fields["generator_efficiency"])
    head = html.Div(words, className="kw-field-words")
    return html.Div([head, choice, efficiency], className="kw-measured")


def _curve(form: Form, genset: Path) -> Node:
    """One choice between the library's engines and the two forms of the user's own curve."""
    path = (*genset, "fuel_curve")
    engines = library("engines")
    nearest = assumed_engine(form, genset)
    options = [
        ("", f"Nearest in size: {nearest}"),
        *(
            (name, f"{name}, {entry.values['rated_kw']:,} kW", "Typical engines")
            for name, entry in engines.items()
        ),
        (OWN_TABLE, "SFOC table", "My own curve"),
        (OWN_LINE, "Straight line", "My own curve"),
    ]
    value, names = str(form.given((*genset, "engine")) or ""), []
    if form.given(path) is not None:
        line = [n for n in ("idle_kg_h", "slope_kg_kwh") if form.given((*path, n)) is not None]
        table = form.given((*path, "sfoc_g_kwh")) is not None
        value = OWN_TABLE if table else OWN_LINE
        names = ["sfoc_g_kwh", *line] if table else ["idle_kg_h", "slope_kg_kwh"]
    if value not in (option[0] for option in options):
        options.append((value, value))
    fitted = form.has_fitted_curve(genset)
    usual = "From the library, or the maker's own figures."
    choice = control(
        form,
        (*genset, "engine"),
        Genset.model_fields["engine"],
        Shape("text"),
        label="Fuel curve",
        help="Fitted to the ship's own fuel figures." if fitted else usual,
        mark="assumed" if not value else "" if names else "library",
        control="select",
        look="wide",
        value=value,
        options=options,
        action="choose_curve",
    )

    def figures() -> list[Node]:
        typed = [blocks.field(form, (*path, name), FuelCurve.model_fields[name]) for name in names]
        copy = {"do": "choose_curve", "path": (*genset, "engine"), "text": OWN_TABLE}
        edit = button("Edit its SFOC table", copy, "small")
        asked = _measured(form, genset) if names and genset[0] != "main_engines" else None
        return [
            pictures.sfoc_curve(form, genset),
            *typed,
            asked if names else edit,
        ]

    # A table that has just been copied from the library is shown open, for the user to edit.
    copied = form.mark(path) or questions.efficiency_unconfirmed(form, genset)
    fold = blocks.fold(
        form, "Its figures", figures, start_open=bool(names and copied and not fitted)
    )
    error = blocks.error_of(form, path, "Fuel curve")
    entry = engines.get(value or nearest)
    source = html.P(source_text("engines", entry), className="kw-source") if entry else None
    return html.Div([choice, source, fold, error], className="kw-curve")
