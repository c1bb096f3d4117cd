"""The cash-flow table of a design against its baseline, and every money figure read from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from solver.arrays import Floats
from solver.economics import returns
from solver.economics.costs import (
    CARBON,
    INVESTMENT,
    PROJECT,
    RENEWAL,
    RUNNING,
    Cash,
    break_even_project_cost,
    costs,
    expected,
    pack_lives,
)
from solver.economics.flows import exhaust
from solver.economics.rates import discount_factors
from solver.results.summary import Totals
from solver.schedule import Pack
from solver.study.model import Study

# Two schedules that cost the same differ by about this share, from rounding alone.
_ROUNDING = 1e-11


@dataclass(frozen=True, eq=False)
class Appraisal:
    """A design's costs against its baseline's. Money is in the study's currency.

    Each figure is calculated on first use, and is None where it is not defined.
    """

    costs: Cash
    baseline_costs: Cash | None
    # Discount factors for the start, then for the end of each year.
    discount: Floats
    # The life of the pack that wears out first.
    life_years: float | None
    load_mwh_per_year: float
    baseline_load_mwh_per_year: float | None
    fuel_saved_t_per_year: float | None
    co2_avoided_t_per_year: float | None
    grant_share: float = 0.0
    co2e_avoided_t_per_year: float | None = None

    @cached_property
    def flows(self) -> Cash | None:
        """The cash-flow table: what the design saves is positive, what it adds is negative."""
        if self.baseline_costs is None:
            return None
        table = self.baseline_costs.table - self.costs.table
        table[abs(table) <= _ROUNDING * abs(self.costs.table)] = 0.0
        return Cash(table)

    def present(self, yearly: Floats) -> float:
        return float(yearly @ self.discount)

    @property
    def capex(self) -> float:
        """The owner's investment, after any grant. Removing an engine can make it negative."""
        return self._added(*INVESTMENT)

    @property
    def invests(self) -> bool:
        """Without an investment there is no payback time, and no rate of return."""
        return self.capex > 0

    @property
    def project_cost(self) -> float:
        """The cost of the whole job, before any grant."""
        return self._added(*PROJECT)

    def _added(self, *kinds: str) -> float:
        """At the start, beyond what the baseline pays. It may build a shore connection too."""
        before = self.baseline_costs.of(*kinds)[0] if self.baseline_costs else 0.0
        return float(self.costs.of(*kinds)[0] - before)

    @property
    def break_even_project_cost(self) -> float | None:
        """The maximum that the whole job may cost, before any grant, and still pay."""
        if (npv := self.npv) is None:
            return None
        return break_even_project_cost(self.project_cost, npv, self.grant_share)

    @property
    def lifetime_cost(self) -> float:
        return self.present(self.costs.total)

    @property
    def baseline_lifetime_cost(self) -> float | None:
        return self.present(self.baseline_costs.total) if self.baseline_costs else None

    @property
    def npv(self) -> float | None:
        """Net present value: the baseline's lifetime cost minus the design's.

            NPV = sum over y = 0..N of F[y] / (1 + r)^y

        F[y] is the net cash flow at the end of year y (F[0] is minus the investment), r the
        discount rate [fraction a year] and N the project life [years].
        """
        return self.present(self.flows.total) if self.flows else None

    @property
    def first_year_saving(self) -> float | None:
        """The saving in running costs, after the battery's upkeep."""
        return float(self.flows.of(*RUNNING)[1]) if self.flows else None

    @cached_property
    def irrs(self) -> tuple[float, ...]:
        """Every rate at which the net present value is zero."""
        return returns.internal_rates(self.flows.total) if self.flows and self.invests else ()

    @property
    def irr(self) -> float | None:
        """Internal rate of return [fraction a year]; None if there is no such rate, or several."""
        return self.irrs[0] if len(self.irrs) == 1 else None

    @property
    def payback_years(self) -> float | None:
        """Simple payback. It ignores replacements, and may be longer than the project."""
        if self.flows is None:
            return None
        return returns.simple_payback_years(self.capex, self.flows.of(*RUNNING)[1:])

    def balance(self, *, discounted: bool = False) -> tuple[Floats, Floats] | None:
        """The corners of the cumulative cash flow: years, and money."""
        if self.flows is None:
            return None
        weight = self.discount if discounted else 1.0
        return returns.running_balance(
            self.flows.of(*RUNNING) * weight, self.flows.of(*INVESTMENT, *RENEWAL) * weight
        )

    @property
    def break_even_years(self) -> float | None:
        """When the cumulative cash flow, with replacements, turns positive and stays so."""
        curve = self.balance()
        return returns.break_even_years(*curve) if curve and self.invests else None

    @property
    def discounted_payback_years(self) -> float | None:
        """The break-even in present values; None if not within the project."""
        curve = self.balance(discounted=True)
        return returns.break_even_years(*curve) if curve and self.invests else None

    @property
    def roi(self) -> float | None:
        """(Undiscounted savings - all battery spending) / investment, as a fraction."""
        return float(self.flows.total.sum()) / self.capex if self.flows and self.invests else None

    @property
    def roi_over_battery_life(self) -> float | None:
        if self.flows is None or not self.invests or self.life_years is None:
            return None
        return returns.saved_by(self.flows.of(*RUNNING)[1:], self.life_years) / self.capex - 1

    @property
    def cost_per_mwh(self) -> float | None:
        """Levelised cost: lifetime cost divided by the discounted energy of the load."""
        return self._levelised(self.lifetime_cost, self.load_mwh_per_year)

    @property
    def baseline_cost_per_mwh(self) -> float | None:
        return self._levelised(self.baseline_lifetime_cost, self.baseline_load_mwh_per_year)

    @property
    def cost_per_t_co2_avoided(self) -> float | None:
        """Abatement cost, before any charge on CO2. A negative value is a net saving."""
        if self.flows is None:
            return None
        net_cost = -self.present(self.flows.total - self.flows.of(*CARBON))
        return self._levelised(net_cost, self.co2_avoided_t_per_year)

    def _levelised(self, present: float | None, per_year: float | None) -> float | None:
        if present is None or per_year is None or per_year <= 1e-6:
            return None
        return present / (per_year * float(self.discount[1:].sum()))


