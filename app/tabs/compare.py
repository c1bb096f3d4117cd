"""The Compare tab: this run's designs beside the runs that are pinned."""

from dataclasses import replace
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, html, set_props
from dash.exceptions import PreventUpdate

from app.dashboard.actions import clicked, notify, show_run
from app.dashboard.selection import SELECTION, Selection, Tab, view_of
from app.jobs.runs import Run
from app.services import services
from app.store.errors import NotFound
from components.pages.runs import date_of, state_tag, title_of, verdict_of
from components.results import compare, pins
from components.ui.cards import card, cards, notice
from components.ui.parts import ago
from components.views.view import View
from solver.errors import InputError

BODY = "compare-body"
_MAX_PINNED = compare.MOST_COLUMNS - 1
_KINDS = {"size": "sized", "simulate": "simulated", "tune": "controllers checked"}


def render(view: View) -> html.Div:
    shown = services().runs.status(view.run_id)
    runs = _runs(shown)
    note = (
        "Pin a run to keep it beside every other run of this study."
        if len(runs) > 1
        else "Pin this run, then change an input or the method and run again, to see both here."
    )
    listed = html.Div(_pins(shown, runs), id=pins.LIST, className="kw-pins")
    return html.Div(
        [
            card("Runs", listed, pins.other_study_picker(_other_studies(shown)), note=note),
            html.Div(_body(view, shown, runs), id=BODY),
            pins.rename_dialog(),
        ],
        className="kw-compare",
    )


def _runs(shown: Run) -> list[Run]:
    """The runs pinned from other studies, then this study's own. `pinned` is for this study."""
    runs = services().runs
    others = [replace(run, pinned=True) for run in runs.pinned_from_others(shown.study_id)]
    return others + [run for run in runs.of_study(shown.study_id) if run.has_result]


def _other_studies(shown: Run) -> list[dict[str, str]]:
    ids = services().runs.studies_with_results() - {shown.study_id}
    return [
        {"value": study.id, "label": f"{study.name}, changed {ago(study.updated_at)}"}
        for study in services().store.search()
        if study.id in ids
    ]


def _title(run: Run, shown: Run) -> str:
    own = run.study_id == shown.study_id
    return title_of(run) if own else f"{run.study_name} · {title_of(run)}"


def _pins(shown: Run, runs: list[Run]) -> list[html.Div]:
    def pin(run: Run) -> html.Div:
        title = _title(run, shown)
        label = f"{title}, {_KINDS[run.kind]}" + " (shown)" * (run.id == shown.id)
        about = html.Span([date_of(run), " ", state_tag(run), html.Br(), verdict_of(run)])
        return pins.pin(run.id, title, label, about, run.pinned)

    return [pin(run) for run in runs]


def _body(view: View, shown: Run, runs: list[Run]) -> html.Div:
    others: list[compare.Pinned] = []
    left_out = []
    for run in runs:
        if not run.pinned or run.id == shown.id:
            continue
        title = _title(run, shown)
        if len(others) == _MAX_PINNED:
            left_out.append(f"“{title}” is left out: only {_MAX_PINNED} pinned runs fit.")
        elif best := _best_of(run):
            others.append(compare.Pinned(best, title, date_of(run)))
        else:
            left_out.append(f"“{title}” is left out: its result is missing from the data folder.")
    this, date = (title_of(shown), date_of(shown)) if others else ("", "")
    own = compare.own_columns(view, this, compare.MOST_COLUMNS - len(others), date)
    columns, count = compare.with_runs(own, others), len(view.summary.designs)
    rest = ", then the best of each battery and strategy" * (len(own) > 1)
    notes = [
        f"Of this run’s {count:,} designs: the one shown{rest}." * (len(own) < count),
        "Of each pinned run, its best design. Each saving is against its own run’s baseline."
        * bool(others),
    ]
    results = [(this, view.result), *((other.run, other.view.result) for other in others)]
    return cards(
        notice(" ".join(left_out), "warn") if left_out else None,
        compare.figures_card(columns, " ".join(filter(None, notes)), on_paper=False),
        compare.flows_card(columns),
        compare.differences_card(results) if others else None,
    )


