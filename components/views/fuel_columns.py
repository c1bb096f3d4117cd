"""The fuel meters of a log, as the import screen shows them."""

from solver.logfiles.cells import vocabulary as words
from solver.logfiles.cells.names import has
from solver.logfiles.engines.columns import PLANT
from solver.logfiles.log import Reading


def fuel_lines(reading: Reading, given_returns: list[str]) -> dict[str, dict[str, list[str]]]:
    """For the supply and the return field of `read`: the columns in use, by genset column.

    The key "" is a meter of all gensets together. Return lines are left out where there is none.
    """
    log = reading.whole
    meters = log.engines.meters if log else {}
    engines = [*(log.gensets if log and len(log.gensets) > 1 else ()), *meters, PLANT]
    supply: dict[str, list[str]] = {}
    returns: dict[str, list[str]] = {}
    for engine in dict.fromkeys(engines):
        columns = meters[engine].columns if engine in meters else ()
        back = [c for c in columns[1:] if c in given_returns or has(c, words.RETURN)]
        supply[engine], returns[engine] = [c for c in columns if c not in back], back
    offered = given_returns or any(has(name, words.RETURN) for name in reading.notes.signals)
    return {"fuel_columns": supply} | ({"fuel_return_columns": returns} if offered else {})
