"""The health check, and the upload and download of files too large for a Dash callback."""

import tempfile
from pathlib import Path

from flask import Blueprint, Response, jsonify, request, send_file
from flask.typing import ResponseReturnValue

from app.services import services
from app.store import drafts
from app.store.archive import export_archive, import_archive
from app.store.disk import disk_errors
from app.store.errors import DiskFull, NotFound, StoreError, TooLarge
from app.store.studies import SavedStudy, Store
from app.store.unpack import holds_study
from solver.errors import InputError
from solver.study.yaml_text import MAX_BYTES, load_yaml

routes = Blueprint("routes", __name__)

_STATUS = {NotFound: 404, TooLarge: 413, DiskFull: 507, StoreError: 503}


@routes.errorhandler(InputError)
def _refuse(error: InputError) -> ResponseReturnValue:
    return jsonify(error=str(error)), _STATUS.get(type(error), 400)


@routes.get("/healthz")
def health() -> ResponseReturnValue:
    try:
        with services().store.database.read():
            return Response("ok\n", mimetype="text/plain")
    except StoreError:
        # This route needs no login, so it does not give the cause.
        return Response("the database cannot be reached\n", 503, mimetype="text/plain")


@routes.post("/api/studies/<study_id>/files")
def upload_file(study_id: str) -> ResponseReturnValue:
    store = services().store
    file = store.add_file(study_id, _upload_name(store), _Upload())
    return jsonify(name=file.name, size=file.size)


@routes.post("/api/studies")
def upload_study() -> ResponseReturnValue:
    """An archive or a study file is imported; any other file starts a study of its own."""
    store = services().store
    name = _upload_name(store)
    if name.lower().endswith((".yaml", ".yml")):
        study = store.create(load_yaml(_Upload().read(MAX_BYTES + 1), name))
        return jsonify(study_id=study.id, file=None)
    if not name.lower().endswith(".zip"):
        study = store.create({}, listed=False)
        return jsonify(study_id=study.id, file=store.add_file(study.id, name, _Upload()).name)
    with store.data.workspace() as workspace:
        store.receive(name, _Upload(), workspace / "upload")
        study, file = _from_zip(store, workspace / "upload", name)
    return jsonify(study_id=study.id, file=file)


@routes.get("/api/studies/<study_id>/archive")
def download_archive(study_id: str) -> ResponseReturnValue:
    store = services().store
    name = store.get(study_id).name.replace("/", "-").replace("\\", "-")
    with disk_errors():
        # The response closes it, which deletes it.
        archive = tempfile.TemporaryFile(dir=store.data.scratch)  # noqa: SIM115
        export_archive(store, study_id, archive)
    size = archive.tell()
    archive.seek(0)
    name = drafts.plain_file_name(f"{name}.keelwatt.zip")
    response = send_file(archive, "application/zip", as_attachment=True, download_name=name)
    response.content_length = size
    return response


@routes.post("/api/logo")
def upload_logo() -> ResponseReturnValue:
    """Keeps nothing: the page puts the answer into its study."""
    from components.export.logo import stored_logo

    return jsonify(logo=stored_logo(request.get_data()))


class _Upload:
    """The request's body. An incomplete one is an error, because half a log would look valid."""

    def __init__(self) -> None:
        self._left = request.content_length

    def read(self, size: int, /) -> bytes:
        chunk = b""
        try:
            while len(chunk) < size and (more := request.stream.read(size - len(chunk))):
                chunk += more
        except OSError as error:
            raise _interrupted() from error
        if self._left is not None:
            self._left -= len(chunk)
            if self._left > 0 and len(chunk) < size:
                raise _interrupted()
        return chunk


def _interrupted() -> InputError:
    return InputError("The upload was interrupted before the end of the file. Try again.")


def _upload_name(store: Store) -> str:
    name = drafts.plain_file_name(request.args.get("name", ""))
    if request.mimetype == "multipart/form-data":
        raise InputError("Send the file itself as the body, not as part of a form.")
    store.check_size(name, request.content_length or 0)
    # The store has its own limit, with a message that names the file.
    request.max_content_length = 2 * store.max_file_bytes + MAX_BYTES
    return name


def _from_zip(store: Store, path: Path, name: str) -> tuple[SavedStudy, str | None]:
    if holds_study(path):
        return import_archive(store, path, name), None
    study = store.create({}, listed=False)
    with path.open("rb") as content:
        return study, store.add_file(study.id, name, content).name
