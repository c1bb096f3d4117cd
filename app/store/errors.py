"""Errors of the store. Each is an InputError, so the user sees its message."""

from solver.errors import InputError


class NotFound(InputError):
    """There is no such study, run or file."""


class TooLarge(InputError):
    """An upload or an archive is over its limit."""


class StoreError(InputError):
    """The disk or the database failed. What was saved before is safe."""


class DiskFull(StoreError):
    def __init__(self) -> None:
        super().__init__(
            "The server's disk is full, so this could not be saved. Everything saved earlier is "
            "safe. Free some space, then try again."
        )
