"""A script that writes the sheets of the workbook on its standard input as CSV.

It runs in a process of its own because the parser allocates a sheet's whole rectangle and aborts
when it cannot: a file of 2 kB with a cell in each corner would otherwise end the server.
Each sheet is a line of JSON, [name, bytes, hidden], and then those bytes.
"""

import csv
import datetime
import io
import json
import sys
from collections import defaultdict
from contextlib import suppress

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

TOO_LARGE, UNREADABLE, LOCKED = 3, 4, 5


class _Elapsed:
    """Undoes the parser's typing by value: a time of 24 h or more comes as a date soon after 1900.

    One for each column.
    """

    def __init__(self) -> None:
        self._last = self._step = datetime.timedelta()

    def of(self, cell: datetime.date) -> object:
        if cell.year > 1907:
            return cell
        if not isinstance(cell, datetime.datetime):
            cell = datetime.datetime(cell.year, cell.month, cell.day)
        day = datetime.timedelta(days=1)
        if cell.year >= 1904:
            time = cell - datetime.datetime(1904, 1, 1)
        else:
            time = (
                cell - datetime.datetime(1899, 12, 31) + day * (cell.year > 1900 or cell.month > 2)
            )
            # Excel's false 29 February also comes as the 28th. Only the rows before can tell.
            if time.days == 59 and self._last:
                time = min(time, time + day, key=lambda t: abs(t - self._last - self._step))
        self._step, self._last = time - (self._last or time), time
        return time


def _text(cell: object) -> str:
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        # A fourth decimal keeps 1.234 from being read as 1234.
        return text + "0" if text[-4:-3] == "." else text
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return " ".join(str(cell).split())


def _dump(max_bytes: int) -> int:
    book = CalamineWorkbook.from_filelike(sys.stdin.buffer)
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        if sheet.start is None:
            continue
        out = io.StringIO()
        writer = csv.writer(out, lineterminator="\n")
        elapsed: defaultdict[int, _Elapsed] = defaultdict(_Elapsed)
        for row in sheet.iter_rows():
            writer.writerow(
                _text(elapsed[i].of(cell) if isinstance(cell, datetime.date) else cell)
                for i, cell in enumerate(row)
            )
            if out.tell() > max_bytes:
                return TOO_LARGE
        data = out.getvalue().encode("utf-8", "replace")
        max_bytes -= len(data)
        hidden = about.visible != SheetVisibleEnum.Visible
        sys.stdout.buffer.write(json.dumps([about.name, len(data), hidden]).encode() + b"\n" + data)
    return 0


def _main(max_bytes: int, memory_bytes: int) -> int:
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory_bytes, memory_bytes))
    try:
        return _dump(max_bytes)
    except MemoryError:
        return TOO_LARGE
    except PasswordError:
        return LOCKED
    except BaseException:  # A panic in the parser is not an Exception.
        return UNREADABLE


if __name__ == "__main__":
    sys.exit(_main(int(sys.argv[1]), int(sys.argv[2])))
