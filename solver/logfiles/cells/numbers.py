"""Columns of numbers, with either decimal mark, thousands marks and units."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from solver.arrays import Bools, Floats


def _pattern(decimal: str, group: str) -> str:
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{group} '’][0-9]{{2,3}})*[{group} '’][0-9]{{3}}"
    digits = rf"(?:{grouped}|[0-9]+)(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+"
    return rf"[+-]?(?:{digits})(?:[eE][+-]?[0-9]+)?"


POINT, COMMA = _pattern(".", ","), _pattern(",", ".")
WRAPPING = r"""^(?:[='"$€£]+|USD|EUR) ?|['"]+$| ?[$€£]$"""
SUFFIX = r" ?(?:[kKM]?[Ww]h?|b?hp|B?HP|PS|CV|hk|%|s|min|h)$"
_PIECE_ROWS = 100_000
_EITHER_WAY = r"^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$"


@dataclass(frozen=True)
class Numbers:
    # NaN where a cell holds no number.
    values: Floats
    # "point" or "comma", where any cell depends on it.
    decimal: str | None = None
    # A cell such as "1,234", where nothing in the column says which it is.
    ambiguous: str | None = None
    # Each cell's own unit, as in "412 kW", where any has one.
    suffixes: pa.ChunkedArray | None = None


def flags(mask: pa.ChunkedArray) -> Bools:
    return np.asarray(pc.fill_null(mask, False).to_numpy(zero_copy_only=False))


def floats(cells: pa.ChunkedArray, stamp: pa.TimestampType | None = None) -> Floats:
    """With `stamp`, the cells are read as times of that type, and counted in its unit."""
    values = np.empty(len(cells))
    # In pieces, since a cast of the whole column costs more in fresh memory than in work.
    for at in range(0, len(cells), _PIECE_ROWS):
        piece = cells.slice(at, _PIECE_ROWS)
        piece = piece.cast(stamp).cast(pa.int64()) if stamp else piece.cast(pa.float64())
        values[at : at + _PIECE_ROWS] = piece.to_numpy(zero_copy_only=False)
    return values


def as_text(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    """Trimmed, with null for an empty cell."""
    cells = pc.utf8_trim_whitespace(cells.cast(pa.string()))
    return pc.if_else(pc.equal(cells, ""), pa.scalar(None, pa.string()), cells)


def normalised(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    cells = cells.cast(pa.string())
    if not pc.all(pc.string_is_ascii(cells)).as_py():
        cells = pc.replace_substring(pc.utf8_normalize(cells, "NFKC"), "−", "-")
    return pc.utf8_trim_whitespace(cells)


def parse_numbers(
    cells: pa.ChunkedArray,
    chosen: str | None = None,
    hint: str | None = None,
    small_below: float = 0.0,
) -> Numbers:
    """Read a column of numbers.

    The decimal mark in "1,234" is decided by `chosen`, then by the column's other cells, then by
    `hint`, the mark that the rest of the file uses. If none decides, it is read as 1234 when the
    column would otherwise stay below `small_below`.
    """
    if pa.types.is_floating(cells.type):
        return Numbers(_finite(floats(cells)))
    cells = cells.cast(pa.string())
    if (plain := _plain(cells, chosen or hint)) is not None:
        return plain
    cells = pc.replace_substring_regex(normalised(cells), WRAPPING, "")
    suffixes = None
    if pc.any(pc.match_substring_regex(cells, f"[0-9]{SUFFIX}")).as_py():
        suffixes = pc.struct_field(pc.extract_regex(cells, f"[0-9](?P<unit>{SUFFIX})"), 0)
        cells = pc.replace_substring_regex(cells, SUFFIX, "")
    by_point, by_comma = _read(cells, POINT, "[, '’]"), _read(cells, COMMA, "[. '’]")
    points = int((np.isnan(by_comma) & ~np.isnan(by_point)).sum())
    commas = int((np.isnan(by_point) & ~np.isnan(by_comma)).sum())
    either = np.abs(by_point - by_comma) > 0
    decimal = chosen or ("point" if points > commas else "comma" if commas else None)
    ambiguous = None
    if either.any() and not chosen and (bool(points) == bool(commas)):
        decimal = decimal or hint
        if decimal is None or points:
            ambiguous = cells[int(either.argmax())].as_py()
        decimal = decimal or _likelier(by_point, by_comma, either, small_below)
    first, second = (by_comma, by_point) if decimal == "comma" else (by_point, by_comma)
    return Numbers(np.where(np.isnan(first), second, first), decimal, ambiguous, suffixes)


def _plain(cells: pa.ChunkedArray, decimal: str | None) -> Numbers | None:
    """The quick way, for a column of nothing but plain numbers."""
    try:
        values = floats(cells)
    except pa.ArrowInvalid:
        return None
    pointed = cells.slice(0, 1000)
    pointed = pointed.filter(pc.match_substring(pointed, "."))
    if not len(pointed) and not pc.any(pc.match_substring(cells, ".")).as_py():
        return Numbers(_finite(values))
    either_way = pc.all(pc.match_substring_regex(pointed, _EITHER_WAY), min_count=0).as_py()
    sure = decimal != "comma" and not either_way
    return Numbers(_finite(values), "point") if sure or decimal == "point" else None


def _read(cells: pa.ChunkedArray, pattern: str, groups: str) -> Floats:
    fits = pc.match_substring_regex(cells, f"^{pattern}$")
    kept = pc.if_else(fits, cells, pa.scalar(None, pa.string()))
    digits = pc.replace_substring(pc.replace_substring_regex(kept, groups, ""), ",", ".")
    return _finite(floats(pc.utf8_ltrim(digits, "+")))


def _likelier(by_point: Floats, by_comma: Floats, either: Bools, small_below: float) -> str:
    small = np.minimum(np.abs(by_point[either]), np.abs(by_comma[either]))
    whole = np.abs(by_point[~either & ~np.isnan(by_point)]).max(initial=0)
    # Had the marks been thousands marks, 1500 would have one too.
    dwarfed = whole >= 100 and small.min() < 10 and len(small) > 0.05 * len(either)
    thousands = whole < 1000 and (small.max() < small_below or dwarfed)
    point_is_small = abs(by_point[either][0]) == small[0]
    return "point" if point_is_small != thousands else "comma"


def _finite(values: Floats) -> Floats:
    values[np.isinf(values)] = np.nan
    return values
