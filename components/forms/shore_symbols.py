"""The symbol of a shore connection in the single-line diagram of a ship with shafts."""

from components.ui.icons import PATHS
from components.ui.parts import Node, svg


def sign(x: float, bus: float) -> list[Node]:
    """It stands above the bus, like a genset."""
    place = f"translate({x - 8},{bus - 32}) scale(0.667)"
    return [
        svg("path", d=f"M{x},{bus - 11}V{bus}", className="tie"),
        svg("rect", x=x - 13, y=bus - 37, width=26, height=26, rx=6, className="shore"),
        svg("path", d=PATHS["bolt"], transform=place, className="sign"),
    ]
