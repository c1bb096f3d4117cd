"""The shafts and main engines of a new study, for a log with shaft power beside its load."""

from collections.abc import Sequence

from solver.loads.shafts import includes_shafts
from solver.logfiles.log import Reading
from solver.logfiles.notes import ShaftSignal
from solver.logfiles.shafts.match import WantedShaft, described
from solver.proposal.logs import Logged, Parse, reading_of
from solver.proposal.marks import Fields, items, lead, mark, marks, untouched
from solver.proposal.ratings import LOAD_AT_PEAK, rounded_up
from solver.proposal.starting import start_item
from solver.words import figure

# The key in `assumed` of the sentence on the shafts.
LAYOUT = "shafts"

_MAX_SHAFTS = 2
_RATING = "Rating"
# Twin shafts have identical engines unless one peak is below this share of the other.
_SAME_PEAK = 0.7


def propose_shafts(fields: Fields, parse: Parse) -> None:
    """Only for a study that has no plant yet. `rate_main_engines` completes it."""
    if not any(fields.get(key) for key in ("gensets", "main_engines", "shafts")):
        for _, profile in items(fields, "profiles"):
            if profile.get("file") and (found := _mechanical(reading_of(profile, parse))):
                _add_shafts(fields, profile, found)
                break
    stop_unlogged(fields, parse)


def stop_unlogged(fields: Fields, parse: Parse) -> None:
    """Proposed shafts are taken as stopped in a log that has no shaft power."""
    proposed = LAYOUT in marks(fields) and fields.get("shafts")
    for key, profile in items(fields, "profiles") if proposed else ():
        if profile.get("shaft_load") or not profile.get("file"):
            continue
        if (reading := reading_of(profile, parse)).cropped and not reading.notes.shafts:
            profile["shaft_load"] = {shaft.get("name"): 0 for _, shaft in items(fields, "shafts")}
            said = f"“{profile['file']}” has no shaft power, so the shafts are taken as stopped."
            mark(fields, f"{key}.shaft_load", said)


def _mechanical(reading: Reading) -> Sequence[ShaftSignal]:
    """None where it is in doubt. The reader then warns that they are left out."""
    log, found = reading.cropped, reading.shafts
    if log is None or not 0 < len(found) <= _MAX_SHAFTS or not any(s.peak_kw for s in found):
        return ()
    if len({s.name for s in found}) < len(found):
        return ()
    if any(name in log.names for s in found for name in s.columns):
        return ()
    assert reading.again is not None
    wanted = [WantedShaft(s.name, s.columns) for s in found]
    both = reading.again(log.names[: log.loads], wanted).cropped
    if both is None or includes_shafts(
        both.load_kw, sum(map(both.shaft_kw, both.shafts), 0 * both.load_kw)
    ):
        return ()
    return found


def _add_shafts(fields: Fields, profile: Fields, found: Sequence[ShaftSignal]) -> None:
    numbered = all(s.side and s.side.isdecimal() for s in found)
    engines = [f"ME{s.side if numbered else i + 1}" for i, s in enumerate(found)]
    fields["main_engines"] = [{"name": name} for name in engines]
    fields["shafts"] = [
        {"name": s.name, "main_engines": [name]} for s, name in zip(found, engines, strict=True)
    ]
    profile["shaft_load"] = {
        s.name: s.columns[0] if len(s.columns) == 1 else list(s.columns) for s in found
    }
    which = "one shaft, with" if len(found) == 1 else "two shafts, each with"
    said = (
        f"From {described(found)}, the ship is assumed to have {which} one main engine and no "
        "shaft machine. Without one, the battery cannot help the main engines. To add one, give "
        "the shaft a `shaft_machine` with its rating."
    )
    mark(fields, LAYOUT, said)


def estimated(fields: Fields) -> list[str]:
    """The dotted paths of the main engines whose rating is still the estimate."""
    return [
        key
        for key, engine in items(fields, "main_engines")
        if untouched(fields, f"{key}.rated_kw", _RATING, engine.get("rated_kw"))
    ]


def rate_main_engines(fields: Fields, logs: Sequence[Logged]) -> None:
    """Estimate the ratings that the user has not entered."""
    shafts = [shaft for _, shaft in items(fields, "shafts")]
    rows = [log.load.held_propeller_kw for log in logs]
    if LAYOUT not in marks(fields) or any(len(kw) != len(shafts) for kw in rows):
        return
    peaks_kw = [max(float(kw[i].max()) for kw in rows) for i in range(len(shafts))]
    for shaft, own_kw in zip(shafts, peaks_kw, strict=True):
        alike = not 0 < own_kw < _SAME_PEAK * max(peaks_kw)
        peak_kw = max(peaks_kw) if alike else own_kw
        for key, engine in items(fields, "main_engines"):
            new = engine.keys() == {"name"}
            if shaft.get("main_engines") != [engine.get("name")]:
                continue
            if new or key in estimated(fields):
                engine["rated_kw"] = kw = rounded_up(max(peak_kw, 1) / LOAD_AT_PEAK)
                said = (
                    f"{lead(_RATING, kw)}kW. It is estimated from the highest logged shaft power, "
                    f"{figure(peak_kw)} kW, taken as {LOAD_AT_PEAK:.0%} of the main engine's "
                    "rating. Enter the ship's own."
                )
                mark(fields, f"{key}.rated_kw", said)
            if new:
                start_item(fields, key)
