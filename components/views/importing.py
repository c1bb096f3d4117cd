"""What the import screens offer, and what they guess from the column names."""

from collections.abc import Mapping, Sequence

from solver.loads.genset_columns import match_gensets, section_named
from solver.logfiles.files.encoding import CODE_PAGES
from solver.logfiles.log import Log
from solver.logfiles.prices import UNITS

ENCODINGS = ("utf-8", "utf-16", "utf-16-le", "utf-16-be", *CODE_PAGES)
PRICE_UNITS = {key: unit.title.capitalize() for key, unit in UNITS.items()}


def column_sections(
    columns: Sequence[str], sections: Sequence[str], chosen: Mapping[str, Sequence[str]]
) -> dict[str, str]:
    """The section of each load column. `chosen` has the user's own columns for each section."""
    return {
        column: next((section for section, own in chosen.items() if column in own), None)
        or section_named(column, sections)
        for column in columns
    }


def column_gensets(log: Log, gensets: Sequence[str], chosen: Mapping[str, str]) -> dict[str, str]:
    """The genset of each genset column, or "" if the user chose none and no name matches."""
    matched = match_gensets(log, list(gensets), {}) | dict(chosen)
    return {column: matched.get(column, "") for column in log.gensets}
