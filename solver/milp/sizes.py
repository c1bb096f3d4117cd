"""The size of the packs. C[b] is the capacity on bus b, and P[b] its converter."""

import numpy as np

from solver.milp.battery import total_of
from solver.milp.linear import Linear
from solver.milp.options import Options
from solver.milp.program import Program
from solver.plant.design_space import DesignSpace


class Sizes:
    """Variables with an entry for each bus."""

    def __init__(self, program: Program, space: DesignSpace, options: Options) -> None:
        self.program, self.space, self.options = program, space, options
        self.index = {"b": np.arange(len(space.names))}
        self.costs = space.min_costs if options.best_case_ageing else space.costs
        self.capacity_kwh = program.variables("capacity_kwh", self.index)
        self.converter_kw = program.variables("converter_kw", self.index)
        self.modules = program.variables(
            "modules", self.index, integer=not options.relaxed, where=space.module_kwh > 0
        )
        # Installation is paid once, at the highest price among the packs that are fitted. There is
        # an entry for each price, from the lowest: so the first tells whether there is a battery.
        prices, self.price_of = np.unique([c.fixed for c in self.costs], return_inverse=True)
        lb = (np.arange(len(prices)) == 0) * float(not options.optional_battery)
        integer = not options.relaxed and not lb.all()
        self.installed = program.variables(
            "installed", {"n": np.arange(len(prices))}, lb=lb, ub=1.0, integer=integer
        )
        cells = self.capacity_kwh * np.array([cost.per_kwh for cost in self.costs])
        converters = self.converter_kw * np.array([cost.per_kw for cost in self.costs])
        installation = self.installed * np.diff(prices, prepend=0.0)
        self.cost = (cells + converters).total() + installation.total()


def whole_modules(sizes: Sizes) -> None:
    """C[b] = module_kwh modules[b]"""
    module_kwh = sizes.space.module_kwh
    body = sizes.capacity_kwh - sizes.modules * module_kwh
    sizes.program.equate("whole_modules", sizes.index, body, module_kwh > 0)


def full_converter(sizes: Sizes) -> None:
    """P[b] = (the highest discharge rate that counts) C[b], where the converter is "full"."""
    body = sizes.converter_kw - sizes.capacity_kwh * sizes.space.full_converter_c
    sizes.program.equate("full_converter", sizes.index, body, sizes.space.full_converter)


def fixed_size(sizes: Sizes, name: str, size: Linear) -> None:
    """C or P is as given: by bus, or in all for the packs of one type."""
    space = sizes.space
    for bus, battery in enumerate(space.batteries):
        fixed, same = getattr(battery, name), np.array(space.names) == battery.name
        if isinstance(fixed, dict):
            body = size[[bus]] - sizes.installed[[0]] * fixed.get(space.study.sections[bus], 0.0)
            sizes.program.equate(name, {"b": bus}, body)
        elif fixed is not None and bus == same.argmax():
            body = (size * same).total() - sizes.installed[[0]] * fixed
            sizes.program.equate(name, {"b": bus}, body)


def size_limits(sizes: Sizes) -> None:
    """sum C[b], sum C[b] / (Wh per kg) and sum C[b] / (Wh per L) keep within their limits."""
    options, program = sizes.options, sizes.program
    for name, limit, per_kwh in sizes.space.limits():
        program.constrain(f"{name}_limit", {}, (sizes.capacity_kwh * per_kwh).total(), ub=limit)
    if options.max_kwh < np.inf:
        program.constrain("capacity_range", {}, sizes.capacity_kwh.total(), ub=options.max_kwh)


def min_capacity(sizes: Sizes) -> None:
    """sum C[b] >= min_capacity_kwh installed[0]"""
    if min_kwh := sizes.space.min_kwh:
        body = sizes.capacity_kwh.total() - sizes.installed[[0]] * min_kwh
        sizes.program.constrain("min_capacity", {}, body, lb=0.0)


def installation(sizes: Sizes) -> None:
    """C[b] <= M installed[n] for the price n of the pack, and installed[n] <= installed[n-1]."""
    space, installed = sizes.space, sizes.installed
    undecided = (sizes.price_of > 0) | sizes.options.optional_battery
    if not undecided.any():
        return
    # Big M: the capacity that can supply a profile alone, at the whole plant's power.
    rate_c = np.minimum(space.charge_c, space.discharge_c * space.efficiency[1])
    useful_kwh = np.maximum(space.max_useful_kwh(), (space.supply_kw + space.useful_kw) / rate_c)
    fixed_kwh = np.array([total_of(battery.fixed_capacity_kwh) for battery in space.batteries])
    max_kwh = np.where(fixed_kwh < np.inf, fixed_kwh, useful_kwh + space.module_kwh)
    max_kwh = np.minimum(max_kwh, sizes.options.max_kwh)
    body = sizes.capacity_kwh - installed[sizes.price_of] * max_kwh
    sizes.program.constrain("installation", sizes.index, body, ub=0.0, where=undecided)
    n = np.arange(1, len(installed))
    sizes.program.constrain("installation_order", {"n": n}, installed[n] - installed[n - 1], ub=0.0)


def add_sizes(sizes: Sizes) -> None:
    whole_modules(sizes)
    full_converter(sizes)
    fixed_size(sizes, "fixed_capacity_kwh", sizes.capacity_kwh)
    fixed_size(sizes, "fixed_converter_kw", sizes.converter_kw)
    size_limits(sizes)
    min_capacity(sizes)
    installation(sizes)
