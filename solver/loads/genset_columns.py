"""How a log's columns map to the study's gensets and sections."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats
from solver.errors import InputError, Problem
from solver.logfiles.cells.names import genset_of, section_of, tokens, within
from solver.logfiles.log import Log
from solver.logfiles.notes import listed
from solver.logfiles.sheet import find_name
from solver.study.messages import unknown_name
from solver.study.model import Study
from solver.study.profiles import Profile


def load_columns(profile: Profile) -> list[str]:
    groups = profile.load.values() if isinstance(profile.load, dict) else [profile.load or ()]
    return [name for group in groups for name in ((group,) if isinstance(group, str) else group)]


def match_gensets(log: Log, gensets: list[str], given: dict[str, str]) -> dict[str, str]:
    """The genset of each column: as given, by name, or by number. Empty unless all match."""
    matched = {}
    for column, genset in given.items():
        if genset not in gensets:
            message = unknown_name(genset, gensets, "among the gensets")
            raise InputError(Problem(message, ("read", "gensets")))
        matched[log.names[find_name(column, list(log.names), "the load", "read", "gensets")]] = (
            genset
        )
    return match_names(log.gensets, gensets, matched)


def match_names(
    columns: Sequence[str], gensets: list[str], known: dict[str, str]
) -> dict[str, str]:
    """`known`, with a genset for each other column. Empty unless all match."""
    matched = dict(known)
    for column in columns:
        free = [name for name in gensets if name not in matched.values()]
        near = [name for name in free if within(tokens(name), tokens(column))] or [
            name for name in free if _label(name) == _label(column) != ""
        ]
        if column not in matched and len(near) == 1:
            matched[column] = near[0]
    complete = set(columns) <= set(matched) and len(set(matched.values())) == len(matched)
    return matched if complete else {}


def _label(name: str) -> str:
    return (genset_of(name) or "").rpartition(" ")[2]


def shared_out(
    sections: tuple[str, ...], profile: Profile, total_kw: Floats, warnings: list[str]
) -> Floats:
    if len(sections) == 1:
        return total_kw[np.newaxis]
    if not profile.section_shares:
        warnings.append("Only the total load is given, so each section takes half.")
    shares = profile.section_shares or dict.fromkeys(sections, 1 / len(sections))
    return np.array([total_kw * shares.get(section, 0.0) for section in sections])


def by_section(
    study: Study, profile: Profile, log: Log, gensets: dict[str, str], warnings: list[str]
) -> Floats:
    """A row of load for each of the study's sections."""
    sections, total = study.sections, log.load_kw
    if len(sections) == 1 or (profile.section_shares and not isinstance(profile.load, dict)):
        return shared_out(sections, profile, total, warnings)
    columns = log.names[: log.loads]
    if isinstance(profile.load, dict):
        column_sections = [
            s
            for s, names in profile.load.items()
            for _ in ([0] if isinstance(names, str) else names)
        ]
    else:
        section_by_genset = {genset.name: genset.section or "" for genset in study.gensets}
        column_sections = [
            section_by_genset.get(gensets.get(c, "")) or section_named(c, sections) for c in columns
        ]
        if len(columns) < 2 or not all(column_sections):
            return shared_out(sections, profile, total, warnings)
        for section in sections:
            if own := [
                c for c, home in zip(columns, column_sections, strict=True) if home == section
            ]:
                warnings.append(f"The load on “{section}” is taken from {listed(own)}.")
    values = log.held.values[: log.loads]
    return np.array(
        [values[np.array(column_sections) == section].sum(axis=0) for section in sections]
    )


def section_named(column: str, sections: Sequence[str]) -> str:
    near = [
        name
        for name in sections
        if within(tokens(name), tokens(column))
        or (section_of(name) and section_of(name) == section_of(column))
    ]
    return near[0] if len(near) == 1 else ""