def _best_of(run: Run) -> View | None:
    try:
        result = services().runs.result(run.id)
    except NotFound:
        return None
    if result is None:
        return None
    return View(result, result.summary.best, run.id, failed=run.state == "failed")


def _redraw(view: View, with_list: bool = True) -> None:
    shown = services().runs.status(view.run_id)
    runs = _runs(shown)
    set_props(BODY, {"children": _body(view, shown, runs)})
    if with_list:
        set_props(pins.LIST, {"children": _pins(shown, runs)})


def _show_error(error: Exception) -> None:
    if not isinstance(error, InputError):
        raise error
    notify(str(error), error=True)


def register(app: Dash) -> None:
    options: dict[str, Any] = {"prevent_initial_call": True, "on_error": _show_error}

    @app.callback(
        Input({"type": pins.PIN, "run": ALL}, "checked"), State(SELECTION, "data"), **options
    )
    def pin(_: list[bool], selection: Selection) -> None:
        view = view_of(selection)
        shown = services().runs.status(view.run_id)
        pinned = {run.id for run in _runs(shown) if run.pinned}
        # A list that has only just been drawn triggers this too.
        wanted = {
            ctx.triggered_prop_ids[change["prop_id"]]["run"]: bool(change["value"])
            for change in ctx.triggered
            if change["prop_id"] in ctx.triggered_prop_ids
        }
        changed = [run_id for run_id, on in wanted.items() if on != (run_id in pinned)]
        if not changed:
            raise PreventUpdate
        for run_id in changed:
            services().runs.pin_in(shown.study_id, run_id, wanted[run_id])
        _redraw(view, with_list=False)

    @app.callback(
        Output(pins.RUN, "data"),
        Output(pins.RUN, "disabled"),
        Input(pins.STUDY, "value"),
        **options,
    )
    def list_runs(study_id: str | None) -> tuple[list[dict[str, str]], bool]:
        runs = [run for run in services().runs.of_study(study_id or "") if run.has_result]
        return [{"value": r.id, "label": f"{title_of(r)}, {date_of(r)}"} for r in runs], not runs

    @app.callback(Input(pins.RUN, "value"), State(SELECTION, "data"), **options)
    def add(run_id: str | None, selection: Selection) -> None:
        if not run_id:
            raise PreventUpdate
        view, runs = view_of(selection), services().runs
        set_props(pins.RUN, {"value": None, "searchValue": ""})
        runs.pin_in(runs.status(view.run_id).study_id, run_id)
        _redraw(view)

    @app.callback(Input({"type": pins.RENAME, "run": ALL}, "n_clicks"), **options)
    def ask_for_name(_: list[int]) -> None:
        if (chosen := clicked()) is None:
            raise PreventUpdate
        run = services().runs.status(chosen["run"])
        set_props(pins.NAME, {"value": run.name, "error": None})
        set_props(pins.RENAMING, {"data": run.id})
        set_props(pins.DIALOG, {"opened": True})

    @app.callback(
        Input(pins.SAVE, "n_clicks"),
        Input(pins.NAME, "n_submit"),
        State(pins.NAME, "value"),
        State(pins.RENAMING, "data"),
        State(SELECTION, "data"),
        **options,
    )
    def rename(_ok: int, _enter: int, name: str | None, run_id: str, selection: Selection) -> None:
        if clicked() is None:
            raise PreventUpdate
        try:
            services().runs.rename(run_id, name or "")
        except InputError as error:
            set_props(pins.NAME, {"error": str(error)})
            return
        set_props(pins.DIALOG, {"opened": False})
        _redraw(view_of(selection))
        # The page then fetches its own list of runs again.
        show_run(selection["run"])


TAB = Tab("compare", "Compare", order=70, render=render, register=register)
