"""The study: everything that decides a result."""

from pathlib import Path
from typing import Literal

from pydantic import PrivateAttr

from solver.study.batteries import Battery
from solver.study.electric import AllElectric
from solver.study.fields import REQUIRED, Block, field
from solver.study.fuels import FuelProperties, OtherFuel, fuel_place
from solver.study.gensets import Genset
from solver.study.modes import Mode
from solver.study.money import Economics, Fuel, FuelPrice
from solver.study.profiles import Profile
from solver.study.report import Report
from solver.study.shafts import Shaft
from solver.study.shores import Shore
from solver.study.simulation import Simulation
from solver.study.sizing import Sizing

FORMAT = 1


class Study(Block):
    """Everything that decides a result: the loads, plant, batteries, prices and settings.

    Make one with `read_study` or `parse_study`, which fill in defaults and check the fields
    against each other. It is immutable. docs/study-fields.md lists every field with its unit.

    Attributes
    ----------
    format : int
        Version of the file format.
    name : str
        The vessel's name.
    currency : str
        The currency of all prices and results.
    profiles : tuple of Profile
        The loads that together make up a year.
    gensets : tuple of Genset
        Ratings [kW], fuel curves and running limits. Empty for an all-electric vessel.
    main_engines : tuple of Genset
        The engines that drive shafts, with their ratings at the flange [kW].
    shafts : tuple of Shaft
        Propeller shafts, each with its main engines, gearbox and shaft machine.
    load_sharing : {"by_rating", "least_fuel"}
        How the running gensets share the load.
    shores : tuple of Shore
        Shore connections, with their limits [kW], prices and tariffs.
    battery_only : bool
        Whether the ship with a battery is all-electric. The gensets then serve the baseline only.
    modes : dict of str to Mode
        Operating rules, such as reserve and shore power, by the name of the mode.
    batteries : tuple of Battery
        The battery types to size or simulate.
    fuel : Fuel
        Fuel prices [money/t], emission factors and charges on emissions.
    fuels : tuple of OtherFuel
        Further fuels, which an engine chooses by name.
    economics : Economics
        Project life [years] and discount rate [fraction a year].
    sizing : Sizing
        Settings and limits of the optimiser.
    simulation : Simulation or None
        Settings of the rule-based simulator.
    all_electric : AllElectric or None
        Settings for a vessel with no gensets.
    report : Report or None
        The report's cover, sections and text. It changes no result.
    assumed : dict of str to str
        A sentence for each value that was assumed, by the path of its field.

    Examples
    --------
    >>> study.gensets[0].rated_kw, study.economics.life_years, study.currency
    (1000.0, 10, 'EUR')
    """

    format: int = field(FORMAT, "Format", "The version of this file's format.", ge=1, le=FORMAT)
    name: str = field("Unnamed vessel", "Vessel", "The name on results and reports.", common=True)
    currency: str = field(
        "EUR",
        "Currency",
        "The currency of all prices that you enter. Library prices are converted at the "
        "exchange rate.",
        common=True,
        min_length=1,
        max_length=8,
    )
    profiles: tuple[Profile, ...] = field(
        REQUIRED, "Load profiles", "Together they make up a year.", common=True, min_length=1
    )
    gensets: tuple[Genset, ...] = field(
        (), "Gensets", "None for an all-electric vessel.", common=True, max_length=12
    )
    main_engines: tuple[Genset, ...] = field(
        (), "Main engines", "They drive shafts, and are rated at the flange.", max_length=4
    )
    shafts: tuple[Shaft, ...] = field(
        (), "Shafts", "Only for propellers that are driven mechanically.", max_length=2
    )
    load_sharing: Literal["by_rating", "least_fuel"] = field(
        "by_rating", "Load sharing", "In proportion to rating, or unequally to minimise fuel."
    )
    shores: tuple[Shore, ...] = field(
        (), "Shore connections", "One for each quay where the ship can connect.", max_length=6
    )
    battery_only: bool = field(
        False,
        "All-electric",
        "The ship with a battery has no gensets. Those given are the diesel ship to compare with.",
    )
    modes: dict[str, Mode] = field({}, "Modes", "Named sets of operating rules.")
    batteries: tuple[Battery, ...] = field(
        REQUIRED, "Batteries", "Each battery type is sized separately.", common=True, min_length=1
    )
    fuel: Fuel = field(REQUIRED, "Fuel", "Fuel prices and emission factors.", common=True)
    fuels: tuple[OtherFuel, ...] = field(
        (), "Other fuels", "For engines that do not burn the study's own fuel.", max_length=6
    )
    economics: Economics = field(
        REQUIRED, "Economics", "Project life, discounting and battery replacement.", common=True
    )
    sizing: Sizing = field(Sizing(), "Sizing", "Settings and limits of the optimiser.")
    simulation: Simulation | None = field(
        None, "Simulation", "Settings of the rule-based simulator."
    )
    all_electric: AllElectric | None = field(None, "All-electric", "For a vessel with no gensets.")
    report: Report | None = field(None, "Report", "The cover and the engineer's own text.")
    assumed: dict[str, str] = field(
        {}, "Assumed values", "Values that were not entered, each with a sentence for the results."
    )

    _folder: Path = PrivateAttr(default_factory=Path)

    @property
    def folder(self) -> Path:
        """The folder that the paths of the load files are relative to.

        Examples
        --------
        >>> solver.parse_study(fields, folder="logs").folder.name
        'logs'
        """
        return self._folder

    @property
    def sections(self) -> tuple[str, ...]:
        """The names of the two switchboard sections, or one empty name for a single bus.

        Examples
        --------
        >>> study.sections
        ('',)
        >>> gensets = [{"rated_kw": 500, "section": side} for side in ("port", "starboard")]
        >>> solver.parse_study(fields | {"gensets": gensets}).sections
        ('port', 'starboard')
        """
        names = tuple(dict.fromkeys(g.section or "" for g in self.gensets))
        return names if len(names) > 1 else ("",)

    @property
    def engines(self) -> tuple[Genset, ...]:
        """The gensets and then the main engines, in the order of a schedule's rows.

        Examples
        --------
        >>> [engine.name for engine in study.engines]
        ['DG1']
        """
        return self.gensets + self.main_engines

    @property
    def runs_on_battery(self) -> bool:
        """Whether the ship with a battery has no engine.

        Examples
        --------
        >>> study.runs_on_battery
        False
        """
        return self.battery_only or not self.engines

    @property
    def recharges_between_jobs(self) -> bool:
        """Whether each profile is an all-electric job that starts with a full battery.

        Examples
        --------
        >>> study.recharges_between_jobs
        False
        """
        timed = self.shores or any(profile.timetable for profile in self.profiles)
        return self.all_electric is not None and not timed

    @property
    def baseline_gensets(self) -> tuple[Genset, ...]:
        """The engines of the ship without a battery; `diesel_plant` for an all-electric vessel.

        Examples
        --------
        >>> [genset.name for genset in study.baseline_gensets]
        ['DG1']
        """
        return self.all_electric.diesel_plant if self.all_electric else self.engines

    @property
    def all_fuels(self) -> tuple[FuelProperties, ...]:
        """The study's own fuel and then the others, in the order of every list by fuel.

        Examples
        --------
        >>> [fuel.type for fuel in study.all_fuels]
        ['MGO']
        """
        return (self.fuel, *self.fuels)

    @property
    def fuel_names(self) -> tuple[str, ...]:
        """The names of `all_fuels` in results. The study's own fuel is named by its type.

        Examples
        --------
        >>> study.fuel_names
        ('MGO',)
        """
        own = self.fuel.type
        if any(fuel.name.strip().casefold() == own.casefold() for fuel in self.fuels):
            own += " (the study's own)"
        return (own, *(fuel.name for fuel in self.fuels))

    @property
    def fuels_in_use(self) -> tuple[int, ...]:
        """The places in `all_fuels` of those that an engine burns, as its main or pilot fuel.

        Examples
        --------
        >>> study.fuels_in_use
        (0,)
        """
        names = [engine.fuel for engine in self.baseline_gensets]
        names += [engine.pilot.fuel for engine in self.baseline_gensets if engine.pilot]
        return tuple(sorted({self.fuel_place(name) for name in names}))

    def fuel_place(self, name: str | None) -> int:
        """Look up a fuel.

        Parameters
        ----------
        name : str or None
            The name of one of `fuels`, or a fuel's type. None is the study's own fuel.

        Returns
        -------
        int
            Its place in `all_fuels`.

        Raises
        ------
        KeyError
            If the study has no such fuel.

        Examples
        --------
        >>> study.fuel_place("MGO")
        0
        """
        place = fuel_place(name, self.fuel.type, [(fuel.name, fuel.type) for fuel in self.fuels])
        if place is None:
            raise KeyError(name)
        return place

    def prices_per_t(self, scenario: FuelPrice | None = None) -> tuple[float, ...]:
        """The price of each of `all_fuels` in the first year.

        Parameters
        ----------
        scenario : FuelPrice, optional
            One of `fuel.prices`. Left out, the result is the mean over all of them.

        Returns
        -------
        tuple of float
            [money/t]

        Raises
        ------
        KeyError
            If the scenario names a fuel that the study does not have.

        Examples
        --------
        >>> len(study.prices_per_t())
        1
        """
        if scenario is None:
            by_fuel = zip(*map(self.prices_per_t, self.fuel.prices), strict=True)
            weights = self.fuel.probabilities
            return tuple(sum(w * p for w, p in zip(weights, own, strict=True)) for own in by_fuel)
        given = {self.fuel_place(name): per_t for name, per_t in scenario.fuels.items()}
        others = (given.get(i, fuel.price_per_t) for i, fuel in enumerate(self.fuels, 1))
        return (scenario.per_t, *others)

    def battery(self, name: str) -> Battery:
        """Look up a battery type.

        Parameters
        ----------
        name : str
            The battery's `name` in the study.

        Returns
        -------
        Battery

        Raises
        ------
        KeyError
            If the study has no battery of that name.

        Examples
        --------
        >>> study.battery("Rack").cost_per_kwh
        500.0
        """
        return {battery.name: battery for battery in self.batteries}[name]

    def profile(self, name: str) -> Profile:
        """Look up a load profile.

        Parameters
        ----------
        name : str
            The profile's `name` in the study.

        Returns
        -------
        Profile

        Raises
        ------
        KeyError
            If the study has no profile of that name.

        Examples
        --------
        >>> study.profile("Standby").runs_per_year
        1000.0
        """
        return {profile.name: profile for profile in self.profiles}[name]
