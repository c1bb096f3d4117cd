"""Progress reports and cancellation of a long run."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from solver.results.result import Result


@dataclass(frozen=True)
class Progress:
    """Callbacks that follow a run and can cancel it. Those left out do nothing.

    Parameters
    ----------
    step : callable (float, str) -> None, optional
        Receives the fraction of the run that is done [0 to 1] and the name of the current stage.
    interim : callable (Result) -> None, optional
        Receives each improved result while the run continues. These are already audited.
    cancelled : callable () -> bool, optional
        Polled during the run. Once it returns True, the run returns its best result so far, or
        raises `Cancelled` if it has none.

    Examples
    --------
    >>> stages = []
    >>> progress = solver.Progress(step=lambda done, text: stages.append((done, text)))
    >>> _ = solver.size_battery(study, progress=progress, proof=False)
    >>> stages[0]
    (0.0, 'Reading the loads')
    """

    step: Callable[[float, str], None] = lambda share, text: None
    interim: Callable[["Result"], None] = lambda result: None
    cancelled: Callable[[], bool] = lambda: False


class Cancelled(Exception):
    """The run was cancelled through `Progress.cancelled` before it had a result.

    Examples
    --------
    >>> solver.size_battery(study, progress=solver.Progress(cancelled=lambda: True))
    Traceback (most recent call last):
    solver.progress.Cancelled
    """


SILENT = Progress()
