"""The examples on the home page. Their figures come from the solver, through the cache."""

import hashlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from app.bundled import EXAMPLES
from app.jobs.cache import run_key
from app.jobs.runs import Kind, Runs
from app.store import drafts
from app.store.errors import NotFound
from app.store.studies import SavedStudy, Store
from solver.study.parse import read_fields, read_study


@dataclass(frozen=True)
class Example:
    key: str
    name: str
    text: str
    kind: Kind
    folder: Path


@cache
def examples() -> list[Example]:
    """In the catalogue's order, then any folder that it leaves out."""
    catalogue = read_fields(EXAMPLES / "catalogue.yaml")
    folders = {path.parent.name: path.parent for path in sorted(EXAMPLES.glob("*/study.yaml"))}
    return [
        Example(
            key=key,
            name=drafts.name_of(read_fields(folders[key] / "study.yaml")),
            text=catalogue.get(key, {}).get("text", ""),
            kind=catalogue.get(key, {}).get("method", "size"),
            folder=folders[key],
        )
        for key in {**catalogue, **folders}
        if key in folders
    ]


def open_example(store: Store, runs: Runs, key: str) -> SavedStudy:
    """Copy the example for this user, and start its run or take the result from the cache."""
    example = next((example for example in examples() if example.key == key), None)
    if example is None:
        raise NotFound("There is no such example. Choose one from the home page.")
    study = _copy(store, example)
    runs.submit(study.id, example.kind)
    return study


def fill_cache(store: Store, runs: Runs) -> None:
    """Queue, in the background, each example whose result is not in the cache."""
    for example in examples():
        study = read_study(example.folder / "study.yaml")
        digests = {
            name: hashlib.sha256((example.folder / name).read_bytes()).hexdigest()
            for name in drafts.files_read_by(study)
        }
        if not runs.is_known(run_key(example.kind, study, digests, {})):
            runs.prepare(_copy(store, example).id, example.kind)


def _copy(store: Store, example: Example) -> SavedStudy:
    draft = read_fields(example.folder / "study.yaml")
    study = store.create(draft, listed=False, example=example.key)
    for name in drafts.named_files(draft):
        with (example.folder / name).open("rb") as content:
            store.add_file(study.id, name, content)
    return study
