"""The operating modes of the Power plant step."""

from dash import html

from components.forms import blocks, shores
from components.ui.parts import Node, button, count, note, own
from components.views.form import Form, Path, lookup
from solver.study.library import library
from solver.study.modes import Mode


def section(form: Form) -> Node:
    path = ("modes",)
    offered = [
        blocks.add_choice(entry.title or key, path, key, entry.text)
        for key, entry in library("modes").items()
    ]
    add = blocks.add_menu("Add a mode", offered)
    return blocks.section(
        "Operating modes",
        "Rules for DP, harbour or shore power. Give a profile its mode under Loads.",
        html.Div([_mode(form, (*path, name)) for name in form.names(*path)], className="kw-stack"),
        blocks.error_of(form, path, "Modes"),
        html.Div([add, shores.first_button(form)], className="kw-buttons"),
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
        # A rule that applies is never hidden in the collapsed part.
        held = [key for key in Mode.model_fields if form.effective((*path, key)) is not None]
        unused = [] if form.items("shafts") else ["main_engines", "min_main_engines"]
        if form.items("shafts") and not form.items("gensets"):
            unused = ["gensets", "min_gensets", "min_gensets_per_section"]
        # A connection has its own limit and price.
        unused += ["shore_kw", "shore_price_per_kwh"] if form.given((*path, "shore")) else []
        skip = ["preset", "shore", *(key for key in unused if key not in held)]
        common = [*held, "main_engines", "min_main_engines"]
        return blocks.fields(form, path, Mode, skip=skip, common=common, more="Other rules")

    with form.within(f"Mode {name}"):
        choice = blocks.field(
            form, (*path, "preset"), info, help=preset.text if preset else info.description
        )
        shore = _shore(form, (*path, "shore"))
        filled = form.effective(path)
        rules = len(filled.keys() - {"preset", "shore"}) if isinstance(filled, dict) else 0
        guessed = any(form.mark((*path, key)) == "assumed" for key in Mode.model_fields)
        held_rules = count(rules, "rule") if rules else "none"
        inner = blocks.fold(form, "Rules", draw, held_rules, guessed)
        error = blocks.error_of(form, path)
    body = [error, _unused(form, name), html.Div([shore, choice, inner], className="kw-fields")]
    return blocks.frame(form, path, name, title, body, held_rules, True)


def _shore(form: Form, path: Path) -> Node:
    if not form.items("shores") and form.given(path) is None:
        return None
    info = Mode.model_fields["shore"]
    return blocks.field(form, path, info, action="choose_shore", help="Where the ship lies.")


def _unused(form: Form, name: str) -> Node:
    """A mode that no profile is in changes nothing, which is easily missed."""
    profiles = form.items("profiles")
    for i, profile in enumerate(profiles):
        parts = [profile, *form.items("profiles", i, "mode_ranges")]
        named = [*(lookup(part, ["mode"]) for part in parts), *form.typed_modes(i)]
        if name in named or lookup(profile, ["mode_column"]):
            return None
    if not profiles:
        return None
    field = "timetable.trip.0.mode" if lookup(profiles[0], ["timetable"]) else "mode"
    goto = {"do": "goto", "step": "loads", "path": f"profiles.0.{field}"}
    link = button("Choose it under Loads", goto, "kw-link")
    return note("No profile is in this mode yet. ", link, tone="warn")
