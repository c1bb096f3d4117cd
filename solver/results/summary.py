"""The figures of a run, as `summary.json` holds them. What is undefined is None."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from solver.schedule import Pack

RESULT_FORMAT = 1


class Record(BaseModel):
    model_config = ConfigDict(frozen=True)


class Finding(Record):
    """One kind of breach that the audit found in one profile."""

    rule: str
    profile: str
    # A whole sentence: the rule in words, the first moment, and by how much.
    message: str
    # Broken physics is always an error; a broken rule is one only from the optimiser.
    physics: bool
    steps: int
    first_time_s: float
    hours: float


class Totals(Record):
    """What happens in a year at one fuel price. Lists are by genset, or by pack."""

    load_kwh: float
    # With unserved energy and any change in stored energy charged at the marginal rate.
    fuel_t: float
    running_h: list[float]
    starts: list[float]
    low_load_h: list[float]
    shore_kwh: float
    shore_cost: float
    unserved_kwh: float
    unserved_h: float
    # At the cells.
    discharged_kwh: list[float]
    # The share of cycle life used.
    cycle_damage: list[float]
    mean_soc: list[float]


class ScheduleRef(Record):
    profile: str
    fuel_price_per_t: float | None
    # The CSV, relative to the result's folder.
    file: str


class Outcome(Record):
    """One way of running the ship, as expected over the fuel prices."""

    # "No battery", "Start/stop alone", "1,067 kWh LTO".
    label: str
    lifetime_cost: float
    fuel_t_per_year: float
    co2_t_per_year: float
    running_h_per_year: dict[str, float]
    starts_per_year: dict[str, float]
    low_load_h_per_year: dict[str, float]
    shore_kwh_per_year: float
    unserved_kwh_per_year: float
    unserved_h_per_year: float
    # One for each of the study's fuel prices. All money is worked out from these.
    totals: list[Totals]
    findings: list[Finding] = []
    schedules: list[ScheduleRef] = []


class SizePoint(Record):
    capacity_kwh: float
    converter_kw: float
    # None where this size cannot keep the rules.
    lifetime_cost: float | None
    npv: float | None


class SizingDetail(Record):
    """What the optimiser adds to a design."""

    scan: list[SizePoint] = []
    # What sets the optimum, in a word or two and in a sentence.
    limited_by: str = ""
    why: str = ""
    # Where no battery pays: the price below which one would.
    break_even_cost_per_kwh: float | None = None
    # What was and was not proved, as a sentence.
    proof: str = ""
    # (cost - lower bound) / saving.
    gap: float | None = None
    # The run was stopped, or is still searching: a loss is then not a fact about the battery.
    provisional: bool = False


class SimulationDetail(Record):
    """What the simulator adds to a design."""

    # Every setting that makes this design, enough to compute its schedules again.
    settings: dict[str, Any] = {}
    # Why the study's criteria reject it; empty when it is acceptable.
    rejected_because: list[str] = []
    pareto: bool = False
    # Cells in series and in parallel for each pack, with a cell model.
    cell_layout: list[tuple[int, int]] = []
    # Of the optimum's saving, when tuned from an optimised design.
    share_of_optimum: float | None = None
    # The same, on the part of the log that was left out of the tuning.
    held_out_share: float | None = None


class ElectricDetail(Record):
    """What all-electric sizing adds to a design."""

    # The energy pack serves the load up to here; None for one chemistry alone.
    threshold_kw: float | None
    # For each installed pack: the capacity that each of the four needs asks for.
    needs_kwh: list[dict[str, float]]
    # By job.
    recharge_min: dict[str, float]


class UnderController(Record):
    """What an optimised design earns under the best controller that keeps every rule."""

    strategy: str
    # Against the result's one baseline.
    npv: float | None
    payback_years: float | None
    share_of_optimum: float | None


class ControllerCheck(Record):
    """An optimised design under each strategy, after tuning."""

    runs: list["Design"]
    # Place in `runs` of the one in `Design.under_controller`; None if each breaks a rule.
    headline: int | None
    # Hours of the logs that the settings were tuned on, and hours that were left out of that.
    tuning_h: float
    held_out_h: float
    # The same, as a sentence.
    note: str


class Design(Outcome):
    battery: str
    capacity_kwh: float
    converter_kw: float
    installed: list[Pack]
    # kWh by battery name.
    packs: dict[str, float]
    weight_t: float | None
    volume_m3: float | None
    life_years: float | None
    capex: float
    npv: float | None
    irr: float | None
    payback_years: float | None
    discounted_payback_years: float | None
    roi: float | None
    roi_over_battery_life: float | None
    # No design with this battery costs less; None if that was not proved.
    lifetime_cost_bound: float | None = None
    strategy: str | None = None
    topology: str | None = None
    sizing: SizingDetail | None = None
    simulation: SimulationDetail | None = None
    electric: ElectricDetail | None = None
    # For an optimised design that was checked under controllers.
    under_controller: UnderController | None = None
    check: ControllerCheck | None = None

    @property
    def headline(self) -> "Design":
        """The figures to quote: those under the controller, or else this design's own."""
        check = self.check
        return self if check is None or check.headline is None else check.runs[check.headline]


class CaseRow(Record):
    """One cell of the matrix of cases."""

    year: str
    prices: str
    baseline_cost: float | None
    battery: str
    capacity_kwh: float
    lifetime_cost: float
    npv: float | None
    payback_years: float | None
    # What this case loses by keeping the study's own best design in place of its own.
    regret: float | None


class Summary(Record):
    format: int = RESULT_FORMAT
    version: str
    method: Literal["size", "simulate", "all_electric"]
    name: str
    currency: str
    verdict: str
    # None where the ship cannot run without a battery, or there is no diesel plant to compare.
    baseline: Outcome | None
    # The simulator's battery-free levels; the baseline is one of them.
    levels: list[Outcome] = []
    # The gensets as the log gives them, where it has each one's power.
    as_operated: Outcome | None = None
    designs: list[Design]
    # Place in `designs` of the one that the verdict is about.
    best: int
    # "interim" while the run goes on; otherwise why it ended.
    ended: Literal["interim", "finished", "time_limit", "cancelled"] = "finished"
    # What the reader should know of how the answer was reached.
    notes: list[str] = []
    # What was wrong or doubtful in the load files.
    warnings: list[str] = []
    assumptions: list[str] = []
    cases: list[CaseRow] = []
