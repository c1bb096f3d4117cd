"""The figures of a run, as `summary.json` holds them. An undefined figure is None."""

from typing import Any, Literal, Self

from pydantic import model_validator

from solver.results.plants import PlantRow
from solver.results.record import Record
from solver.results.shore import ShoreDetail
from solver.schedule import Pack

RESULT_FORMAT = 1


class Finding(Record):
    """One kind of breach that the audit found in one profile."""

    rule: str
    profile: str
    # A sentence that gives the rule, when it is first broken, and by how much.
    message: str
    # Broken physics is always an error; a broken rule is one only from the optimiser.
    physics: bool
    steps: int
    first_time_s: float
    hours: float
    # Time outside every mode is left out.
    hours_by_mode: dict[str, float] = {}


class Totals(Record):
    """Yearly totals at one fuel price. Lists have an entry for each genset, or for each pack."""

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
    # Measured at the cells, before the discharge loss.
    discharged_kwh: list[float]
    # The share of cycle life used.
    cycle_damage: list[float]
    mean_soc: list[float]
    # For each of `Study.all_fuels`: its part of `fuel_t`, and how much of that left unburnt.
    # Both are empty in a result of the first release.
    fuels_t: list[float] = []
    slip_t: list[float] = []
    # Paid once: the engines and shaft machines that are added, less those that are removed.
    equipment_cost: float = 0.0
    # For each of `Study.shores`: the highest power that it must give. This is not a sum.
    connections_kw: list[float] = []
    grid_co2_t: float = 0.0


class ScheduleRef(Record):
    profile: str
    fuel_price_per_t: float | None
    # The CSV, relative to the result's folder.
    file: str


class Outcome(Record):
    """One way of running the ship. Figures are expected values over the fuel prices."""

    # "No battery", "Start/stop alone", "1,067 kWh LTO".
    label: str
    lifetime_cost: float
    fuel_t_per_year: float
    co2_t_per_year: float
    # For each fuel that an engine burns, by its name in `Study.fuel_names`. They add up to
    # `fuel_t_per_year`. A result of the first release has none of these three fields.
    fuels_t_per_year: dict[str, float] = {}
    methane_t_per_year: float | None = None
    # CO2, methane and N2O in the exhaust.
    co2e_t_per_year: float | None = None
    running_h_per_year: dict[str, float]
    starts_per_year: dict[str, float]
    low_load_h_per_year: dict[str, float]
    shore_kwh_per_year: float
    # By the name of each shore connection. It is 0 for one that is not built.
    shore_connections_kw: dict[str, float] = {}
    # The part of the CO2 and CO2e above that is emitted to generate the shore power.
    grid_co2_t_per_year: float = 0.0
    unserved_kwh_per_year: float
    unserved_h_per_year: float
    # One for each of the study's fuel prices. All money is worked out from these.
    totals: list[Totals]
    findings: list[Finding] = []
    schedules: list[ScheduleRef] = []


class SizePoint(Record):
    capacity_kwh: float
    converter_kw: float
    # None where this size cannot meet the rules.
    lifetime_cost: float | None
    npv: float | None


class NearestSize(Record):
    """Where no battery pays: the size whose savings cover the largest share of its cost."""

    capacity_kwh: float
    converter_kw: float
    # Both are for the whole job, before any grant.
    project_cost: float
    break_even_project_cost: float


class SizingDetail(Record):
    """What the optimiser adds to a design."""

    scan: list[SizePoint] = []
    # The constraint or trade-off that decides the size: a short label, and a sentence.
    limited_by: str = ""
    why: str = ""
    # Where no battery pays: the price below which one would.
    break_even_cost_per_kwh: float | None = None
    nearest: NearestSize | None = None
    # A sentence on how close to the optimum the design is known to be.
    proof: str = ""
    # (cost - lower bound) / saving.
    gap: float | None = None
    # The run was stopped or is still searching, so a better schedule may yet remove a loss.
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
    # The fraction of the optimiser's saving that it reaches, when tuned from an optimised design.
    share_of_optimum: float | None = None
    # The same, on the part of the log that was left out of the tuning.
    held_out_share: float | None = None


