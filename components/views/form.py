"""The data of a form: the draft as typed, the draft with defaults filled in, and its problems."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeGuard

from solver.errors import Problem
from solver.proposal.curves import fitted
from solver.proposal.gensets import estimated
from solver.proposal.modes import typed_modes
from solver.proposal.shafts import estimated as estimated_main_engines
from solver.proposal.starting import lacks_rate
from solver.study.complete import complete
from solver.study.fuels import fuel_place

Path = tuple[str | int, ...]

ENGINE_LISTS: tuple[Path, ...] = (("gensets",), ("main_engines",), ("all_electric", "diesel_plant"))


def lookup(data: Any, path: Sequence[str | int]) -> Any:
    """The value at `path`, or None. A draft may have any shape."""
    for part in path:
        if isinstance(data, dict):
            data = data.get(part)
        elif isinstance(data, list) and isinstance(part, int) and 0 <= part < len(data):
            data = data[part]
        else:
            return None
    return data


def is_number(value: object) -> TypeGuard[float]:
    """A draft keeps text that could not be read where a number should be."""
    return isinstance(value, int | float) and not isinstance(value, bool)


def dotted(path: Sequence[str | int]) -> str:
    return ".".join(map(str, path))


@dataclass(frozen=True)
class Place:
    """Where on the page a field is, and what it is called there."""

    step: str
    path: str
    label: str


@dataclass(frozen=True)
class ShaftColumns:
    """What a profile's log offers for the shafts. Each is a power, or a torque and an rpm."""

    found: tuple[tuple[str, ...], ...] = ()
    others: tuple[str, ...] = ()
    # Each shaft that the reader has columns for, with those columns.
    used: tuple[tuple[str, tuple[str, ...]], ...] = ()


