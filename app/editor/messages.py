"""What the study page sends for a change, and what it is told in return."""

from dataclasses import dataclass
from typing import Any

Edit = dict[str, Any]


@dataclass(frozen=True)
class Notice:
    text: str
    error: bool = False
    # Something was taken away, so Undo is offered.
    undo: bool = False
