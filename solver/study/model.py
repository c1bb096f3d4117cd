"""The study: everything that decides a result."""

from pathlib import Path
from typing import Literal

from pydantic import PrivateAttr

from solver.study.batteries import Battery
from solver.study.electric import AllElectric
from solver.study.fields import REQUIRED, Block, field
from solver.study.gensets import Genset
from solver.study.modes import Mode
from solver.study.money import Economics, Fuel
from solver.study.profiles import Profile
from solver.study.simulation import Simulation
from solver.study.sizing import Sizing

FORMAT = 1


class Study(Block):
    """Made by `read_study` or `parse_study`, which fill in and cross-check what is given."""

    format: int = field(FORMAT, "Format", "The version of this file's format.", ge=1, le=FORMAT)
    name: str = field("Unnamed vessel", "Vessel", "The name on results and reports.", common=True)
    currency: str = field(
        "EUR",
        "Currency",
        "Of every price entered. Library prices are converted at the exchange rate.",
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
    load_sharing: Literal["by_rating", "least_fuel"] = field(
        "by_rating", "Load sharing", "In proportion to rating, or unequally at least fuel."
    )
    modes: dict[str, Mode] = field({}, "Modes", "Sets of rules, by name.")
    batteries: tuple[Battery, ...] = field(
        REQUIRED, "Batteries", "Each is sized on its own.", common=True, min_length=1
    )
    fuel: Fuel = field(REQUIRED, "Fuel", "Its prices and emissions.", common=True)
    economics: Economics = field(
        REQUIRED, "Economics", "How money is counted over time.", common=True
    )
    sizing: Sizing = field(Sizing(), "Sizing", "Settings and limits of the optimiser.")
    simulation: Simulation | None = field(
        None, "Simulation", "Settings of the rule-based simulator."
    )
    all_electric: AllElectric | None = field(None, "All-electric", "For a vessel with no gensets.")
    assumed: dict[str, str] = field(
        {}, "Assumed values", "What nobody entered, by field, each with a sentence for the results."
    )

    _folder: Path = PrivateAttr(default_factory=Path)

    @property
    def folder(self) -> Path:
        """Where the load files' paths start."""
        return self._folder

    @property
    def sections(self) -> tuple[str, ...]:
        """The two sections in the gensets' order, or one unnamed section for a single bus."""
        names = tuple(dict.fromkeys(g.section or "" for g in self.gensets))
        return names if len(names) > 1 else ("",)

    @property
    def baseline_gensets(self) -> tuple[Genset, ...]:
        """The plant of the battery-free ship."""
        return self.all_electric.diesel_plant if self.all_electric else self.gensets

    def battery(self, name: str) -> Battery:
        return next(battery for battery in self.batteries if battery.name == name)

    def profile(self, name: str) -> Profile:
        return next(profile for profile in self.profiles if profile.name == name)
