"""A schedule as a table with a row per step, and as CSV."""

import csv
import io
import re
import unicodedata
from collections.abc import Sequence
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from solver.results.summary import ScheduleRef
from solver.schedule import Schedule
from solver.study.model import Study

Table = dict[str, NDArray[Any]]


def schedule_table(study: Study, schedule: Schedule) -> Table:
    load, all_packs = schedule.load, range(len(schedule.packs))
    table: Table = {"time_s": load.time_s, "load_kw": load.load_kw}
    for genset, on, kw in zip(study.engines, schedule.genset_on, schedule.genset_kw, strict=True):
        table |= {f"{genset.name}_on": on.astype(np.int8), f"{genset.name}_kw": kw}
    table |= _battery("", schedule, all_packs)
    table["shore_kw"] = schedule.shore_kw.sum(axis=0)
    table["unserved_kw"] = schedule.unserved_kw.sum(axis=0)
    for s, shaft in enumerate(study.shafts if schedule.machine_kw is not None else ()):
        assert schedule.machine_kw is not None
        unserved_kw = schedule.shaft_unserved_kw
        table[f"{shaft.name}_load_kw"] = load.propeller_kw[s]
        table[f"{shaft.name}_machine_kw"] = schedule.machine_kw[s]
        table[f"{shaft.name}_unserved_kw"] = (
            0 * load.time_s if unserved_kw is None else unserved_kw[s]
        )
    if len(study.sections) > 1:
        for s, name in enumerate(study.sections):
            table[f"{name}_load_kw"] = load.section_kw[s]
            here = [p for p in all_packs if schedule.packs[p].section == s]
            table |= _battery(f"{name}_", schedule, here)
            table[f"{name}_shore_kw"] = schedule.shore_kw[s]
            table[f"{name}_unserved_kw"] = schedule.unserved_kw[s]
    elif len(schedule.packs) > 1:
        for p, pack in enumerate(schedule.packs):
            table |= _battery(f"{pack.battery}_", schedule, [p])
    return table


def _battery(prefix: str, schedule: Schedule, packs: Sequence[int]) -> Table:
    rows = list(packs)
    working_kwh = sum(schedule.packs[p].working_kwh for p in rows)
    return {
        f"{prefix}battery_kw": schedule.battery_kw[rows].sum(axis=0),
        f"{prefix}soc": schedule.stored_kwh[rows].sum(axis=0) / (working_kwh or np.inf),
    }


def write_schedule_csv(study: Study, schedule: Schedule, file: IO[bytes]) -> None:
    import pyarrow as pa
    import pyarrow.csv

    table = schedule_table(study, schedule)
    header = io.StringIO()
    csv.writer(header, lineterminator="\n").writerow(map(as_text, table))
    file.write(header.getvalue().encode())
    # Adding 0 turns a rounded -0.0 into 0.
    columns = [v.round(9 if name.endswith("soc") else 5) + 0 for name, v in table.items()]
    options = pyarrow.csv.WriteOptions(include_header=False)
    pyarrow.csv.write_csv(pa.table(columns, names=list(table)), file, options)


def as_text(cell: str) -> str:
    """Escape text that a spreadsheet would otherwise run as a formula."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def slug(text: str) -> str:
    """A name that is safe in a file name and in an HTTP header."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return re.sub(r"[^a-z0-9]+", "-", plain.lower())[:60].strip("-") or "unnamed"


def schedule_ref(study: Study, key: str, schedule: Schedule) -> ScheduleRef:
    name, prices = schedule.load.name, study.fuel.prices
    place = [profile.name for profile in study.profiles].index(name)
    price = 0 if schedule.price is None and len(prices) == 1 else schedule.price
    suffix = f"-price-{price + 1}" if price is not None and len(prices) > 1 else ""
    return ScheduleRef(
        profile=name,
        fuel_price_per_t=prices[price].per_t if price is not None and study.engines else None,
        file=f"schedules/{key}-{place + 1}-{slug(name)}{suffix}.csv",
    )
