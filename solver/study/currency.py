"""The library's prices in the study's currency."""

import math
from typing import Any

from solver.study.batteries import Battery
from solver.study.gensets import Genset
from solver.study.modes import Mode
from solver.study.money import Fuel, FuelEu, FuelPrice
from solver.study.shores import Shore

# The key in `assumed` of the sentence about unconverted prices. Results show it as a warning.
UNCONVERTED = "currency"

_PRICES = frozenset(
    name
    for block in (Battery, Genset, Mode, Fuel, FuelEu, FuelPrice, Shore)
    for name, info in block.model_fields.items()
    if "{currency}" in str(info.json_schema_extra)
)


def code(currency: Any) -> str:
    """One spelling for each currency, since a study's is free text."""
    text = str(currency).strip().upper()
    return "EUR" if text in ("€", "EURO", "EUROS") else text


class Exchange:
    """Converts library and default prices, and records those that it could not convert."""

    def __init__(self, data: dict[str, Any]) -> None:
        self.currency = str(data.get("currency", "EUR"))
        economics = data.get("economics")
        self._per_eur = _rate(economics.get("per_eur") if isinstance(economics, dict) else None)
        self._converted = False
        self._unconverted: dict[str, list[str]] = {}

    def convert(self, key: str, value: Any, currency: str, what: str) -> Any:
        """Convert the field `key` from `currency`, if it is a price. `what` names its owner."""
        is_price = key in _PRICES and isinstance(value, int | float) and value != 0
        if not is_price or code(currency) == code(self.currency):
            return value
        if code(currency) == "EUR" and self._per_eur:
            self._converted = True
            # Rounded, so that 460 x 11.7 does not show as 5381.999999999999.
            return float(f"{value * self._per_eur:.12g}")
        self._unconverted.setdefault(code(currency), []).append(what)
        return value

    def label(self, currency: str) -> str:
        """The currency that a price given in `currency` is in after `convert`."""
        converts = code(currency) == "EUR" and self._per_eur
        return self.currency if converts or code(currency) == code(self.currency) else currency

    def remarks(self) -> dict[str, str]:
        """Sentences about the conversion, for the study's `assumed`."""
        said = {}
        if self._converted:
            said["economics.per_eur"] = (
                f"Library prices are converted at {self._per_eur:,.10g} {self.currency} per euro."
            )
        if self._unconverted:
            said[UNCONVERTED] = " ".join(map(self._warning, self._unconverted))
        return said

    def _warning(self, currency: str) -> str:
        what = ", ".join(dict.fromkeys(self._unconverted[currency]))
        euros = currency == "EUR"
        rate = "Give the exchange rate under Economics, or enter" if euros else "Enter"
        return (
            f"Prices in {'euros' if euros else currency} were used unconverted, as if they were "
            f"in {self.currency}: {what}. {rate} your own prices."
        )


def _rate(given: Any) -> float | None:
    """None also for what is malformed, which the model reports."""
    try:
        rate = float(given)
    except (TypeError, ValueError, OverflowError):
        return None
    return rate if 0 < rate < math.inf else None
