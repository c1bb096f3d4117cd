"""The two ways a run can fail: the user's input, or our own fault."""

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
    """Bad input or an impossible plant. Each message names the cause and the mend."""

    def __init__(self, *problems: str | Problem) -> None:
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)
        super().__init__(*self.problems)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)


class AuditError(RuntimeError):
    """A method made a schedule that breaks the study. It is never shown as a result."""