class ElectricDetail(Record):
    """What all-electric sizing adds to a design."""

    # The energy pack serves the load up to this power; None for one chemistry alone.
    threshold_kw: float | None
    # For each installed pack: the capacity that each of the four sizing requirements calls for.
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
    # The owner's investment, after any grant.
    capex: float
    npv: float | None
    irr: float | None
    payback_years: float | None
    discounted_payback_years: float | None
    roi: float | None
    roi_over_battery_life: float | None
    # The cost of the whole job, before any grant, at which `npv` is zero.
    break_even_project_cost: float | None = None
    # Lower bound on the lifetime cost of any design with this battery; None if there is none.
    lifetime_cost_bound: float | None = None
    # Optional equipment, against today's plant.
    fitted: list[str] = []
    removed: list[str] = []
    strategy: str | None = None
    topology: str | None = None
    sizing: SizingDetail | None = None
    simulation: SimulationDetail | None = None
    electric: ElectricDetail | None = None
    shore: ShoreDetail | None = None
    # For an optimised design that was checked under controllers.
    under_controller: UnderController | None = None
    check: ControllerCheck | None = None

    @property
    def headline(self) -> "Design":
        """The figures to quote: those under the controller, or else this design's own."""
        check = self.check
        return self if check is None or check.headline is None else check.runs[check.headline]

    @model_validator(mode="after")
    def _break_even_of_old_results(self) -> Self:
        """The first release wrote no break-even project cost, and had no grants."""
        if "break_even_project_cost" not in self.model_fields_set and self.npv is not None:
            object.__setattr__(self, "break_even_project_cost", self.capex + self.npv)
        return self


class OtherDrive(Record):
    """The same inputs as a plug-in hybrid if the study is all-electric, and the other way round."""

    battery_only: bool
    # With the battery type of the best design, and against the same baseline. It has no schedules.
    design: Design | None
    # A sentence, where there is no design.
    why_not: str = ""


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
    # The extra cost in this case of using the study's best design instead of the case's best.
    regret: float | None


class MeteredGenset(Record):
    """Errors are mean absolute errors over periods of some minutes, as shares of the fuel."""

    name: str
    columns: list[str]
    # Of the study's curve; None where the genset has no metered running.
    error: float | None
    # Of the fitted curve, on parts of the log that were left out of the fit.
    held_out_error: float | None
    # Ranges of load that the log never reached.
    unreached_percent: list[tuple[float, float]]
    # As a study's `fuel_curve`; None if no true curve can be fitted.
    fitted_curve: dict[str, Any] | None
    # A few sentences on how that curve was found.
    note: str


class FuelMeterCheck(Record):
    """The ship as operated, with the study's curves, in the profiles whose fuel is known."""

    profiles: list[str]
    metered_t_per_year: float
    modelled_t_per_year: float
    # The share of the fuel for which the meters have no true reading.
    missing_share: float
    gensets: list[MeteredGenset]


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
    # Index in `designs` of the design that the verdict describes.
    best: int
    # "interim" while the run goes on; otherwise why it ended.
    ended: Literal["interim", "finished", "time_limit", "cancelled"] = "finished"
    # What the reader should know of how the answer was reached.
    notes: list[str] = []
    # Faults in the load files, and inputs that look unlikely.
    warnings: list[str] = []
    assumptions: list[str] = []
    cases: list[CaseRow] = []
    fuel_meter: FuelMeterCheck | None = None
    plants: list[PlantRow] = []
    # The ship with a battery has no engine, so there is no controller to check.
    battery_only: bool = False
    # For a study with both gensets and shore connections.
    other_drive: OtherDrive | None = None

    @property
    def saving_without_battery(self) -> float | None:
        """Over the project: what the baseline's start/stop saves against the ship as operated."""
        if self.as_operated is None or self.baseline is None:
            return None
        return self.as_operated.lifetime_cost - self.baseline.lifetime_cost

    @property
    def by_drive(self) -> dict[bool, Design | None]:
        """The plug-in hybrid and the all-electric ship, by `battery_only`, where each was sized.

        None for one that is impossible, or in which no battery pays.
        """
        best, other = self.designs[self.best], self.other_drive
        found = {self.battery_only: best if best.capacity_kwh else None}
        found |= {other.battery_only: other.design} if other else {}
        return {electric: found[electric] for electric in sorted(found)}
