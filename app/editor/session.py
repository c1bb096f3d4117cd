"""The editing state of one browser tab. The tab stores it, and sends it with each request."""

import json
from typing import Any

from app.editor import edits, proposal
from app.editor.messages import Edit, Notice
from app.services import services
from app.store.drafts import Draft, storable
from app.store.errors import DiskFull, StoreError
from app.store.studies import Conflict
from components.forms import questions
from components.views.form import Form, Path
from components.views.shore_energy import shortfalls
from solver.errors import InputError, Problem
from solver.logfiles.files.opening import open_file
from solver.study.model import Study


class EditSession:
    def __init__(self, study_id: str, state: dict[str, Any], editor: str = "") -> None:
        self._store, self._runs, self._editor = services().store, services().runs, editor
        self.saved = self._store.get(study_id)
        # As the tab shows it. In a conflict, that is not what is saved.
        self.draft: Draft = json.loads(state["draft"]) if "draft" in state else self.saved.draft
        self.revision: int = state.get("revision", self.saved.revision)
        self.conflict: bool = state.get("conflict", False)
        # The run and the method that the user picked, if any.
        self.run: str | None = state.get("run")
        self.method: str | None = state.get("method")
        # Run was pressed while the inputs had errors.
        self.refused: bool = state.get("refused", False)
        self.theirs = False
        self.notice: Notice | None = None
        self.before_notice = ""
        self.go = ""
        # The item that was just added, whose first field takes the focus.
        self.made: Path | None = None
        self._acknowledged = self.text

    @property
    def text(self) -> str:
        """The draft travels as text, because JavaScript would reorder keys that are numbers."""
        return json.dumps(self.draft)

    @property
    def state(self) -> dict[str, Any]:
        kept = ("revision", "conflict", "run", "method", "refused")
        return {"draft": self.text} | {name: getattr(self, name) for name in kept}

    def parse(self, draft: Draft) -> Study:
        return self._store.parse(self.saved.id, draft)

    def checked(self) -> tuple[Study | None, tuple[Problem, ...]]:
        try:
            study = self.parse(self.draft)
        except StoreError:
            raise
        except InputError as error:
            return None, error.problems
        # A valid study may still have questions to answer before it runs.
        return study, (*questions.unanswered(Form(self.draft)), *shortfalls(study))

    def apply_edits(self, queued: list[Edit]) -> None:
        """Apply edits in order, and save. A StoreError leaves them for the tab to send again."""
        for edit in queued:
            before = self.text
            try:
                own = getattr(self, f"_do_{edit['do']}", self._edit)
                if notice := own(edit):
                    self.notice, self.before_notice = notice, before
            except StoreError:
                raise
            except InputError as error:
                self.draft = json.loads(before)
                self.notice = Notice(" ".join(p.message for p in error.problems), error=True)
        self._save()

    def _save(self) -> None:
        if self.text != self._acknowledged:
            try:
                self.saved = self._store.save(
                    self.saved.id, self.draft, self.revision, self._editor
                )
                self.revision, self.conflict = self.saved.revision, False
            except Conflict as conflict:
                self.saved, self.conflict = conflict.current, True
            self._acknowledged = self.text
        elif not self.conflict and self.revision != self.saved.revision:
            if self.draft != self.saved.draft:
                who = f"by {self.saved.updated_by}" if self.saved.updated_by else "elsewhere"
                self.notice = Notice(f"This study was changed {who}. You now see that version.")
                self.theirs = True
            self._do_take_theirs({})

    def _edit(self, edit: Edit) -> Notice | None:
        before = json.loads(self.text)
        notice = self._attach(edit) if edit["do"] == "attach" else edits.apply(self.draft, edit)
        self.made = edits.added_item(self.draft, edit)
        proposal.after_edit(before, self.draft, edit, self.parse)
        self.draft = storable(self.draft)
        return notice

    def _attach(self, edit: Edit) -> Notice | None:
        tables, refusals = [], []
        for name in edit["files"]:
            try:
                open_file(self._store.file_path(self.saved.id, name))
                tables.append(name)
            except StoreError:
                raise
            except InputError as error:
                refusals.append(str(error))
        known = proposal.attach(self.draft, tables, self._store.files(self.saved.id))
        if refusals:
            return Notice("\n".join(refusals), error=True)
        text = "“{}” is the load of a profile that is already here."
        return Notice(text.format(known[0])) if known else None

    def _do_propose(self, _edit: Edit) -> None:
        proposal.propose(self.draft, self.parse)
        self.draft = storable(self.draft)

    def _do_method(self, edit: Edit) -> None:
        self.method = edit["method"]

    def _do_show(self, edit: Edit) -> None:
        self.run = edit["run"]

    def _do_run(self, edit: Edit) -> Notice | None:
        self._save()
        if self.conflict:
            return Notice("Choose which version to keep, then run.", error=True)
        self.method = edit.get("method") or self.method
        self.refused = bool(self.checked()[1])
        if self.refused:
            return None
        try:
            self._runs.submit(self.saved.id, self.chosen_method())
        except DiskFull as error:
            # A run needs more disk space than an edit, and must not block the edits after it.
            return Notice(str(error), error=True)
        self.run = None
        return None

    def chosen_method(self) -> Any:
        if self.draft.get("all_electric") is not None:
            return "size"
        if self.method in ("size", "simulate"):
            return self.method
        kinds = (run.kind for run in self._runs.of_study(self.saved.id) if run.kind != "tune")
        return next(kinds, "size")

    def _do_cancel(self, edit: Edit) -> None:
        self._runs.cancel(edit["run"])

    def _do_retry(self, edit: Edit) -> None:
        self._runs.retry(edit["run"])
        self.run = None

    def _do_inputs_of(self, edit: Edit) -> Notice:
        run = self._runs.status(edit["run"])
        kept = {key: self.draft[key] for key in ("name", "report") if key in self.draft}
        self.draft = {key: value for key, value in run.draft.items() if key != "report"} | kept
        return Notice(f"The inputs are now those of run {run.number}.", undo=True)

    def _do_take_theirs(self, _edit: Edit) -> None:
        self.draft, self.revision, self.conflict = self.saved.draft, self.saved.revision, False
        self._acknowledged = self.text

    def _do_keep_mine(self, edit: Edit) -> None:
        # Only the version that the user was told about is overwritten.
        self.revision, self._acknowledged = edit["revision"], ""

    def _do_copy_mine(self, edit: Edit) -> None:
        self.go = f"study/{self._store.duplicate(self.saved.id, self.draft).id}"
        self._do_take_theirs(edit)

    def _do_duplicate_study(self, _edit: Edit) -> Notice:
        self._save()
        self.go = f"study/{self._store.duplicate(self.saved.id, self.draft).id}"
        return Notice("This is the copy. The original is on the home page.")

    def _do_delete(self, _edit: Edit) -> None:
        self._save()
        self._store.delete(self.saved.id)
        self.saved = self._store.get(self.saved.id)

    def _do_undelete(self, _edit: Edit) -> None:
        self._store.undelete(self.saved.id)
        self.saved = self._store.get(self.saved.id)
