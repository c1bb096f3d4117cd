"""Exports and imports a study with its load files as one zip file."""

import json
import zipfile
from pathlib import Path
from typing import IO

from app.store import drafts
from app.store.studies import SavedStudy, Store
from app.store.unpack import ARCHIVE_FORMAT, MANIFEST, STUDY_FILE, exceeds_compression_ratio, unpack
from solver.study.yaml_text import dump_yaml


def export_archive(store: Store, study_id: str, target: IO[bytes]) -> None:
    draft, own_files = store.get(study_id).draft, store.files(study_id)
    # A load file may have been given one of the archive's own names.
    packed: dict[str, str] = {}
    for name in drafts.named_files(draft):
        if name in own_files:
            packed[name] = drafts.free_file_name(name, [MANIFEST, STUDY_FILE, *packed.values()])
    drafts.rename_files(draft, packed)
    for compression in (zipfile.ZIP_DEFLATED, zipfile.ZIP_STORED):
        target.seek(0)
        target.truncate()
        with zipfile.ZipFile(target, "w", compression, compresslevel=1) as archive:
            archive.writestr(MANIFEST, json.dumps({"format": ARCHIVE_FORMAT}))
            archive.writestr(STUDY_FILE, dump_yaml(draft))
            for name, member in packed.items():
                archive.write(store.file_path(study_id, name), member)
        # A long, flat load compresses so well that the import would refuse it.
        if not exceeds_compression_ratio(archive, target.tell()):
            return


def import_archive(store: Store, path: Path, label: str = "") -> SavedStudy:
    with store.data.workspace() as folder:
        draft, names = unpack(path, folder, label or path.name)
        # It is listed only when it is complete.
        study = store.create({}, listed=False)
        for name in names:
            with (folder / name).open("rb") as content:
                store.add_file(study.id, name, content)
    return store.save(study.id, draft, study.revision)
