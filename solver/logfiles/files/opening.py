"""Opens a file by what it holds, whatever its name says."""

import io
import zipfile
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path, PurePosixPath

from solver.errors import InputError
from solver.logfiles.files import limits
from solver.logfiles.files.streams import file_blocks, member_blocks, unpacking
from solver.logfiles.files.table import Table
from solver.logfiles.files.text import Blocks, TextTable
from solver.logfiles.files.workbook import workbook_tables
from solver.logfiles.memo import Memo, stamp

_ZIP, _GZIP, _XLS = b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


@dataclass
class Opened:
    # The tables of each file within: one for text, and one for each sheet of a workbook.
    files: list[list[Table]] = field(default_factory=list)
    # Why each other member of a zip was not opened.
    skipped: dict[str, str] = field(default_factory=dict)


_opened: Memo[Opened] = Memo(
    lambda opened: sum(table.held_bytes for tables in opened.files for table in tables), 100_000_000
)


def open_file(path: Path, encoding: str | None = None, separator: str | None = None) -> Opened:
    return _opened.get((stamp(path), encoding, separator), lambda: _open(path, encoding, separator))


def _open(path: Path, encoding: str | None, separator: str | None) -> Opened:
    limits.check_bytes(path.name, path.stat().st_size)
    start = next(file_blocks(path), b"")
    if start.startswith(_ZIP):
        members = _members(path.name, path)
        if not _WORKBOOK_PARTS & {member.filename for member in members}:
            return _open_zip(path, members, encoding, separator)
    blocks = partial(file_blocks, path, start.startswith(_GZIP))
    return Opened([_tables(path.name, blocks, encoding, separator)])


def _members(name: str, source: Path | io.BytesIO) -> list[zipfile.ZipInfo]:
    with unpacking(name), zipfile.ZipFile(source) as archive:
        members = archive.infolist()
    limits.check_bytes(name, sum(member.file_size for member in members))
    if any(member.flag_bits & 1 for member in members):
        raise InputError(f"“{name}” has a password. Zip it again without one.")
    # Only these are unpacked a block at a time, whatever size a member claims.
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
        raise InputError(f"“{name}” uses an unusual compression. Save it as an ordinary zip file.")
    return members


def _open_zip(
    path: Path, members: list[zipfile.ZipInfo], encoding: str | None, separator: str | None
) -> Opened:
    members = [
        member
        for member in members
        if member.file_size
        and not PurePosixPath(member.filename).name.startswith(".")
        and not member.filename.startswith("__MACOSX")
    ]
    if len(members) > limits.MAX_MEMBERS:
        raise InputError(
            f"“{path.name}” holds more than {limits.MAX_MEMBERS} files. Zip fewer files."
        )
    opened = Opened()
    rows = held = 0
    for member in members:
        try:
            blocks = partial(member_blocks, path, member)
            tables = _tables(member.filename, blocks, encoding, separator)
        except InputError as error:
            # A damaged part of the log must not be skipped as an unrelated file.
            if member.filename.lower().endswith((".csv", ".tsv", ".xlsx", ".parquet", ".gz")):
                raise
            opened.skipped[member.filename] = str(error)
            continue
        for table in tables:
            if table.name != member.filename:
                table.name = f"{member.filename}: {table.name}"
            rows, held = rows + table.rows, held + table.held_bytes
        limits.check_rows(path.name, rows)
        limits.check_bytes(path.name, held)
        opened.files.append(tables)
    if not opened.files:
        empty = f"“{path.name}” is empty. Add the log to the zip file."
        raise InputError(next(iter(opened.skipped.values()), empty))
    return opened


def _tables(name: str, blocks: Blocks, encoding: str | None, separator: str | None) -> list[Table]:
    start = next(blocks(), b"")[:4]
    if not start.startswith((_ZIP, _GZIP, _XLS, b"PAR1")):
        return [TextTable(name, blocks, encoding, separator)]
    size = 0
    for block in blocks():
        size += len(block)
        limits.check_bytes(name, size)
    data = b"".join(blocks())
    if start == b"PAR1":
        from solver.logfiles.files.parquet import ParquetTable

        return [ParquetTable(name, data)]
    if start == _XLS or (
        start == _ZIP and _WORKBOOK_PARTS & {m.filename for m in _members(name, io.BytesIO(data))}
    ):
        return workbook_tables(name, data)
    raise InputError(f"“{name}” is an archive inside an archive. Unpack the outer one first.")
