"""A genset's fuel curve."""

import numpy as np

from components.views.form import Form, Path
from solver.arrays import Floats, Ints
from solver.plant.fuel import fuel_kg_h
from solver.study.complete import nearest_engine
from solver.study.gensets import Genset


def sfoc_by_load(genset: Genset, from_percent: int) -> tuple[Ints, Floats]:
    """Each whole percent of load up to 100, and the SFOC there in g per electrical kWh."""
    percent = np.arange(from_percent, 101)
    kw = percent / 100 * genset.rated_kw
    return percent, 1000 * fuel_kg_h(genset, kw) / kw


def assumed_engine(form: Form, genset: Path) -> str:
    """The library engine whose curve is used if the user chooses none."""
    return nearest_engine(form.given((*genset, "rated_kw")))
