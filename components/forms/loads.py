"""The Loads step: the vessel's profiles, and how much of the year each represents."""

from dash import html

from components.forms import blocks, pictures
from components.ui.icons import icon
from components.ui.links import url
from components.ui.parts import Node, button, own
from components.views import choices
from components.views.form import Form, Path, lookup
from solver.study.model import Study
from solver.study.profiles import Profile

# The import screen and the table of activities edit these.
IMPORTED = ("load", "read", "mode_column", "activities")
_SHARES = ("days_per_year", "runs_per_year")


def step(form: Form, drop_zone: Node) -> list[Node]:
    path = ("profiles",)
    cards = [_profile(form, (*path, i)) for i in range(len(form.items(*path)))]
    electric = form.given(("all_electric",)) is not None
    return [
        blocks.panel(blocks.field(form, ("name",), Study.model_fields["name"], look="text long")),
        blocks.section(
            "Jobs" if electric else "Load profiles",
            "What the ship draws from one charge to the next, and how often."
            if electric
            else "What the ship draws at the switchboard. Together, the profiles make up a year.",
            pictures.year(form),
            html.Div(cards, className="kw-stack"),
            blocks.error_of(form, path, instead="" if cards else "Add a load log to begin."),
            drop_zone,
            html.Div(
                [
                    button([icon("table", 14), "No log yet"], _open("activities"), "small"),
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


def _open(screen: str, profile: str | int | None = None) -> dict[str, str | int | None]:
    return {"do": "open", "screen": screen, "profile": profile}


def _profile(form: Form, path: Path) -> Node:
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
    electric = form.given(("all_electric",)) is not None
    days, runs = (form.given((*path, key)) is not None for key in _SHARES)
    common = ["runs_per_year"] if runs or (electric and not days) else []
    common += ["section_shares"] if _one_total(form, path) else []
    common += ["mode_ranges"] if form.given((*path, "mode_ranges")) else []
    rare = ["days_per_year"] if runs and not days else []
    rare += ["mode"] if electric and not form.names("modes") else []
    return blocks.card(
        form,
        path,
        Profile,
        top=html.Div(top, className="kw-preview"),
        skip=[*IMPORTED, "file"] if built and not form.given((*path, "file")) else IMPORTED,
        common=common,
        rare=rare,
        more="More settings" if electric or "mode_ranges" in common else "Modes by time, and more",
        custom={
            "mode": lambda: _mode(form, (*path, "mode")),
            "file": lambda: _file(form, (*path, "file")),
        },
    )


def _one_total(form: Form, path: Path) -> bool:
    """There are two sections, and the log has only their total load."""
    return len(choices.sections(form)) > 1 and not isinstance(form.given((*path, "load")), dict)


def _mode(form: Form, path: Path) -> Node:
    by_step = any(form.given((*path[:-1], key)) for key in ("mode_column", "mode_ranges")) or any(
        lookup(activity, ["mode"]) for activity in form.items(*path[:-1], "activities")
    )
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
