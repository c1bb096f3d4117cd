"""How the store refuses. Each is an InputError, so its sentence reaches the user."""

from typing import TYPE_CHECKING

from solver.errors import InputError

if TYPE_CHECKING:
    from app.store.studies import SavedStudy


class NotFound(InputError):
    """There is no such study, run or file."""


class TooLarge(InputError):
    """An upload or an archive is over its limit."""


class StoreError(InputError):
    """The disk or the database failed. What was saved before is unharmed."""


class DiskFull(StoreError):
    def __init__(self) -> None:
        super().__init__(
            "The server's disk is full, so this could not be saved. Everything saved earlier is "
            "safe. Free some space, then try again."
        )


class Conflict(InputError):
    """Someone else saved the study first; `current` is their version."""

    def __init__(self, current: "SavedStudy") -> None:
        self.current = current
        super().__init__(
            f"{current.updated_by or 'Someone else'} changed this study while you had it open. "
            "Load their version, or keep yours as a copy."
        )
