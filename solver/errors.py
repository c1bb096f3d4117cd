"""The two ways a run can fail: bad input, or a defect in Keelwatt."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One thing wrong with the input. `path` leads to the field, as in ("gensets", 0, "min_kw")."""

    message: str
    path: tuple[str | int, ...] = ()

    def __str__(self) -> str:
        where = "".join(f"[{p}]" if isinstance(p, int) else f".{p}" for p in self.path)
        return f"{where.lstrip('.')}: {self.message}" if where else self.message


class InputError(ValueError):
    """Bad input, or a plant that cannot serve its load. Each message says how to fix it.

    Parameters
    ----------
    *problems : str or Problem
        What is wrong. A plain string is a problem that belongs to no single field.

    Attributes
    ----------
    problems : tuple of Problem
        Each has a `message`, and a `path` of keys and list indices that leads to the field.
        `str(error)` shows one problem on each line.

    Examples
    --------
    >>> try:
    ...     solver.parse_study(fields | {"gensets": [{"rated_kw": -5}]})
    ... except solver.InputError as error:
    ...     print(error.problems[0].path)
    ...     print(error)
    ('gensets', 0, 'rated_kw')
    gensets[0].rated_kw: Must be above 0, not -5.
    """

    def __init__(self, *problems: str | Problem) -> None:
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)
        super().__init__(*self.problems)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)


class AuditError(RuntimeError):
    """A schedule breaks the physics or the study's rules. It is never shown as a result."""
