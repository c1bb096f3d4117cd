"""The packs of an all-electric vessel: what sets their size, and how they are connected."""

from components.views.view import View
from solver.arrays import Bools
from solver.electric.chargers import scan_designs
from solver.electric.limits import feasible
from solver.electric.needs import NEEDS
from solver.electric.scan import TOPOLOGIES, Scan

NEED_TITLES = dict(NEEDS)
# By topology: the pack whose power passes through two converters, if any.
CASCADED_PACK = {name: topology[1] for name, topology in TOPOLOGIES.items()}


def topology_scans(view: View) -> list[tuple[Scan, Bools]]:
    """Each topology at every threshold, and the thresholds at which it meets the limits."""
    study, loads = view.study, view.result.loads
    return [(s, feasible(study, loads, s)) for s in scan_designs(study, loads) if s.topology]


def topology_title(topology: str) -> str:
    return topology.replace("_", " ").capitalize()


def governing_needs(needs_kwh: dict[str, float]) -> list[str]:
    """The best threshold often lies where two needs cross."""
    largest_kwh = max(needs_kwh.values())
    return [need for need, kwh in needs_kwh.items() if kwh and kwh >= 0.998 * largest_kwh]
