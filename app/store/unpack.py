"""Reads an untrusted study archive. No name inside it is ever used as a path."""

import json
import posixpath
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from app.store import drafts
from app.store.disk import disk_errors
from app.store.drafts import Draft
from app.store.errors import TooLarge
from solver.errors import InputError
from solver.study.model import Study
from solver.study.parse import read_study
from solver.study.yaml_text import MAX_BYTES, load_yaml

ARCHIVE_FORMAT = 1
MANIFEST = "keelwatt-archive.json"
STUDY_FILE = "study.yaml"

MAX_MEMBERS = 1000
MAX_UNPACKED_BYTES = 4_000_000_000
# Logs compress about 10 times. A much higher ratio is allowed only for a small archive.
MAX_RATIO = 200
_SMALL_BYTES = 50_000_000

_DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeDecodeError)


@contextmanager
def opened_study(path: Path) -> Iterator[Study]:
    """A study from its YAML file or its archive. The load files exist until the block ends."""
    if path.suffix.lower() != ".zip" and not zipfile.is_zipfile(path):
        yield read_study(path)
        return
    with tempfile.TemporaryDirectory(prefix="keelwatt-") as folder:
        draft, names = unpack(path, Path(folder), path.name)
        yield drafts.parse_confined(draft, Path(folder), names)


def holds_study(path: Path) -> bool:
    """Distinguishes a study archive from a workbook or a zipped log."""
    try:
        with zipfile.ZipFile(path) as archive:
            return bool(_study_files(archive))
    except _DAMAGED:
        return False


def unpack(path: Path, folder: Path, label: str) -> tuple[Draft, list[str]]:
    """Write the study's load files into `folder`. Returns the draft and their names."""
    if not path.is_file():
        raise InputError(f"Cannot find the archive {path}. Check the path.")
    try:
        with disk_errors(), zipfile.ZipFile(path) as archive:
            _check_limits(archive, path.stat().st_size, label)
            return _extract(archive, folder, label)
    except _DAMAGED as error:
        raise InputError(f"{label} is not a readable archive. Export the study again.") from error


def exceeds_compression_ratio(archive: zipfile.ZipFile, packed_bytes: int) -> bool:
    size = sum(member.file_size for member in archive.infolist())
    return size > max(_SMALL_BYTES, MAX_RATIO * packed_bytes)


def _study_files(archive: zipfile.ZipFile) -> list[str]:
    return [name for name in archive.namelist() if posixpath.basename(name) == STUDY_FILE]


def _check_limits(archive: zipfile.ZipFile, packed_bytes: int, label: str) -> None:
    """zipfile reads no more than a member's stated size, so the stated sizes can be trusted."""
    members = archive.infolist()
    if len(members) > MAX_MEMBERS:
        raise TooLarge(f"{label} holds over {MAX_MEMBERS:,} files. Keep only the study's own.")
    size = sum(member.file_size for member in members)
    if size > MAX_UNPACKED_BYTES or exceeds_compression_ratio(archive, packed_bytes):
        raise TooLarge(
            f"{label} would unpack to {size / 1e6:,.0f} MB, which is over the limit for an archive "
            "of its size. Add the load files one at a time."
        )
    for member in members:
        if member.flag_bits & 1:
            raise InputError(f"{label} has a password. Zip it again without one.")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(f"{label} has an unusual compression. Zip it again with Deflate.")
        if member.header_offset < 0:
            raise zipfile.BadZipFile


def _extract(archive: zipfile.ZipFile, folder: Path, label: str) -> tuple[Draft, list[str]]:
    found = _study_files(archive)
    if len(found) != 1:
        raise InputError(f"{label} should hold exactly one {STUDY_FILE}, with its load files.")
    top, members = posixpath.dirname(found[0]), set(archive.namelist())
    if (manifest := posixpath.join(top, MANIFEST)) in members:
        _check_format(_head(archive, manifest), label)
    draft = drafts.storable(load_yaml(_head(archive, found[0]), STUDY_FILE))
    names: dict[str, str] = {}
    new_names = {}
    for named in drafts.named_files(draft):
        member = posixpath.normpath(posixpath.join(top, named.replace("\\", "/")))
        # A missing file stays named in the draft, where the study's checks point at it.
        if member in members and member not in names:
            names[member] = drafts.free_file_name(drafts.plain_file_name(member), names.values())
            with archive.open(member) as source, (folder / names[member]).open("wb") as target:
                shutil.copyfileobj(source, target)
        if member in names:
            new_names[named] = names[member]
    drafts.rename_files(draft, new_names)
    return draft, list(names.values())


def _head(archive: zipfile.ZipFile, name: str) -> bytes:
    with archive.open(name) as file:
        return file.read(MAX_BYTES + 1)


def _check_format(manifest: bytes, label: str) -> None:
    try:
        version = int(json.loads(manifest)["format"])
    except (ValueError, KeyError, TypeError, RecursionError, OverflowError) as error:
        raise zipfile.BadZipFile from error
    if version > ARCHIVE_FORMAT:
        raise InputError(
            f"{label} has format {version}, and this Keelwatt reads up to {ARCHIVE_FORMAT}. "
            "Upgrade Keelwatt to open it."
        )
