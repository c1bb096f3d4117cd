"""The Loads step: the vessel's profiles, and how much of the year each represents."""

import json
from collections.abc import Callable

from dash import html

from components.forms import blocks, pictures, tariff, timetable
from components.forms.fields import control
from components.ui.icons import icon
from components.ui.links import url
from components.ui.parts import Node, button, own
from components.views import choices
from components.views.form import Form, Path, ShaftColumns, is_number
from components.views.plant_kind import between_jobs, has_timetable
from components.views.shapes import Shape
from solver.study.model import Study
from solver.study.profiles import Profile

# The import screen and the table of activities edit these.
IMPORTED = ("load", "read", "mode_column", "activities")
_SHARES = ("days_per_year", "runs_per_year")


def step(form: Form, drop_zone: Node) -> list[Node]:
    path = ("profiles",)
    cards = [_profile(form, (*path, i)) for i in range(len(form.items(*path)))]
    electric = between_jobs(form)
    shafts = " and at each propeller" if form.items("shafts") else ""
    return [
        blocks.panel(blocks.field(form, ("name",), Study.model_fields["name"], look="text long")),
        blocks.section(
            "Jobs" if electric else "Load profiles",
            "What the ship draws from one charge to the next, and how often."
            if electric
            else f"What the ship draws at the switchboard{shafts}. "
            "Together, the profiles make up a year.",
            pictures.year(form),
            html.Div(cards, className="kw-stack"),
            blocks.error_of(form, path, instead="" if cards else "Add a load log to begin."),
            drop_zone,
            html.Div(
                [
                    button([icon("table", 14), "No log yet"], _open("activities"), "small"),
                    _add_timetable(form),
                    html.A(
                        [icon("download", 14), "Template CSV"],
                        href=url("load-template.csv"),
                        download="load-template.csv",
                        className="kw-button quiet small",
                    ),
                ],
                className="kw-buttons",
            ),
        ),
    ]


def _add_timetable(form: Form) -> Node:
    """A study that began with a log finds this behind “No log yet”."""
    if form.items("profiles") and not form.items("shores") and not has_timetable(form):
        return None
    return button([icon("clock", 14), "Add a timetable"], {"do": "timetable"}, "small")


def _open(screen: str, profile: str | int | None = None) -> dict[str, str | int | None]:
    return {"do": "open", "screen": screen, "profile": profile}


def _timetable(form: Form, path: Path) -> Node:
    """Fields that a timetable has no use for are shown only if an imported study has them."""
    infos = Profile.model_fields
    shares = [key for key in _SHARES if form.given((*path, key)) is not None] or [_SHARES[0]]
    with form.within(str(form.effective((*path, "name")))):
        days = [blocks.field(form, (*path, key), infos[key]) for key in shares]
        top = timetable.editor(form, path, days)
    unused = ("file", "load_kw", "shaft_load", "starts_at")
    skip = [*IMPORTED, "timetable", *shares, *(k for k in unused if form.given((*path, k)) is None)]
    return blocks.card(
        form,
        path,
        Profile,
        top=top,
        foot=timetable.weekend_button(form, path),
        summary=timetable.summary(form, path),
        skip=skip,
        rare=["mode", *_SHARES],
        common=["section_shares"] if _one_total(form, path) else [],
        always_fold=True,
        custom={"mode": lambda: _mode(form, (*path, "mode")), "starts_at": _clock(form, path)},
    )


def _clock(form: Form, profile: Path) -> Callable[[], Node]:
    info = Profile.model_fields["starts_at"]
    return lambda: control(form, (*profile, "starts_at"), info, Shape("clock"))


