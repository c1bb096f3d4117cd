"""The steps of a proposal, in order. The dashboard and `keelwatt new` both call these."""

from collections.abc import Sequence

from solver.errors import InputError
from solver.loads.read import read_profiles
from solver.proposal import curves, gensets, meters, modes, shafts, starting
from solver.proposal.logs import Logged, Parse, logged
from solver.proposal.marks import Fields, items
from solver.study.plants import with_plant


def needs_plant(fields: Fields) -> bool:
    """True while there are no gensets, or only the proposed ones, unchanged."""
    if fields.get("all_electric") is not None:
        return False
    own_curves = [f"{key}.fuel_curve" for key in curves.fitted(fields)]
    return not fields.get("gensets") or gensets.all_proposed(fields, own_curves)


def propose_plant(fields: Fields, parse: Parse, rated_kw: Sequence[float] = ()) -> list[Logged]:
    """Replace the gensets by those that the loads show. Raises while a load cannot be read."""
    shafts.propose_shafts(fields, parse)
    if not (logs := [logged(fields, profile, parse) for _, profile in items(fields, "profiles")]):
        raise InputError("Add a load first. The plant is proposed from it.")
    gensets.propose_gensets(fields, logs, rated_kw)
    shafts.rate_main_engines(fields, logs)
    for (key, profile), log in zip(items(fields, "profiles"), logs, strict=True):
        meters.set_aside_foreign(fields, key, profile, log)
    starting.start_batteries(fields)
    starting.follow(fields)
    return logs


def propose_modes(fields: Fields, profile: Fields, parse: Parse) -> None:
    """Give a new profile its modes. `fit_to_loads` then chooses their rules."""
    shafts.stop_unlogged(fields, parse)
    modes.propose_modes(fields, profile, logged(fields, profile, parse), parse)


def fit_to_loads(fields: Fields, parse: Parse, blank_curves: bool = True) -> None:
    """Bring the proposed rules and the fitted curves into line with the loads and the ratings."""
    if modes.proposed_modes(fields):
        study = with_plant(parse(curves.plant_only(fields)))
        loads = read_profiles(study)
        modes.set_rules(fields, study, loads)
        if fields.get("simulation") is None:
            modes.drop_unused(fields, study, loads)
    curves.refit(fields, parse, blank_curves)
