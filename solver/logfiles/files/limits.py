"""How much a load file may hold."""

from solver.errors import InputError

MAX_BYTES = 500_000_000
MAX_ROWS = 20_000_000
# Of the columns that are used, which is what memory grows with.
MAX_VALUES = 100_000_000
MAX_COLUMNS = 2000
MAX_LINE_BYTES = 1_000_000
MAX_MEMBERS = 200


def check_bytes(name: str, size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"“{name}” holds more than {MAX_BYTES // 10**6} MB, unpacked. "
            "Export fewer columns or a shorter period."
        )


def check_rows(name: str, rows: int) -> None:
    # Title and header rows do not count against the limit.
    if rows > MAX_ROWS + 100:
        raise InputError(
            f"“{name}” has more than {MAX_ROWS // 10**6} million rows. "
            "Export a shorter period or longer steps."
        )


def check_shape(name: str, rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(
            f"“{name}” has more than {MAX_COLUMNS:,} columns. Export only the time and the load."
        )
    if rows * columns > MAX_VALUES:
        raise InputError(
            f"The columns to read from “{name}” hold more than {MAX_VALUES // 10**6} million "
            "values. Choose a total, or export a shorter period."
        )
