"""Blocks and lists of the study as forms. A new field of the model appears automatically."""

import json
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from dash import html
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from components.forms import by_load
from components.forms.fields import control
from components.ui.icons import icon
from components.ui.parts import Node, attributes, button, icon_button, menu_item, own
from components.views import choices
from components.views.form import Form, Path, dotted
from components.views.shapes import Shape, extra, shape_of

Model = type[BaseModel]
# Draws a field instead of its usual control.
Custom = Mapping[str, Callable[[], Node]]

# In a longer list, only the first card starts open.
_OPEN_CARDS = 3
_ADD_LABELS = {
    "prices": "Add a price",
    "years": "Add a year",
    "price_sets": "Add a set of prices",
    "mode_ranges": "Add a range",
}


def fields(
    form: Form,
    path: Path,
    model: Model,
    *,
    skip: Collection[str] = (),
    common: Collection[str] = (),
    rare: Collection[str] = (),
    custom: Custom | None = None,
    more: str = "More settings",
    headings: Mapping[str, Sequence[str]] | None = None,
    always_fold: bool = False,
) -> list[Node]:
    """The common fields, then a fold with the rest, under `headings` where those name them."""
    infos = {name: info for name, info in model.model_fields.items() if name not in skip}
    first = [n for n in infos if (extra(infos[n], "common") or n in common) and n not in rare]
    rest = [name for name in infos if name not in first]

    def draw(names: list[str]) -> list[Node]:
        return [
            custom[name]() if custom and name in custom else field(form, (*path, name), infos[name])
            for name in names
        ]

    def draw_rest() -> list[Node]:
        groups = {title: [n for n in ns if n in rest] for title, ns in (headings or {}).items()}
        nodes = draw([n for n in rest if not any(n in names for names in groups.values())])
        for title, names in groups.items():
            nodes += [html.H3(title, className="kw-heading"), *draw(names)] if names else []
        return nodes

    if not (first or always_fold) or not rest:
        return draw(first + rest)
    entered = sum(form.given((*path, name)) is not None for name in rest if name != "file")
    return [*draw(first), fold(form, more, draw_rest, f"{entered} set" if entered else "")]


def fold(
    form: Form, title: str, draw: Callable[[], list[Node]], note: str = "", start_open: bool = False
) -> Node:
    places, errors = len(form.places), len(form.errors)
    children = draw()
    return own(
        "Fold",
        children,
        title=title,
        within=form.places[places - 1].path if places else "",
        note=note,
        start_open=start_open,
        holds=[place.path for place in form.places[places:]],
        problems=len(form.errors) > errors,
    )


def field(form: Form, path: Path, info: FieldInfo, **changes: Any) -> Node:
    if sweep := extra(info, "sweep"):
        return _swept(form, path, info, sweep)
    shape = shape_of(info.annotation)
    if shape.kind == "block":
        return block(form, path, info)
    if shape.kind == "blocks":
        return group(info, *items(form, path, info))
    if shape.kind == "by_load":
        return by_load.field(form, path, info, **changes)
    if shape.kind == "by_name" and path[-1] == "fuels":
        return _other_prices(form, path, info)
    if shape.kind == "by_name" or shape.by_name:
        return _by_name(form, path, info, shape)
    return control(form, path, info, shape, **changes)


def _swept(form: Form, path: Path, info: FieldInfo, sweep: str) -> Node:
    """A setting that takes several values, to try each."""
    if sweep != "modes":
        return control(form, path, info, Shape("pairs" if sweep == "pair" else "sweep"))
    given, modes = form.given(path), form.names("modes")
    if isinstance(given, list) and any(isinstance(item, list) for item in given):
        how = f"{info.description} Join modes with +, and put ; between the sets to try."
        return control(form, path, info, Shape("name_sets"), help=how)
    if not modes and not given:
        return None
    both = [[], given if given and isinstance(given, list) else modes[:1]]
    put = {"do": "put", "path": path, "json": json.dumps(both)}
    several = button("Try several sets", put, "quiet small kw-add")
    return html.Div([control(form, path, info, Shape("names")), several])


def group(info: FieldInfo, *children: Node) -> Node:
    head = html.Div([html.Strong(info.title), html.P(info.description)], className="kw-field-words")
    return html.Div([head, *children], className="kw-group")


def error_of(form: Form, path: Path, label: str = "", instead: str = "") -> Node:
    """What is wrong with a block or list as a whole."""
    error = form.claim(path, label, below=False, instead=instead)
    return html.P(error, className="kw-field-error", role="alert") if error else None


def model_of(info: FieldInfo) -> Model:
    model = shape_of(info.annotation).model
    assert model is not None
    return model


def block(
    form: Form, path: Path, info: FieldInfo, custom: Custom | None = None, **layout: Any
) -> Node:
    """A block that may be left out has a switch. `layout` is as for `fields`."""

    def draw() -> list[Node]:
        with form.within(info.title or ""):
            return fields(form, path, model_of(info), custom=custom, **layout)

    if info.default is not None:
        return fold(
            form, info.title or "", lambda: [error_of(form, path, info.title or ""), *draw()]
        )
    on = form.effective(path) not in (None, False)
    inner = html.Div(draw(), className="kw-fields kw-nested") if on else None
    locked = on and form.given(path) is None
    switch = control(
        form, path, info, Shape("switch"), value=on, on="{}", off="", locked=locked, action="switch"
    )
    return html.Div([switch, inner])


