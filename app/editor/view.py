"""Everything that the study page shows, as the answer to one request."""

import json
import zlib
from collections.abc import Hashable
from functools import lru_cache
from typing import Any

from app.editor.columns import shaft_columns
from app.editor.session import EditSession
from app.jobs.runs import Run
from app.services import services
from app.store.drafts import name_of, profiles_of
from components.forms import steps
from components.pages import bar, home, overview, runs
from components.ui.parts import Node
from components.views.form import Form, dotted, is_number, lookup
from components.views.optional import todays_gensets
from solver.errors import Problem
from solver.study.library import edition
from solver.study.simulation_checks import count_designs

# A profile's preview does not depend on these.
_NOT_PREVIEWED = ("name", "days_per_year", "runs_per_year", "soc_start")
_OF_FUEL_PLOT = ("name", "fuel_curve", "generator_efficiency")
_RUN_STATES = {"finished": "done"}


def view_of(session: EditSession, seen: dict[str, int]) -> dict[str, Any]:
    """`seen` has the checksum of each part that the browser holds; those are not sent again."""
    saved, method = session.saved, session.chosen_method()
    history = services().runs.of_study(saved.id)
    selected = next((run for run in history if run.id == session.run), runs.latest_of(history))
    study, problems = session.checked()
    ready = not problems
    session.refused = session.refused and not ready
    if ready and selected and selected.state == "failed" and not selected.out_of_date:
        problems = tuple(problem for problem in selected.problems if problem.path)

    designs = count_designs(study) if study and method == "simulate" else None
    settings, files = services().settings, tuple(services().store.files(saved.id))
    form, inputs = _inputs(
        saved.id, session.text, problems, files, method, designs, settings.max_upload_mb, edition()
    )
    parts = {
        "bar": bar.bar(saved.id, form, history, selected, method, designs, bool(settings.password)),
        "status": _status(session, form, history, selected, ready),
    }
    texts = {"inputs": inputs} | {name: _text(part) for name, part in parts.items()}
    sums = {name: zlib.crc32(text.encode()) for name, text in texts.items()}
    notice, previews = session.notice, _previews(session, form)
    made = form.field_near(dotted(session.made)) if session.made else None
    return {
        "study": saved.id,
        "name": name_of(session.draft),
        "listed": saved.listed,
        "state": session.state,
        "conflict": session.conflict,
        "theirs": session.theirs,
        "go": session.go,
        "notice": notice and vars(notice) | {"undo": notice.undo and session.before_notice},
        "method": method,
        "shown": selected.id if selected else "",
        "run_state": _RUN_STATES.get(selected.state, selected.state) if selected else "none",
        "stale": bool(selected and selected.out_of_date),
        "active": any(run.active for run in history),
        "results": selected.id if selected and selected.has_result else None,
        "previews": previews,
        "overview": _overview(form, previews)
        if not selected or _ended_without_result(selected)
        else None,
        "made": made and made.path,
        "seen": sums,
        "parts": {k: json.loads(text) for k, text in texts.items() if seen.get(k) != sums[k]},
    }


@lru_cache(64)
def _inputs(
    study_id: str,
    draft: str,
    problems: tuple[Problem, ...],
    files: tuple[str, ...],
    method: str,
    designs: int | None,
    max_upload_mb: float,
    _library: Hashable,
) -> tuple[Form, str]:
    """Drawing the form is most of a request's work, and it rarely changes between polls."""
    fields = json.loads(draft)
    form = Form(fields, problems, files, shaft_columns(study_id, fields))
    drop_zone = home.drop_zone(max_upload_mb, study_id)
    return form, _text(steps.inputs(form, method, designs, drop_zone))


def _text(part: Node) -> str:
    return json.dumps(part, default=lambda component: component.to_plotly_json())


def _status(
    session: EditSession, form: Form, history: list[Run], selected: Run | None, valid: bool
) -> list[Node]:
    saved = session.saved
    differing = steps.differing(session.draft, saved.draft) if session.conflict else []
    return [
        runs.deleted() if saved.deleted else None,
        runs.conflict(saved.updated_by, differing, saved.revision) if session.conflict else None,
        runs.refused(form.errors) if session.refused else None,
        runs.status(selected, history, form) if selected else None,
        None if selected else overview.before_first(form, valid, lead=not session.refused),
        overview.loads()
        if selected and _ended_without_result(selected) and form.items("profiles")
        else None,
    ]


def _ended_without_result(run: Run) -> bool:
    return not run.active and not run.has_result


def _overview(form: Form, previews: list[int]) -> dict[str, Any]:
    """What the large plots of the loads are drawn from."""
    ratings = [form.effective((*genset, "rated_kw")) for genset in todays_gensets(form)]
    complete = all(is_number(kw) and kw > 0 for kw in ratings)
    names = [str(lookup(profile, ["name"])) for profile in form.items("profiles")]
    curves = [[lookup(g, [key]) for key in _OF_FUEL_PLOT] for g in form.items("gensets")]
    shares = [[lookup(p, [key]) for key in _NOT_PREVIEWED] for p in form.items("profiles")]
    machines = [
        form.effective(("shafts", i, "shaft_machine", "rated_kw"))
        for i, works in enumerate(form.machine_modes())
        if "pto" in works
    ]
    return {
        "pto_kw": sum(filter(is_number, machines)),
        "loads": previews,
        "names": names,
        "ratings_kw": ratings if complete else [],
        "fuel": zlib.crc32(json.dumps([curves, shares, form.given(("fuel", "type"))]).encode()),
    }


def _previews(session: EditSession, form: Form) -> list[int]:
    """A checksum for each profile, which changes when its preview must be drawn again."""
    # Previews read the saved draft.
    profiles = profiles_of(session.saved.draft).values()
    around = [
        form.names("gensets", key="section"),
        form.names("modes"),
        form.files,
        [[lookup(s, [key]) for key in ("name", "main_engines")] for s in form.items("shafts")],
    ]
    inputs = [{k: v for k, v in p.items() if k not in _NOT_PREVIEWED} for p in profiles]
    return [zlib.crc32(json.dumps([profile, around]).encode()) for profile in inputs]
