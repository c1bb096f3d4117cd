"""What is shown above the results in each state of a run."""

import time
from collections.abc import Sequence
from typing import Any

from dash import html

from components.forms.steps import STEPS
from components.ui.icons import icon
from components.ui.parts import Node, ago, button, count, note, tag
from components.views.form import Form, Place

# A run as the server keeps it. Its type is in `app`, which this layer cannot import.
Run = Any

_TAGS = {
    "queued": ("Queued", ""),
    "running": ("Running", ""),
    "cancelled": ("Cancelled", "warn"),
    "failed": ("Failed", "bad"),
}


def latest_of(history: Sequence[Run]) -> Run | None:
    """The newest run that is not a controller check. `history` is listed newest first."""
    return next((run for run in history if run.kind != "tune"), next(iter(history), None))


def source_of(run: Run, history: Sequence[Run]) -> Run | None:
    """The run whose design a controller check was made for."""
    return next((other for other in history if other.id == run.source_run_id), None)


def title_of(run: Run) -> str:
    return f"Run {run.number}: {run.name}" if run.name else f"Run {run.number}"


def date_of(run: Run) -> str:
    """In the server's time zone, which is named because the reader may be in another."""
    return time.strftime("%d %b %Y, %H:%M %Z", time.localtime(run.created_at)).lstrip("0")


def state_tag(run: Run) -> Node:
    return tag(*_TAGS[run.state]) if run.state in _TAGS else None


def verdict_of(run: Run) -> str:
    """For a list of runs, where a partial result must not look like a final one."""
    partial = run.verdict and run.state != "finished"
    return f"Best so far: {run.verdict}" if partial else str(run.verdict)


def status(run: Run, history: Sequence[Run], form: Form) -> Node:
    latest = latest_of(history) or run
    states = [
        _earlier(run, latest, source_of(run, history)) if run.id != latest.id else None,
        _progress(run) if run.active else None,
        _failed(run, form) if run.state == "failed" else None,
        _cancelled(run) if run.state == "cancelled" else None,
    ]
    stale = run.out_of_date and run.id == latest.id and run.state != "failed"
    return [
        *states,
        _out_of_date(run) if stale and (run.active or run.has_result) else None,
        skeleton() if run.active and not run.has_result else None,
    ]


def skeleton() -> Node:
    """A placeholder for results that are still being computed."""
    return html.Div([html.Span() for _ in range(7)], className="kw-skeleton")


def _banner(text: Node, *buttons: Node, tone: str = "") -> Node:
    row = [html.Div(text, role="status"), html.Div(list(buttons), className="kw-buttons")]
    return note(html.Div(row, className="kw-banner"), tone=tone)


def _earlier(run: Run, latest: Run, source: Run | None) -> Node:
    text = " Its inputs differ from those on the left." if run.out_of_date else ""
    what = f" It checks a design of run {source.number} under real controllers." if source else ""
    back = source or latest
    go_back = {"do": "show", "run": None if back.id == latest.id else back.id}
    return _banner(
        [html.Strong(f"{title_of(run)}, {ago(run.created_at)}."), what + text],
        button("Use its inputs", {"do": "inputs_of", "run": run.id}, "small") if text else None,
        button(f"Back to run {back.number}", go_back, "small"),
    )


def _out_of_date(run: Run) -> Node:
    return _banner(
        [html.Strong("Out of date."), " The inputs have changed since this run."],
        button("Undo the changes", {"do": "inputs_of", "run": run.id}, "quiet small"),
        button("Run again", {"do": "run"}, "small"),
        tone="warn",
    )


def _progress(run: Run) -> Node:
    if run.cancelling:
        title, text = "Stopping", "The best result so far is kept."
    elif run.state == "queued":
        ahead = "It is next" if run.place == 1 else f"It is number {run.place}"
        title, text = "Queued", f"{ahead} in the queue."
    else:
        title = {"size": "Sizing", "tune": "Tuning"}.get(run.kind, "Simulating")
        text = run.text or "Starting the calculation"
    percent = round(100 * run.share)
    seconds = round(time.time() - (run.started_at or run.created_at))
    clock = f"{seconds // 60}:{seconds % 60:02d}"
    return html.Div(
        [
            html.Div([html.Strong(title, role="status"), html.Span(text)]),
            html.Span(clock, className="kw-clock"),
            button("Cancel", {"do": "cancel", "run": run.id}, "small", disabled=run.cancelling),
            html.Div(
                html.Div(style={"width": f"{percent}%"}),
                className="kw-progress" if percent else "kw-progress waiting",
                role="progressbar",
                **{"aria-label": "Progress of the run", "aria-valuenow": percent},
            ),
            None
            if run.has_result
            else html.P("The run continues if you leave or reload this page."),
        ],
        className="kw-card kw-running",
    )


def _cancelled(run: Run) -> Node:
    kept = (
        "This is the best design found so far."
        if run.has_result
        else "No design had been found yet."
    )
    # For a controller check, Run would size the study again instead of repeating the check.
    edit = {"do": "retry", "run": run.id} if run.kind == "tune" else {"do": "run"}
    again = None if run.out_of_date and run.has_result else button("Run again", edit, "small")
    return _banner([html.Strong("Cancelled."), f" {kept}"], again)


def _failed(run: Run, form: Form) -> Node:
    found = [(form.place_of(problem), problem.message) for problem in run.problems]
    retry = button([icon("refresh", 14), "Retry"], {"do": "retry", "run": run.id}, "small")
    again = button("Run with the current inputs", {"do": "run"}, "primary small")
    buttons = html.Div([again if run.out_of_date else None, retry], className="kw-buttons")
    kept = html.P("The best design found so far is shown below.") if run.has_result else None
    return _trouble(f"Run {run.number} failed", problem_list(found), kept, buttons)


def problem_list(found: Sequence[tuple[Place | None, str]]) -> Node:
    def link(place: Place) -> Node:
        label = f"{STEPS[place.step]}: {place.label}" if place.label else STEPS[place.step]
        goto = {"do": "goto", "step": place.step, "path": place.path}
        return button([label, icon("arrow-right", 13)], goto, "kw-link")

    items = [html.Li([link(place) if place else None, html.P(text)]) for place, text in found]
    return html.Ul(items, className="kw-problems")


def _trouble(title: str, *body: Node) -> Node:
    head = html.H2([icon("alert", 18), title])
    return html.Div([head, *body], className="kw-card kw-trouble bad", role="alert")


def refused(errors: Sequence[tuple[Place, str]]) -> Node:
    return _trouble(f"{count(len(errors), 'thing')} to fix before the run", problem_list(errors))


def conflict(who: str, differing: Sequence[str], revision: int) -> Node:
    where = f" The two versions differ under {' and '.join(differing)}." if differing else ""
    buttons = [
        button("Save mine as a copy", {"do": "copy_mine"}, "primary small"),
        button("Use theirs", {"do": "take_theirs"}, "small"),
        button("Overwrite theirs", {"do": "keep_mine", "revision": revision}, "small"),
    ]
    return _trouble(
        f"{who or 'Someone else'} changed this study while you were editing",
        html.P(f"Your latest changes are on this page only, and are not saved.{where}"),
        html.Div(buttons, className="kw-buttons"),
    )


def deleted() -> Node:
    restore = button("Restore it", {"do": "undelete"}, "small")
    return _banner("This study has been deleted.", restore, tone="warn")
