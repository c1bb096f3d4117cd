"""The exact model as a file for another solver."""

import json
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from solver.errors import InputError
from solver.executor import Executor
from solver.milp.battery import affordable_kwh
from solver.milp.errors import Infeasible, TooLarge
from solver.milp.highs import Highs
from solver.milp.model import Model
from solver.milp.options import Options
from solver.milp.snapshots import Snapshots
from solver.plant.design_space import DesignSpace
from solver.plant.scenarios import Scenarios

# About 200 MB of text.
_MAX_COLUMNS = 600_000


def write_model(scenarios: Scenarios, space: DesignSpace | None, path: Path) -> None:
    """Write the exact MILP in CPLEX LP format, or in MPS format if the suffix is .mps.

    Its optimum is the lowest lifetime cost, with or without a battery unless the size is fixed.
    """
    model = _exact_model(Snapshots(scenarios), space)
    suffix, comment = (".mps", "*") if path.suffix.lower() == ".mps" else (".lp", "\\")
    with TemporaryDirectory() as folder, Executor(1) as executor:
        # HiGHS chooses the format by the suffix, and writes no comments.
        body = Path(folder) / f"model{suffix}"
        Highs(model.program, executor, scaled=False).write(body)
        try:
            with body.open("rb") as source, path.open("wb") as file:
                file.write("".join(f"{comment} {line}\n" for line in _legend(model)).encode())
                shutil.copyfileobj(source, file)
        except OSError as error:
            raise InputError(f"Cannot write the model to {path}: {error.strerror}.") from error


def _exact_model(snapshots: Snapshots, space: DesignSpace | None) -> Model:
    optional = space is not None and not space.fixed
    options = Options(
        _MAX_COLUMNS,
        integer=True,
        max_kwh=affordable_kwh(space, np.inf),
        low_load=optional or space is None,
        one_direction=True,
        best_case_ageing=False,
        optional_battery=optional,
    )
    try:
        return Model(snapshots, space, options)
    except TooLarge:
        raise InputError(
            f"The model is too large to write: {snapshots.count:,} steps of "
            f"{len(snapshots.plant.units)} engines need more than {_MAX_COLUMNS:,} variables. "
            "Use a shorter log, a longer time step or fewer fuel prices."
        ) from None
    except Infeasible:
        raise InputError(
            "There is no model to write: at some step, no set of running engines can carry the "
            "load and keep the rules of its mode. Size the study to see which rule that is."
        ) from None


def _legend(model: Model) -> Iterator[str]:
    """What the subscripts stand for. The user's names appear only here, escaped."""
    scenarios, configurations = model.snapshots.scenarios, model.units.candidates.configurations
    study, plant = scenarios.study, scenarios.plant
    yield f"Keelwatt: {_quoted(study.name)}. See docs/milp.md for the equations."
    yield f"The objective is the lifetime cost in {_quoted(study.currency)}. t is the step."
    for s, scenario in enumerate(scenarios.all):
        per_t = study.fuel.prices[scenario.price].per_t
        yield f"s{s}: profile {_quoted(scenario.load.name)} with fuel at {per_t:g} a tonne"
    for b, bus in enumerate(plant.buses):
        pack = f" with battery {_quoted(model.sizes.space.names[b])}" if model.sizes else ""
        yield f"b{b}: bus {_quoted(bus)}{pack}"
    yield from (f"i{i}: island of {_listed('b', own)}" for i, own in enumerate(plant.islands))
    for s, shaft in enumerate(plant.shafts):
        engines = [u for u, unit in enumerate(plant.units) if unit.shaft == s]
        yield f"l{s}: shaft {_quoted(shaft.name)} with {_listed('u', engines) or 'no unit'}"
    yield from (f"m{m}: mode {_quoted(name)}" for m, name in enumerate(["", *study.modes]))
    yield from (f"u{u}: unit {_quoted(unit.name)}" for u, unit in enumerate(plant.units))
    yield from (
        f"g{g}: group of {_listed('u', own)}" for g, own in enumerate(configurations.groups)
    )
    for k, on in enumerate(configurations.on):
        yield f"k{k}: configuration with {_listed('u', np.flatnonzero(on).tolist()) or 'no unit'}"


def _listed(letter: str, places: Sequence[int]) -> str:
    return " ".join(f"{letter}{place}" for place in places)


def _quoted(name: str) -> str:
    """In ASCII and on one short line, whatever was typed."""
    return json.dumps(name)[:80]