def _by_name(form: Form, path: Path, info: FieldInfo, shape: Shape) -> Node:
    """One value for each section or profile; some fields also accept a single value."""
    given = form.given(path)
    names = list(
        dict.fromkeys([*choices.keys(form, path), *(given if isinstance(given, dict) else ())])
    )
    single = Shape("number" if shape.kind == "by_name" else shape.kind)
    if shape.by_name and (not names or not isinstance(given, dict | None)):
        return control(form, path, info, single)
    if not names:
        return None
    whole = shape.by_name and given is None
    blank = "Grid limit" if path[-1] == "shore_connections_kw" else ""
    with form.within(info.title or ""):
        parts = [
            control(
                form,
                (*path, name),
                info,
                single,
                label=name,
                help="",
                action="type_part",
                placeholder="50" if path[-1] == "section_shares" and given is None else blank,
            )
            for name in names
        ]
    if whole:
        nested = html.Div(parts, className="kw-fields kw-nested")
        return html.Div([control(form, path, info, single), nested])
    return group(
        info,
        html.Div(parts, className="kw-fields kw-nested"),
        error_of(form, path, info.title or ""),
    )


def _other_prices(form: Form, path: Path, info: FieldInfo) -> list[Node]:
    """In a price scenario. With a single scenario, each fuel's own price is enough."""
    given, names = form.given(path), form.fuel_names()
    keys = list(given) if isinstance(given, dict) else []
    if keys or path[0] != "fuel" or len(form.items(*path[:-2])) > 1:
        priced = set(map(form.fuel_place, keys))
        keys += [name for place, name in enumerate(names) if place and place not in priced]
    cells = []
    for name in sorted(dict.fromkeys(keys), key=lambda key: form.fuel_place(key) or 0):
        usual = form.given(("fuels", (form.fuel_place(name) or 0) - 1, "price_per_t"))
        words = {"label": f"Price of {name}", "help": "", "placeholder": str(usual or "")}
        cells.append(
            control(form, (*path, name), info, Shape("number"), action="type_part", **words)
        )
    return [*cells, error_of(form, path, info.title or "")]


def items(form: Form, path: Path, info: FieldInfo) -> list[Node]:
    """A list of blocks: rows if they are short, else cards."""
    model = model_of(info)
    draw = card if "name" in model.model_fields else _row
    return [
        html.Div(
            [draw(form, (*path, i), model) for i in range(len(form.items(*path)))],
            className="kw-stack",
        ),
        error_of(form, path, info.title or ""),
        add_button(_ADD_LABELS.get(str(path[-1]), "Add one"), path),
    ]


def _row(form: Form, path: Path, model: Model) -> Node:
    place = f"row {int(path[-1]) + 1}"
    with form.within(place):
        cells = [field(form, (*path, name), info) for name, info in model.model_fields.items()]
        error = error_of(form, path)
    # A list of prices cannot be empty.
    last = path[-2] == "prices" and len(form.items(*path[:-1])) == 1
    does = {"do": "remove", "path": path}
    remove = None if last else icon_button("close", f"Remove {place}", does)
    return html.Div([html.Div([*cells, error], className="kw-cells"), remove], className="kw-row")


def add_button(label: str, path: Path) -> Node:
    return button([icon("plus", 14), label], {"do": "add", "path": path}, "small kw-add")


def add_menu(label: str, entries: list[Node]) -> Node:
    return own("Menu", entries, label=[icon("plus", 14), label], look="small kw-add")


def add_choice(label: str, path: Path, choice: str, text: str = "") -> Node:
    return menu_item(label, {"do": "add", "path": path, "choice": choice}, text)


def reuse_choice(kind: str) -> Node:
    return menu_item("From another study…", {"do": "open", "screen": f"reuse-{kind}"})


def card(
    form: Form,
    path: Path,
    model: Model,
    *,
    top: Node = None,
    foot: Node = None,
    summary: str = "",
    skip: Collection[str] = (),
    **layout: Any,
) -> Node:
    """A named item of a list, with its name as the heading. `layout` is as for `fields`."""
    name = str(form.effective((*path, "name")) or "Unnamed")
    with form.within(name):
        title = field(
            form, (*path, "name"), model.model_fields["name"], look="title", action="rename"
        )
        rows = html.Div(
            fields(form, path, model, skip={"name", *skip}, **layout), className="kw-fields"
        )
        body = [top, error_of(form, path), rows, foot]
    few = len(form.items(*path[:-1])) <= _OPEN_CARDS
    return frame(form, path, name, title, body, summary, few or not summary or path[-1] == 0)


def frame(
    form: Form, path: Path, name: str, title: Node, body: list[Node], summary: str, start_open: bool
) -> Node:
    """A card that closes to its name and summary."""
    tools = [
        icon_button("copy", f"Duplicate {name}", {"do": "duplicate", "path": path}),
        icon_button("trash", f"Remove {name}", {"do": "remove", "path": path}),
    ]
    here = f"{dotted(path)}."
    return own(
        "Card",
        body,
        name=name,
        path=here,
        title=title,
        summary=summary,
        tools=tools,
        start_open=start_open,
        problems=any(f"{place.path}.".startswith(here) for place, _ in form.errors),
    )


def segments(label: str, *options: tuple[Node, dict[str, Any], bool], look: str = "") -> Node:
    """Each choice has its label, the edit that it sends, and whether it is selected."""
    buttons = [button(text, does, **attributes({"aria-pressed": on})) for text, does, on in options]
    named = attributes({"aria-label": label})
    return html.Div(buttons, className=f"kw-segments {look}".strip(), role="group", **named)


def section(title: str, text: str, *children: Node) -> Node:
    head = html.Div([html.H2(title), html.P(text) if text else None], className="kw-section-head")
    return html.Section([head, *children], className="kw-section")


def panel(*children: Node) -> Node:
    return html.Div(html.Div(list(children), className="kw-fields"), className="kw-item")
