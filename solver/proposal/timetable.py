"""A timetable between two quays, for the user to edit. Every figure in it is marked as assumed."""

import copy
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solver.proposal.data import ferry_data
from solver.proposal.marks import Fields, is_number, items, mark, marks

_WAY_BACK = "The return crossing is assumed to be the same as the first."
_SAID = {
    "first_departure": "The time of the first departure is assumed.",
    "trips": "The number of trips a day is assumed.",
    "duration_min": "Durations in the timetable are assumed.",
    "load_kw": "Loads in the timetable are assumed.",
    "distance_nm": "The distance of the crossing is assumed.",
    "speed_kn": "The known speed and its power are assumed.",
    "power_kw": "The known speed and its power are assumed.",
}


class Stop(NamedTuple):
    quay: str
    mode: str | None


def stay_name(quay: str) -> str:
    return f"At {quay}"


def mode_name(quay: str) -> str:
    return f"at {quay}"


def start_timetable(fields: Fields, key: str, home: Stop, away: Stop, under_way: str) -> None:
    """Give the profile at the dotted path `key` a trip from `home` to `away` and back."""
    data = ferry_data()

    def activity(name: str, kind: str, mode: str | None) -> Fields:
        return {"name": name, **copy.deepcopy(data[kind]), **({"mode": mode} if mode else {})}

    timetable = dict(items(fields, "profiles"))[key]["timetable"] = {
        "first_departure": data["first_departure"],
        "trips": data["trips"],
        "trip": [
            activity("Crossing", "crossing", under_way),
            activity(stay_name(away.quay), "stay", away.mode),
            activity("Return crossing", "crossing", under_way),
            activity(stay_name(home.quay), "stay", home.mode),
        ],
        "lay_up": {"load_kw": data["lay_up_kw"], "mode": home.mode},
    }
    for path, name in _figures(timetable, f"{key}.timetable"):
        mark(fields, path, _WAY_BACK if ".trip.2." in path else _SAID[name])


def follow_first_crossing(fields: Fields) -> None:
    """The figures of a return crossing follow the first crossing until the user enters them."""
    for key, profile in items(fields, "profiles"):
        crossings = _crossings(profile)
        for at, activity in crossings[1:]:
            first = crossings[0][1]
            _follow(fields, f"{key}.{at}", first, activity)
            _follow(fields, f"{key}.{at}.crossing", first["crossing"], activity["crossing"])


def stop_following(before: Fields, fields: Fields) -> None:
    """After a trip was rearranged: a return crossing must not follow some other activity."""
    pairs = zip(items(before, "profiles"), items(fields, "profiles"), strict=False)
    for (_, was), (key, profile) in pairs:
        old, new = ([one for _, one in _crossings(p)[:1]] for p in (was, profile))
        for path, sentence in marks(fields).items() if old != new else ():
            if sentence == _WAY_BACK and path.startswith(f"{key}."):
                marks(fields)[path] = _SAID.get(path.rpartition(".")[2], sentence)


def _crossings(profile: Fields) -> list[tuple[str, Fields]]:
    trip = items(profile, "timetable.trip")
    return [(at, one) for at, one in trip if isinstance(one.get("crossing"), dict)]


def _follow(fields: Fields, path: str, source: Fields, target: Fields) -> None:
    for name in _SAID:
        # Text that is not a number has its error at the first crossing only.
        if marks(fields).get(f"{path}.{name}") == _WAY_BACK and is_number(source.get(name)):
            target[name] = source[name]


def _figures(block: Fields | Sequence[Fields], path: str) -> Iterator[tuple[str, str]]:
    for name, value in block.items() if isinstance(block, dict) else enumerate(block):
        if isinstance(value, dict | list):
            yield from _figures(value, f"{path}.{name}")
        elif name in _SAID:
            yield f"{path}.{name}", str(name)
