"""A script that writes the sheets of the workbook on its standard input as CSV.

It runs in a process of its own because the parser allocates a sheet's whole rectangle and aborts
when it cannot: a file of 2 kB with a cell in each corner would otherwise end the server.
Each sheet is a line of JSON, [name, bytes], and then those bytes.
"""

import csv
import datetime
import io
import json
import sys
from contextlib import suppress

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

TOO_LARGE, UNREADABLE, LOCKED = 3, 4, 5


def _text(cell: object) -> str:
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        # A fourth decimal keeps 1.234 from being taken for a thousand and more.
        return text + "0" if text[-4:-3] == "." else text
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return " ".join(str(cell).split())


def _dump(most_bytes: int) -> int:
    book = CalamineWorkbook.from_filelike(sys.stdin.buffer)
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        if sheet.start is None:
            continue
        out = io.StringIO()
        writer = csv.writer(out, lineterminator="\n")
        for row in sheet.iter_rows():
            writer.writerow(map(_text, row))
            if out.tell() > most_bytes:
                return TOO_LARGE
        data = out.getvalue().encode("utf-8", "replace")
        most_bytes -= len(data)
        sys.stdout.buffer.write(json.dumps([about.name, len(data)]).encode() + b"\n" + data)
    return 0


def _main(most_bytes: int, memory_bytes: int) -> int:
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory_bytes, memory_bytes))
    try:
        return _dump(most_bytes)
    except MemoryError:
        return TOO_LARGE
    except PasswordError:
        return LOCKED
    except BaseException:  # A panic in the parser is no Exception.
        return UNREADABLE


if __name__ == "__main__":
    sys.exit(_main(int(sys.argv[1]), int(sys.argv[2])))
