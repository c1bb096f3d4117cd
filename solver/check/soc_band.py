"""The SOC band that tuning moves within the battery's window."""

from dataclasses import dataclass

from solver.simulate.mode_settings import soc_at
from solver.simulate.propulsion_settings import Block

_MIN_BAND_IN_WINDOW = 0.125


@dataclass(frozen=True)
class SocBand:
    window: tuple[float, float]

    def at(self, in_window: float) -> float:
        return soc_at(self.window, in_window)

    def kept_open(self, block: Block, changed: str) -> Block:
        """If the setting `changed` is one end of the band, the other end moves out of its way."""
        floor, ceiling = self.window
        width = self.at(_MIN_BAND_IN_WINDOW) - floor
        low, high = block["soc_low"], block["soc_high"]
        if changed == "soc_high":
            return block | {"soc_low": max(floor, min(low, round(high - width, 2)))}
        if changed == "soc_low":
            return block | {"soc_high": min(ceiling, max(high, round(low + width, 2)))}
        return block