def lifetime_cost(study: Study, totals: Sequence[Totals], packs: Sequence[Pack] = ()) -> float:
    """Investment plus discounted yearly costs and replacements; `totals` is by fuel price."""
    return float(costs(study, totals, packs).total @ discount_factors(study))


def appraise(
    study: Study,
    totals: Sequence[Totals],
    packs: Sequence[Pack],
    baseline_totals: Sequence[Totals] | None,
) -> Appraisal:
    """`totals` and `baseline_totals` have an entry for each of the study's fuel prices."""
    lives = [life for life in pack_lives(study, totals, packs) if life is not None]
    saved_t = baseline_mwh = avoided = None
    if baseline_totals is not None:
        pairs = zip(baseline_totals, totals, strict=True)
        saved_t = expected(study, [before.fuel_t - after.fuel_t for before, after in pairs])
        baseline_mwh = _load_mwh(study, baseline_totals)
        avoided = exhaust(study, baseline_totals, less=totals)
    return Appraisal(
        costs=costs(study, totals, packs),
        baseline_costs=None if baseline_totals is None else costs(study, baseline_totals),
        discount=discount_factors(study),
        life_years=min(lives, default=None),
        load_mwh_per_year=_load_mwh(study, totals),
        baseline_load_mwh_per_year=baseline_mwh,
        fuel_saved_t_per_year=saved_t,
        co2_avoided_t_per_year=avoided.co2_t if avoided else None,
        co2e_avoided_t_per_year=avoided.co2e_t if avoided else None,
        grant_share=study.economics.grant_share,
    )


def _load_mwh(study: Study, totals: Sequence[Totals]) -> float:
    return expected(study, [year.load_kwh for year in totals]) / 1000