def _profile(form: Form, path: Path) -> Node:
    if form.given((*path, "timetable")) is not None:
        return _timetable(form, path)
    name = str(form.effective((*path, "name")))
    with form.within(name):
        errors = [
            form.claim((*path, key), Profile.model_fields[key].title or "") for key in IMPORTED
        ]
    built = bool(form.given((*path, "activities")))
    label, screen = (
        ("Edit the activities", "activities") if built else ("Columns and cleaning", "import")
    )
    top = [
        own("Slot", name=f"preview-{path[-1]}"),
        button([icon("table", 14), label], _open(screen, path[-1]), "small kw-add"),
        *(html.P(error, className="kw-field-error") for error in errors if error),
    ]
    electric = between_jobs(form)
    days, runs = (form.given((*path, key)) is not None for key in _SHARES)
    common = ["runs_per_year"] if runs or (electric and not days) else []
    common += ["section_shares"] if _one_total(form, path) else []
    common += ["mode_ranges"] if form.given((*path, "mode_ranges")) else []
    rare = ["days_per_year"] if runs and not days else []
    rare += ["mode"] if electric and not form.names("modes") else []
    skip = [*IMPORTED, "file"] if built and not form.given((*path, "file")) else [*IMPORTED]
    skip.append("timetable")
    if tariff.any_hourly(form) or form.given((*path, "starts_at")) is not None:
        common.append("starts_at")
    else:
        skip.append("starts_at")
    for key in ("load_kw", "shaft_load"):
        wanted = (
            form.items("shafts")
            and not built
            and not (key == "load_kw" and form.given((*path, "load")))
        )
        (common if wanted or form.given((*path, key)) is not None else skip).append(key)
    return blocks.card(
        form,
        path,
        Profile,
        top=html.Div(top, className="kw-preview"),
        skip=skip,
        common=common,
        rare=rare,
        more="More settings" if electric or "mode_ranges" in common else "Modes by time, and more",
        custom={
            "mode": lambda: _mode(form, (*path, "mode")),
            "shaft_load": lambda: _shaft_columns(form, (*path, "shaft_load")),
            "starts_at": _clock(form, path),
            "file": lambda: _file(form, (*path, "file")),
        },
    )


def _shaft_columns(form: Form, path: Path) -> list[Node]:
    given = form.given(path)
    names = dict.fromkeys([*form.names("shafts"), *(given if isinstance(given, dict) else ())])
    return [
        *(_shaft_column(form, (*path, name)) for name in names),
        blocks.error_of(form, path, "Shaft load columns"),
    ]


def _shaft_column(form: Form, path: Path) -> Node:
    """Each option's value is the field's value as JSON."""
    log, given = form.columns.get(int(path[1]), ShaftColumns()), form.given(path)
    used = dict(log.used).get(str(path[-1])) if given is None else None

    def option(columns: object, *group: str) -> choices.Option:
        names = list(columns) if isinstance(columns, list | tuple) else [columns]
        value = json.dumps(names[0] if len(names) == 1 else names, ensure_ascii=False)
        label = f"Constant {columns:g} kW" if is_number(columns) else " with ".join(map(str, names))
        return (value, label, *group)

    options = [
        ("", f"Detected: {' with '.join(used)}" if used else "Detect it"),
        ("0", "Stopped in this profile"),
        *(option(columns, "Shaft power in the log") for columns in log.found),
        *(option(column, "Other columns") for column in log.others),
    ]
    value = "" if given is None else option(given)[0]
    if all(value != known[0] for known in options):
        options.insert(2, option(given))
    return control(
        form,
        path,
        Profile.model_fields["shaft_load"],
        Shape("text"),
        label=f"Propeller power, {path[-1]}",
        help="Pair any torque and rpm under Columns and cleaning.",
        options=options,
        value=value,
        look="wide",
        action="type_part",
        reads={"kind": "yaml"},
    )


def _one_total(form: Form, path: Path) -> bool:
    """There are two sections, and the log has only their total load."""
    return len(choices.sections(form)) > 1 and not isinstance(form.given((*path, "load")), dict)


def _mode(form: Form, path: Path) -> Node:
    by_step = any(form.given((*path[:-1], key)) for key in ("mode_column", "mode_ranges"))
    by_step = by_step or bool(form.typed_modes(int(path[1])))
    text = (
        "For the steps that have no mode of their own."
        if by_step
        else "Rules such as DP reserve or shore power."
    )
    options = [("", "Step by step" if by_step else "No rules"), *choices.modes(form)]
    return blocks.field(form, path, Profile.model_fields["mode"], options=options, help=text)


def _file(form: Form, path: Path) -> Node:
    info = Profile.model_fields["file"]
    return blocks.field(form, path, info, help="One of the files uploaded to this study.")
