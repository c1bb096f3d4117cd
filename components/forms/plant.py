"""The Power plant step: gensets or a charger, and the rules of each mode."""

from dash import html

from components.forms import blocks
from components.forms.fields import control
from components.forms.form import Form, Path
from components.forms.shapes import Shape
from components.shell.icons import icon
from components.shell.parts import Node, button, count, note, own
from solver.study.complete import nearest_engine
from solver.study.electric import AllElectric
from solver.study.gensets import FuelCurve, Genset
from solver.study.library import library
from solver.study.model import Study
from solver.study.modes import Mode

OWN_TABLE, OWN_LINE = "own:table", "own:line"
# The electric vessel's other steps show these.
PACKS = ("energy_battery", "power_battery")
TARIFF = ("electricity_price_per_kwh",)


def step(form: Form) -> list[Node]:
    electric = form.given(("all_electric",)) is not None
    kinds = [
        button(
            [icon(name), title],
            {"do": "plant", "electric": value},
            **{"aria-pressed": str(value == electric).lower()},
        )
        for name, title, value in (
            ("engine", "Diesel-electric", False),
            ("bolt", "All-electric", True),
        )
    ]
    return [
        html.Div(kinds, className="kw-segments", role="group", **{"aria-label": "Kind of plant"}),
        _charger(form) if electric else None,
        _gensets(form) if not electric or form.items("gensets") else None,
        _modes(form) if not electric or form.names("modes") else None,
    ]


def _charger(form: Form) -> Node:
    path = ("all_electric",)
    info = AllElectric.model_fields["diesel_plant"]
    own_fields = blocks.fields(form, path, AllElectric, skip=("diesel_plant", *PACKS, *TARIFF))
    return [
        blocks.section(
            "Charging",
            "Each load profile is a job, and the battery is recharged between jobs.",
            blocks.error_of(form, path, "All-electric"),
            blocks.panel(*own_fields),
        ),
        blocks.section(
            info.title or "", info.description or "", *_list(form, (*path, "diesel_plant"))
        ),
    ]


def _gensets(form: Form) -> Node:
    path = ("gensets",)
    places = range(len(form.items(*path)))
    proposed = any(form.mark((*path, i, "rated_kw")) for i in places)
    hint = "Ratings marked “assumed” are proposed from the peak load. Enter the ship's own."
    propose = button("Propose a plant from the load", {"do": "propose"}, "small kw-add")
    sharing = blocks.field(form, ("load_sharing",), Study.model_fields["load_sharing"])
    return blocks.section(
        "Gensets",
        "A rating is enough to begin with.",
        note(hint, tone="warn") if proposed else None,
        propose if not places and form.items("profiles") else None,
        *_list(form, path),
        blocks.panel(sharing),
    )


def _list(form: Form, path: Path) -> list[Node]:
    cards = [_genset(form, (*path, i)) for i in range(len(form.items(*path)))]
    return [
        html.Div(cards, className="kw-stack"),
        blocks.error_of(form, path, "Gensets", instead="" if cards else "Add a genset."),
        blocks.add_button("Add a genset", path),
    ]


def _genset(form: Form, path: Path) -> Node:
    return blocks.card(
        form,
        path,
        Genset,
        skip=["fuel_curve"],
        common=["section"] if form.names("gensets", key="section") else [],
        custom={"engine": lambda: _curve(form, path)},
    )


def _curve(form: Form, genset: Path) -> Node:
    """One choice between the library's engines and the two forms of one's own curve."""
    path = (*genset, "fuel_curve")
    engines = library("engines")
    nearest = nearest_engine(form.given((*genset, "rated_kw")))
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
    choice = control(
        form,
        (*genset, "engine"),
        Genset.model_fields["engine"],
        Shape("text"),
        label="Fuel curve",
        help="From the library, or the maker's own figures.",
        mark="assumed" if not value else "" if names else "library",
        control="select",
        look="wide",
        value=value,
        options=options,
        action="choose_curve",
    )

    def figures() -> list[Node]:
        return [blocks.field(form, (*path, name), FuelCurve.model_fields[name]) for name in names]

    # A table that has just been copied from the library is there to be typed over.
    fold = blocks.fold(form, "Its figures", figures, start_open=bool(form.mark(path)))
    error = blocks.error_of(form, path, "Fuel curve")
    return html.Div([choice, fold if names else None, error], className="kw-curve")


def _modes(form: Form) -> Node:
    path = ("modes",)
    options = [(key, entry.title or key) for key, entry in library("modes").items()]
    return blocks.section(
        "Operating modes",
        "Rules for DP, harbour or shore power. Give a profile its mode under Loads.",
        html.Div([_mode(form, (*path, name)) for name in form.names(*path)], className="kw-stack"),
        blocks.error_of(form, path, "Modes"),
        blocks.add_menu("Add a mode", path, options),
    )


def _mode(form: Form, path: Path) -> Node:
    name = str(path[-1])
    preset = library("modes").get(str(form.given((*path, "preset"))))
    info = Mode.model_fields["preset"]
    title = own(
        "Field",
        path=path,
        label="Name",
        control="text",
        look="title",
        value=name,
        action="rename_mode",
        late=True,
    )

    def draw() -> list[Node]:
        # A rule that is in force is never hidden under the inner fold.
        held = [key for key in Mode.model_fields if form.effective((*path, key)) is not None]
        return blocks.fields(form, path, Mode, skip=["preset"], common=held, more="Other rules")

    with form.within(f"Mode {name}"):
        choice = blocks.field(
            form, (*path, "preset"), info, help=preset.text if preset else info.description
        )
        filled = form.effective(path)
        rules = len(filled.keys() - {"preset"}) if isinstance(filled, dict) else 0
        guessed = any(form.mark((*path, key)) == "assumed" for key in Mode.model_fields)
        inner = blocks.fold(form, "Rules", draw, count(rules, "rule") if rules else "none", guessed)
        error = blocks.error_of(form, path)
    return blocks.frame(path, name, title, error, html.Div([choice, inner], className="kw-fields"))
