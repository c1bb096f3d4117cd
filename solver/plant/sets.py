"""Running sets: which gensets run, with identical ones counted once."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from solver.arrays import Bools, Floats
from solver.study.model import Study

# Columns of `set_facts`: the first for section 0, the next for section 1.
COUNT, RATED_KW, LARGEST_KW = 0, 2, 4


def section_of(study: Study) -> list[int]:
    """Each genset's place in `Study.sections`."""
    sections = study.sections
    return [sections.index(g.section or "") if len(sections) > 1 else 0 for g in study.gensets]


def twin_groups(study: Study) -> list[list[int]]:
    """Gensets that differ in name alone, and that every mode treats alike."""
    groups: dict[tuple[object, ...], list[int]] = {}
    for i, genset in enumerate(study.gensets):
        allowed = (m.gensets is None or genset.name in m.gensets for m in study.modes.values())
        key = (genset.model_dump_json(exclude={"name", "engine"}), *allowed)
        groups.setdefault(key, []).append(i)
    return list(groups.values())


def running_sets(study: Study, groups: Sequence[Sequence[int]] | None = None) -> Bools:
    """A row of on/off per set, by rising rating, so that row 0 is the empty set.

    Of twins, the first ones run.
    """
    groups = twin_groups(study) if groups is None else groups
    counts = list(product(*(range(len(group) + 1) for group in groups)))
    on = np.zeros((len(counts), len(study.gensets)), dtype=np.bool_)
    for row, running in zip(on, counts, strict=True):
        for group, count in zip(groups, running, strict=True):
            row[list(group[:count])] = True
    rated_kw = on @ np.array([g.rated_kw for g in study.gensets])
    return on[np.lexsort((on.sum(axis=1), rated_kw))]


def set_facts(study: Study, on: Bools) -> Floats:
    """For each row of `on`, what the mode rules ask about: see the columns above."""
    facts = np.zeros((len(on), 6))
    for i, (genset, section) in enumerate(zip(study.gensets, section_of(study), strict=True)):
        rated_kw = on[:, i] * genset.rated_kw
        facts[:, COUNT + section] += on[:, i]
        facts[:, RATED_KW + section] += rated_kw
        facts[:, LARGEST_KW + section] = np.maximum(facts[:, LARGEST_KW + section], rated_kw)
    return facts
