"""What a design's figures rest on: a real controller, or the optimiser's perfect knowledge."""

from typing import Literal

from components.ui import format as fmt
from components.views.names import strategy_title
from solver.results.summary import Design, Summary

FORESIGHT = "with perfect knowledge of the future load"

# "" where the question does not arise: another method, no engine or no battery.
# With the last three, the only figures are the optimiser's.
Basis = Literal["", "controller", "checking", "no_controller", "unchecked"]


def basis_of(summary: Summary, design: Design) -> Basis:
    """`design` is one of `summary.designs`."""
    if summary.method != "size" or summary.battery_only or not design.capacity_kwh:
        return ""
    if design.check:
        return "no_controller" if design.check.headline is None else "controller"
    return "checking" if summary.ended == "interim" else "unchecked"


def ceiling_only(basis: Basis) -> bool:
    """The optimiser's figures are shown, and must not be taken for the answer."""
    return basis in ("checking", "no_controller")


def basis_sentence(summary: Summary, design: Design) -> str:
    basis = basis_of(summary, design)
    if basis == "controller":
        under = f"The figures are under a real controller ({_lowered(design.headline)})"
        share = design.under_controller and design.under_controller.share_of_optimum
        if not share or share < 0:
            return f"{under}."
        if share > 1.005:
            return (
                f"{under}. It saves a little more than the optimiser’s own schedule, so the true "
                "ceiling is higher than the one shown."
            )
        return f"{under}, which earns {fmt.percent(share)} of the ceiling."
    return {
        "checking": f"Until the controllers are tuned, the figures are a ceiling, {FORESIGHT}.",
        "no_controller": f"No controller keeps every rule, so the figures are only a ceiling, "
        f"{FORESIGHT}.",
        "unchecked": "The figures assume perfect knowledge of the future load. A real controller "
        "saves less.",
    }.get(basis, "")


def _lowered(design: Design) -> str:
    return strategy_title(design).lower()


def ceiling_sentence(npv: float | None, currency: str) -> str:
    return "" if npv is None else f"The ceiling, {FORESIGHT}, is {fmt.money(npv, currency)}."


def how_close(summary: Summary) -> list[str]:
    """For each battery: how near the optimiser's design is to the best possible one."""
    how = "" if summary.battery_only else f", {FORESIGHT}"
    return [
        f"{design.battery}{how}: {design.sizing.proof}"
        for design in summary.designs
        if design.sizing and design.sizing.proof
    ]


def saving_without_battery(summary: Summary) -> float | None:
    """Where the log lacks each genset's power, the simulator's first level runs them all."""
    if summary.saving_without_battery is not None:
        return summary.saving_without_battery
    if not summary.levels or not summary.baseline:
        return None
    return summary.levels[0].lifetime_cost - summary.baseline.lifetime_cost


def start_stop_sentence(summary: Summary) -> str:
    saving = saving_without_battery(summary)
    if saving is None or abs(saving) < 0.5:
        return ""
    amount = fmt.money(abs(saving), summary.currency)
    ship = "the ship as operated"
    if summary.as_operated is None:
        ship += ", assuming that all its engines run"
    if saving < 0:
        return (
            f"Running without a battery within the study’s rules costs {amount} more over the "
            f"project than {ship}."
        )
    return (
        f"With no battery, better start/stop would save {amount} over the project against {ship}. "
        "The battery’s saving does not include this."
    )
