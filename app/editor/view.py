"""Everything that the study page shows, as the answer to one request."""

import json
import zlib
from collections.abc import Hashable
from functools import lru_cache
from typing import Any

from app.editor.sitting import Sitting
from app.jobs.runs import Run
from app.services import services
from app.store.drafts import name_of, profiles_of
from components.forms import steps
from components.pages import bar, home, overview, runs
from components.ui.parts import Node
from components.views.form import Form, dotted, is_number, lookup
from solver.errors import Problem
from solver.study.library import edition
from solver.study.simulation_checks import count_designs

# A profile's preview does not depend on these.
_NOT_PREVIEWED = ("name", "days_per_year", "runs_per_year", "soc_start")
_RUN_STATES = {"finished": "done"}


def view_of(sitting: Sitting, seen: dict[str, int]) -> dict[str, Any]:
    """`seen` has the checksum of each part that the browser holds; those are not sent again."""
    saved, method = sitting.saved, sitting.chosen_method()
    history = services().runs.of_study(saved.id)
    shown = next((run for run in history if run.id == sitting.run), runs.latest_of(history))
    study, problems = sitting.checked()
    ready = not problems
    sitting.refused = sitting.refused and not ready
    if ready and shown and shown.state == "failed" and not shown.out_of_date:
        problems = tuple(problem for problem in shown.problems if problem.path)

    designs = count_designs(study) if study and method == "simulate" else None
    settings, files = services().settings, tuple(services().store.files(saved.id))
    form, inputs = _inputs(
        saved.id, sitting.text, problems, files, method, designs, settings.max_upload_mb, edition()
    )
    parts = {
        "bar": bar.bar(saved.id, form, history, shown, method, designs, bool(settings.password)),
        "status": _status(sitting, form, history, shown, ready),
    }
    texts = {"inputs": inputs} | {name: _text(part) for name, part in parts.items()}
    sums = {name: zlib.crc32(text.encode()) for name, text in texts.items()}
    notice, previews = sitting.notice, _previews(sitting, form)
    made = form.field_near(dotted(sitting.made)) if sitting.made else None
    return {
        "study": saved.id,
        "name": name_of(sitting.draft),
        "listed": saved.listed,
        "state": sitting.state,
        "conflict": sitting.conflict,
        "theirs": sitting.theirs,
        "go": sitting.go,
        "notice": notice and vars(notice) | {"undo": notice.undo and sitting.before_notice},
        "method": method,
        "shown": shown.id if shown else "",
        "run_state": _RUN_STATES.get(shown.state, shown.state) if shown else "none",
        "stale": bool(shown and shown.out_of_date),
        "active": any(run.active for run in history),
        "results": shown.id if shown and shown.has_result else None,
        "previews": previews,
        "overview": _overview(form, previews) if not shown or _came_to_nothing(shown) else None,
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
    """Drawing the form is most of a request's work, and a poll seldom finds it changed."""
    form = Form(json.loads(draft), problems, files)
    drop_zone = home.drop_zone(max_upload_mb, study_id)
    return form, _text(steps.inputs(form, method, designs, drop_zone))


def _text(part: Node) -> str:
    return json.dumps(part, default=lambda component: component.to_plotly_json())


def _status(
    sitting: Sitting, form: Form, history: list[Run], shown: Run | None, valid: bool
) -> list[Node]:
    saved = sitting.saved
    differing = steps.differing(sitting.draft, saved.draft) if sitting.conflict else []
    return [
        runs.deleted() if saved.deleted else None,
        runs.conflict(saved.updated_by, differing, saved.revision) if sitting.conflict else None,
        runs.refused(form.errors) if sitting.refused else None,
        runs.status(shown, history, form) if shown else None,
        None if shown else overview.before_first(form, valid, lead=not sitting.refused),
        overview.loads() if shown and _came_to_nothing(shown) and form.items("profiles") else None,
    ]


def _came_to_nothing(run: Run) -> bool:
    return not run.active and not run.has_result


def _overview(form: Form, previews: list[int]) -> dict[str, Any]:
    """What the large plots of the loads are drawn from."""
    ratings = [lookup(genset, ["rated_kw"]) for genset in form.items("gensets")]
    whole = all(is_number(kw) and kw > 0 for kw in ratings)
    names = [str(lookup(profile, ["name"])) for profile in form.items("profiles")]
    return {"loads": previews, "names": names, "ratings_kw": ratings if whole else []}


def _previews(sitting: Sitting, form: Form) -> list[int]:
    """A checksum for each profile, which changes when its preview must be drawn again."""
    # Previews read the saved draft.
    profiles = profiles_of(sitting.saved.draft).values()
    around = [form.names("gensets", key="section"), form.names("modes"), form.files]
    shown = [{k: v for k, v in p.items() if k not in _NOT_PREVIEWED} for p in profiles]
    return [zlib.crc32(json.dumps([profile, around]).encode()) for profile in shown]
