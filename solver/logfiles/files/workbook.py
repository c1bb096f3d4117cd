"""Spreadsheets: each sheet becomes a text table."""

import json
import subprocess
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path

from solver.errors import InputError
from solver.logfiles.files import limits, sheet_dump
from solver.logfiles.files.streams import blocks_of
from solver.logfiles.files.table import Table
from solver.logfiles.files.text import TextTable

_MEMORY_BYTES = 1_800_000_000
_SECONDS = 120


def workbook_tables(name: str, data: bytes) -> list[Table]:
    script = Path(sheet_dump.__file__)
    command = [sys.executable, "-P", str(script), str(limits.MAX_BYTES), str(_MEMORY_BYTES)]
    too_large = f"“{name}” is too large to open as a workbook. Save the log's sheet as CSV."
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=_SECONDS)
    except subprocess.TimeoutExpired:
        raise InputError(too_large) from None
    if done.returncode == sheet_dump.LOCKED:
        raise InputError(f"“{name}” has a password. Save it without one.")
    if done.returncode == sheet_dump.UNREADABLE:
        raise InputError(f"“{name}” is damaged, or not a workbook. Save it again, as XLSX or CSV.")
    if done.returncode:
        raise InputError(too_large)
    tables: list[Table] = []
    at = 0
    while at < len(done.stdout) and len(tables) < limits.MAX_MEMBERS:
        start = done.stdout.index(b"\n", at) + 1
        sheet, size, hidden = json.loads(done.stdout[at:start])
        at = start + size
        text = done.stdout[start:at]
        with suppress(InputError):  # An empty sheet, or one far too wide for a log.
            table = TextTable(sheet, partial(blocks_of, text), "utf-8", "comma", len(text))
            table.dialect, table.hidden = {}, hidden
            tables.append(table)
    if not tables:
        raise InputError(f"“{name}” has no sheet with a table. Give a row for each reading.")
    return tables
