"""The optional equipment of a draft."""

from components.views.form import Form, Path, is_number, lookup
from solver.study.library import library
from solver.study.plants import machine_name


def is_candidate(form: Form, path: Path) -> bool:
    """It could be bought, and is not on board today."""
    return form.given((*path, "optional", "today")) is False


def standing(form: Form, path: Path) -> str:
    if form.given((*path, "optional")) is None:
        return ""
    return "candidate" if is_candidate(form, path) else "optional"


def todays_gensets(form: Form) -> list[Path]:
    paths = (("gensets", i) for i in range(len(form.items("gensets"))))
    return [path for path in paths if not is_candidate(form, path)]


def todays_ratings(form: Form) -> dict[Path, float]:
    """Of the gensets that have one."""
    ratings = {path: form.effective((*path, "rated_kw")) for path in todays_gensets(form)}
    return {path: kw for path, kw in ratings.items() if is_number(kw) and kw > 0}


def smaller_engines(form: Form) -> dict[str, float]:
    """The library's gensets that are smaller than today's largest, by falling rating."""
    largest_kw = max(todays_ratings(form).values(), default=0)
    gensets = ((name, e) for name, e in library("engines").items() if not e.propeller_law)
    ratings = ((name, entry.values["rated_kw"]) for name, entry in gensets)
    return dict(sorted(((n, kw) for n, kw in ratings if kw < largest_kw), key=lambda one: -one[1]))


def optional_names(form: Form, today: bool) -> list[str]:
    named: dict[Path, str] = {
        (kind, i): str(lookup(engine, ["name"]))
        for kind in ("gensets", "main_engines")
        for i, engine in enumerate(form.items(kind))
    }
    for i, shaft in enumerate(form.items("shafts")):
        named["shafts", i, "shaft_machine"] = machine_name(str(lookup(shaft, ["name"])))
    wanted = "optional" if today else "candidate"
    return [name for path, name in named.items() if standing(form, path) == wanted]
