"""At each step, the cheapest configuration and battery power (after Stokke 2020, in money)."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field

from solver.arrays import Floats
from solver.compiled import helper, lean
from solver.simulate.bus import Bus, Engines, band, clip
from solver.study.fields import field
from solver.study.strategies import PricedSets, Strategy
from solver.study.sweeps import Amounts, swept

# The memory; the wear table follows these, as pairs of C-rate and factor.
GAIN, WEAR_WEIGHT, RAMP_COST, PREMIUM, TABLE = range(5)
C_STEP = 0.1
MAX_C_STEPS = 100

Amount = Annotated[float, Field(ge=0, le=1e6)]


class Settings(PricedSets):
    soc_gain: Amounts = swept(
        2.0,
        "Pull to the target",
        "How fast the value of stored energy rises as the battery falls below its target.",
        "×",
        common=True,
    )
    wear_weight: Amounts = swept(
        0.5,
        "Weight of wear",
        "How much of a cycle's share of the battery's price is counted.",
        "×",
        common=True,
    )
    ramp_cost_per_kw: Amounts = swept(
        0.0, "Cost of a load change", "For each kW that the engines move.", "{currency}/kW"
    )
    reserve_premium: Amounts = swept(
        0.2,
        "Premium on reserve",
        "Stored energy is worth this much more while a reserve rule could count on it.",
        "×",
    )
    wear_by_c_rate: dict[Amount, Amount] | None = field(
        None, "Wear by C-rate", "A factor on wear, against the discharge rate.", "×", min_length=1
    )


def first_memory(settings: Mapping[str, Any], step_s: float) -> list[float]:
    table = sorted((float(c), f) for c, f in settings.get("wear_by_c_rate", {}).items())
    names = ("soc_gain", "wear_weight", "ramp_cost_per_kw", "reserve_premium")
    return [*(settings[name] for name in names), *(value for row in table for value in row)]


@helper
def _wear_factor(memory: Floats, c_rate: float) -> float:
    if len(memory) == TABLE:
        return 1.0
    if c_rate <= memory[TABLE]:
        return memory[TABLE + 1]
    for at in range(TABLE + 2, len(memory), 2):
        if c_rate <= memory[at]:
            along = (c_rate - memory[at - 2]) / (memory[at] - memory[at - 2])
            return memory[at - 1] + along * (memory[at + 1] - memory[at - 1])
    return memory[len(memory) - 1]


@helper
def _cost_per_h(bus: Bus, engines: Engines, memory: Floats, kw: float, corner: int) -> float:
    """Of the engines giving `kw`, which lies on the curve's segment that ends at `corner`."""
    left_kw, left = engines.corner_kw[corner - 1], engines.corner_cost_per_h[corner - 1]
    cost = left
    if kw > left_kw:
        along = (kw - left_kw) / (engines.corner_kw[corner] - left_kw)
        cost += along * (engines.corner_cost_per_h[corner] - left)
    if bus.steps > 0:
        cost += memory[RAMP_COST] * abs(kw - bus.engines_kw) * 3600 / bus.step_s
    battery_kw = clip(bus.load_kw - kw, -bus.charge_kw, bus.discharge_kw)
    value = max(0.0, 1 + memory[GAIN] * (bus.soc_target - bus.soc))
    # Discharge pays the premium a little sooner than charge earns it, or the two would alternate.
    if bus.reserve_soc > 0 and bus.soc < bus.reserve_soc + (band(bus) if battery_kw > 0 else 0.0):
        value = max(value, 1 + memory[PREMIUM])
    value *= bus.marginal_cost
    if battery_kw <= 0:
        return cost + value * battery_kw * bus.charge_efficiency
    cells_kw = battery_kw / bus.discharge_efficiency
    wear = memory[WEAR_WEIGHT] * bus.wear_cost * _wear_factor(memory, cells_kw / bus.capacity_kwh)
    return cost + (value + wear) * cells_kw


@lean
def split(bus: Bus, engines: Engines, memory: Floats) -> float:
    """The cost is linear between a few powers, so its minimum lies at one of them.

    They are the fuel curve's corners, the limits, the load, and the last step's power. A wear
    table bends the cost, and adds every 0.1 C.
    """
    high_kw = clip(bus.load_kw + bus.charge_kw, 0.0, engines.top_kw)
    low_kw = min(max(bus.load_kw - bus.discharge_kw, engines.min_kw), high_kw)
    step_kw = max(
        C_STEP * bus.capacity_kwh * bus.discharge_efficiency, bus.discharge_kw / MAX_C_STEPS
    )
    c_steps = int(bus.discharge_kw / step_kw) if len(memory) > TABLE and step_kw > 0 else 0
    best_kw, min_cost = high_kw, 1e300
    for corner in range(1, engines.corners):
        left_kw = max(low_kw, engines.corner_kw[corner - 1])
        right_kw = min(high_kw, engines.corner_kw[corner])
        if left_kw > right_kw:
            continue
        # The load comes first, so that the battery rests where nothing is gained by using it.
        for tried in range(4 + c_steps):
            if tried == 0:
                kw = bus.load_kw
            elif tried < 4:
                kw = left_kw if tried == 1 else right_kw if tried == 2 else bus.engines_kw
            else:
                kw = bus.load_kw - (tried - 3) * step_kw
            if left_kw <= kw <= right_kw:
                cost = _cost_per_h(bus, engines, memory, kw, corner)
                if cost < min_cost - 1e-9:
                    best_kw, min_cost = kw, cost
    bus.cost_per_h = min_cost
    return bus.load_kw - best_kw


STRATEGY = Strategy(
    title="Economic control",
    text="At every step it picks the gensets and battery power that cost least in fuel and wear.",
    settings=Settings,
    picture_engines=(0, 0, 0.6, 0.6, 0.66, 0.75, 0.75, 0.75, 0.72, 0.66, 0.7, 0.62, 0.6, 0, 0, 0),
    split=split,
    memory=first_memory,
    tuning={
        "soc_gain": (0, 0.1, 0.25, 0.5, 1, 2, 4),
        "wear_weight": (0, 0.1, 0.25, 0.5, 0.75, 1, 1.5),
        "switch_s": (120, 300, 600, 1200, 2400, 4800),
        "window_s": (0, 120, 300, 600, 1200),
        "peak_memory_s": (0, 600, 1800, 3600),
        "reserve_premium": (0, 0.1, 0.2, 0.5),
        "hold_s": (0, 120, 600),
    },
    order=6,
)
