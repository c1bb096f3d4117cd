"""Which fuel and running columns belong to which genset."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from solver.errors import InputError, Problem
from solver.logfiles.cells import vocabulary as words
from solver.logfiles.cells.names import genset_of, has
from solver.logfiles.cells.numbers import as_text
from solver.logfiles.engines.roles import (
    FuelUnit,
    Kind,
    Role,
    engine_in,
    fuel_unit,
    is_main_engine,
    role_of,
)
from solver.logfiles.notes import Notes, listed, quoted
from solver.logfiles.sheet import find_name
from solver.logfiles.signals import Signal
from solver.study.reading import ByEngine, ReadOptions

# The key of a meter that all gensets share.
PLANT = ""


@dataclass
class EngineColumns:
    """Each engine is known by its power column, or by a name such as DG1 if it has none."""

    # The columns to add up, and those to subtract.
    supply: dict[str, list[str]] = field(default_factory=dict)
    returns: dict[str, list[str]] = field(default_factory=dict)
    units: dict[str, FuelUnit] = field(default_factory=dict)
    running: dict[str, dict[str, Kind]] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        groups = (*self.supply.values(), *self.returns.values(), *self.running.values())
        return list(dict.fromkeys(name for group in groups for name in group))

    def of(self, engine: str) -> list[str]:
        return [*self.running.get(engine, ()), *self.supply.get(engine, ())]


def named_columns(options: ReadOptions) -> list[str]:
    given = (options.fuel_columns, options.fuel_return_columns, options.running_columns)
    return [name for option in given for names in _by_engine(option).values() for name in names]


def full_label(signal: Signal) -> str:
    """With the unit that the signal's first row states, in a table with a column of units."""
    if signal.source.units is None or signal.places is None:
        return signal.label
    unit = as_text(signal.cells(signal.source.units).slice(0, 1))[0].as_py()
    return f"{signal.label} ({unit})" if unit else signal.label


def find_columns(
    signals: Sequence[Signal],
    taken: Sequence[str],
    gensets: Sequence[str],
    options: ReadOptions,
    notes: Notes,
) -> EngineColumns:
    """`taken` are the columns of load, power and mode; `gensets` those of the gensets' power."""
    labels = {signal.name: full_label(signal) for signal in signals}
    roles = {
        signal.name: role
        for signal in signals
        if signal.name not in taken and (role := role_of(labels[signal.name]))
    }
    power = {name: labels[name] for name in gensets}

    def given(key: str) -> dict[str, list[str]]:
        return {
            _given_engine(engine, power, taken, key): [
                _column(n, labels, taken, key) for n in names
            ]
            for engine, names in _by_engine(getattr(options, key)).items()
        }

    found = EngineColumns(
        supply=given("fuel_columns"),
        returns=given("fuel_return_columns"),
        running={
            engine: {name: roles[name].kind if name in roles else "running" for name in names}
            for engine, names in given("running_columns").items()
        },
    )
    chosen = found.names
    by_engine: dict[str, dict[str, Role]] = {}
    numbers = {role.engine for role in roles.values() if role.kind == "fuel"}
    for name, role in roles.items():
        engine = _engine(role, labels[name], power, numbers)
        if engine is not None and name not in chosen:
            by_engine.setdefault(engine, {})[name] = role
    for engine, own in by_engine.items():
        states: dict[str, Kind] = {
            name: role.kind for name, role in own.items() if role.kind != "fuel"
        }
        if states and options.running_columns is None:
            found.running[engine] = states
        if options.fuel_columns is None:
            meters = {name: role for name, role in own.items() if role.kind == "fuel"}
            _choose_meter(found, engine, meters, labels, options, notes)
    if options.fuel_columns is None and PLANT in found.supply:
        # One set of meters is enough: the engines' own if each has one, otherwise the total.
        engines = set(power or found.supply) - {PLANT}
        complete = len(engines) > (not power) and engines <= found.supply.keys()
        found.supply = {e: n for e, n in found.supply.items() if (e == PLANT) != complete}
    if options.fuel_return_columns and not found.returns.keys() <= found.supply.keys():
        message = "A return line has no supply line. Name the fuel column of the same genset."
        raise InputError(Problem(message, ("read", "fuel_return_columns")))
    found.returns = {e: names for e, names in found.returns.items() if e in found.supply}
    _set_units(found, labels, options)
    return found


def _by_engine(option: ByEngine | bool | None) -> dict[str, tuple[str, ...]]:
    if not option or option is True:
        return {}
    pairs = option.items() if isinstance(option, dict) else [(PLANT, option)]
    return {engine: (names,) if isinstance(names, str) else names for engine, names in pairs}