class Form:
    """Each field claims its problems when it is drawn, so the rest can be listed separately."""

    def __init__(
        self,
        draft: dict[str, Any],
        problems: Iterable[Problem] = (),
        files: Iterable[str] = (),
        columns: Mapping[int, ShaftColumns] | None = None,
    ) -> None:
        self.draft = draft
        self.filled = complete(draft)[0]
        self.files = list(files)
        # By the place of the profile.
        self.columns = columns or {}
        self.currency = str(draft.get("currency") or "EUR")[:8]
        self.unclaimed = list(problems)
        self.places: list[Place] = []
        # Those places that are a control, and not a whole list or block.
        self.controls: list[Place] = []
        self.errors: list[tuple[Place, str]] = []
        self.step = ""
        self._trail: list[str] = []

    def given(self, path: Path) -> Any:
        return lookup(self.draft, path)

    def effective(self, path: Path) -> Any:
        return lookup(self.filled, path)

    def items(self, *path: str | int) -> list[Any]:
        found = self.effective(path)
        return found if isinstance(found, list) else []

    def names(self, *path: str | int, key: str = "name") -> list[str]:
        """Each different `key` among the items of a list, or the keys of a dict."""
        found = self.effective(path)
        if isinstance(found, dict):
            return [str(name) for name in found]
        values = (lookup(item, [key]) for item in self.items(*path))
        return list(dict.fromkeys(str(value) for value in values if value is not None))

    def engines(self) -> list[Path]:
        return [(*at, i) for at in ENGINE_LISTS for i in range(len(self.items(*at)))]

    def engines_of(self, shaft: int) -> list[int]:
        """The places of a shaft's main engines."""
        own = list(map(str, self.items("shafts", shaft, "main_engines")))
        engines = enumerate(self.items("main_engines"))
        return [i for i, engine in engines if str(lookup(engine, ["name"])) in own]

    def modes_at(self, quay: str) -> list[str]:
        """The modes that use a shore connection."""
        return [m for m in self.names("modes") if self.given(("modes", m, "shore")) == quay]

    def typed_modes(self, profile: int) -> list[object]:
        """The modes of a profile's activities, or of its timetable."""
        given = self.given(("profiles", profile))
        return typed_modes(given) if isinstance(given, dict) else []

    def machine_modes(self) -> list[tuple[str, ...]]:
        """What each shaft's machine works as. Empty for a shaft that has none."""
        found = []
        for shaft in self.items("shafts"):
            machine = lookup(shaft, ["shaft_machine"])
            given = machine.get("modes", ["pto", "pti"]) if isinstance(machine, dict) else []
            found.append(tuple(m for m in ("pto", "pti") if isinstance(given, list) and m in given))
        return found

    def fuel_names(self) -> list[str]:
        """The type of the study's own fuel, then the name of each other fuel."""
        others = (str(lookup(fuel, ["name"])) for fuel in self.items("fuels"))
        return [str(self.effective(("fuel", "type")) or "MGO"), *others]

    def fuel_place(self, name: object) -> int | None:
        """In `fuel_names`, or None if there is no such fuel."""
        own, *names = self.fuel_names()
        types = (str(lookup(fuel, ["type"])) for fuel in self.items("fuels"))
        others = list(zip(names, types, strict=True))
        return fuel_place(None if name is None else str(name), own, others)

    def fuels_differ(self) -> bool:
        return len({self.fuel_place(self.given((*at, "fuel"))) for at in self.engines()}) > 1

    def burners(self, fuel: int) -> list[str]:
        """The engines that name one of the other fuels, as their main or pilot fuel."""
        return [
            str(self.effective((*at, "name")))
            for at in self.engines()
            if any(
                self.fuel_place(self.given((*at, *k))) == fuel
                for k in (["fuel"], ["pilot", "fuel"])
            )
        ]

    def mark(self, path: Path) -> str:
        """Where the value comes from: "assumed", "library", or "" if the user entered it."""
        if self.given(path) is not None:
            marks = self.draft.get("assumed")
            marked = isinstance(marks, dict) and any(
                dotted(path[:end]) in marks for end in range(1, len(path) + 1)
            )
            return "assumed" if marked and path[-1] != "name" else ""
        if self.effective(path) is None or path[-1] in ("name", "chemistry"):
            return ""
        guessed = self.effective(("assumed", dotted(path))) or path[-1] == "per_t"
        return "assumed" if guessed else "library"

    def lacks_rate(self) -> bool:
        """Whether an assumed value is still in euros, in a study with another currency."""
        return lacks_rate(self.draft)

    def estimated_ratings(self) -> list[Path]:
        """The gensets and main engines whose rating is estimated from the load."""
        keys = [*estimated(self.draft), *estimated_main_engines(self.draft)]
        return [(kind, int(place)) for kind, _, place in (key.rpartition(".") for key in keys)]

    def has_fitted_curve(self, genset: Path) -> bool:
        return dotted(genset) in fitted(self.draft)

    def field_near(self, path: str) -> Place | None:
        """The control at a dotted path, or else the first in the nearest block around it."""
        while path:
            inside = [p for p in self.controls if f"{p.path}.".startswith(f"{path}.")]
            if inside:
                return next((p for p in inside if not p.path.endswith(".name")), inside[0])
            path = path.rpartition(".")[0]
        return None

    def place_of(self, problem: Problem) -> Place | None:
        """The nearest field or list around it."""
        where = dotted(problem.path) + "."
        around = [place for place in self.places if where.startswith(f"{place.path}.")]
        return max(around, key=lambda place: len(place.path), default=None)

    @contextmanager
    def within(self, label: str) -> Iterator[None]:
        self._trail.append(label)
        yield
        self._trail.pop()

    def claim(self, path: Path, label: str, *, below: bool = True, instead: str = "") -> str:
        """Record that `path` is drawn here and return its error, or `instead` if that is given."""
        place = Place(self.step, dotted(path), ", ".join(filter(None, [*self._trail, label])))
        self.places.append(place)
        mine = [p for p in self.unclaimed if (p.path[: len(path)] if below else p.path) == path]
        self.unclaimed = [problem for problem in self.unclaimed if problem not in mine]
        if not mine:
            return ""
        error = instead or " ".join(dict.fromkeys(problem.message for problem in mine))
        self.errors.append((place, error))
        return error
