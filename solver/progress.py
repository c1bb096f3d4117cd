"""How a long run talks to whoever started it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from solver.results.result import Result


@dataclass(frozen=True)
class Progress:
    """`step` gets the share done and a sentence; `interim` gets each audited, better result.

    Once `cancelled` answers true, the run returns the best it has, or raises `Cancelled`.
    """

    step: Callable[[float, str], None] = lambda share, text: None
    interim: Callable[["Result"], None] = lambda result: None
    cancelled: Callable[[], bool] = lambda: False


class Cancelled(Exception):
    """The run was stopped before it had anything to show."""


SILENT = Progress()