def _column(name: str, labels: Mapping[str, str], taken: Sequence[str], key: str) -> str:
    name = list(labels)[find_name(name, list(labels), "the log", "read", key)]
    if name in taken:
        message = f"{quoted(name)} is already read as power or as the mode. Choose another column."
        raise InputError(Problem(message, ("read", key)))
    return name


def _given_engine(name: str, power: Mapping[str, str], taken: Sequence[str], key: str) -> str:
    if name == PLANT or name in taken or not power:
        return name
    if (engine := engine_in(name)) and (column := _power_column(engine, power)):
        return column
    return list(power)[find_name(name, list(power), "the gensets' power", "read", key)]


def _power_column(engine: str, power: Mapping[str, str]) -> str | None:
    """ "Engine 1" belongs to "Generator 1", unless a column has the same word too."""
    own = {name: genset_of(label) or "" for name, label in power.items()}
    near = [name for name in own if own[name] == engine] or [
        name for name in own if own[name].split()[-1:] == engine.split()[-1:]
    ]
    return near[0] if len(near) == 1 else None


def _engine(
    role: Role, label: str, power: Mapping[str, str], numbers: set[str | None]
) -> str | None:
    """None for a signal of something else, such as the main engine."""
    if is_main_engine(label) != (bool(power) and all(map(is_main_engine, power.values()))):
        return None
    if role.engine is None:
        return PLANT
    if role.engine.isdecimal():
        # "Fuel 1" and "Fuel 2" are the gensets' only if they are numbered as the gensets are.
        own = {(genset_of(text) or "").rpartition(" ")[2] for text in power.values()}
        if len(own) < 2 or own != numbers - {None}:
            return None
    if power:
        return _power_column(role.engine, power)
    return role.engine.upper()


def _choose_meter(
    found: EngineColumns,
    engine: str,
    meters: Mapping[str, Role],
    labels: Mapping[str, str],
    options: ReadOptions,
    notes: Notes,
) -> None:
    usable = {name: role.unit for name, role in meters.items() if role.unit or options.fuel_unit}
    if meters and not usable:
        text = f"No unit is given for {listed(meters)}, so it is not used as a fuel meter."
        notes.add("fuel", f"{text} Give `fuel_unit` to use it.", "fuel_unit")
    backs = [name for name in usable if has(labels[name], words.RETURN)]
    if not (others := [name for name in usable if name not in backs]):
        return

    def is_net(name: str) -> bool:
        return has(labels[name], f"{words.USED} net") and not has(labels[name], words.SUPPLY)

    def rank(name: str) -> tuple[bool, ...]:
        unit, label = usable[name], labels[name]
        return (
            engine != PLANT or has(label.lower().replace("diesel", ""), words.GENSET),
            is_net(name) if backs else not has(label, words.SUPPLY),
            not backs or not has(label, words.SUPPLY),
            # A flow also shows when the engine runs, and a mass needs no density.
            bool(unit and unit.flow),
            bool(unit and not unit.volume),
            has(label, words.TOTAL),
        )

    best = max(others, key=rank)
    if engine == PLANT and len(tied := [n for n in others if rank(n) == rank(best)]) > 1:
        text = f"{listed(tied)} could each be the gensets' fuel meter, so none is used."
        notes.add("fuel", f"{text} Name the right ones in `fuel_columns`.", "fuel_columns")
        return
    found.supply[engine] = [best]
    paired = [name for name in backs if usable[name] == usable[best]] or backs
    beside_supply = any(has(labels[name], words.SUPPLY) for name in others if name != best)
    net = (is_net(best) or beside_supply) and not has(labels[best], words.SUPPLY)
    if paired and not net and options.fuel_return_columns is None:
        found.returns[engine] = paired[:1]


def _set_units(found: EngineColumns, labels: Mapping[str, str], options: ReadOptions) -> None:
    for engine, supply in found.supply.items():
        names = [*supply, *found.returns.get(engine, ())]
        for name in names:
            unit = fuel_unit(options.fuel_unit or labels[name])
            if unit is None:
                message = f"{quoted(name)} has no unit of fuel in its name. Give its unit."
                raise InputError(Problem(message, ("read", "fuel_unit")))
            found.units[name] = unit
        if len({found.units[name].volume for name in names}) > 1:
            message = f"{listed(names)} mix volume and mass. Choose columns of one kind."
            raise InputError(Problem(message, ("read", "fuel_columns")))
