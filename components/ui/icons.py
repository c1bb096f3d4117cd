"""Line icons on a 24-unit grid, drawn in the colour of the text around them."""

from urllib.parse import quote

from dash import html

_RING = "M3 12a9 9 0 1 0 18 0a9 9 0 1 0-18 0"

PATHS = {
    "alert": "M12 4 2.5 20h19zM12 10v4.5M12 17.2v.1",
    "arrow-left": "M19 12H5M11 6l-6 6 6 6",
    "arrow-right": "M5 12h14M13 6l6 6-6 6",
    "battery": "M3 7h16v10H3zM22 10.5v3M7 10.5v3M11 10.5v3",
    "bolt": "M13 3 5 13.5h6L10.5 21 19 10h-6z",
    "chart": "M4 4v16h16M7.5 15l3.5-5 3.5 3L19 7",
    "check": "M5 12.5l4.5 4.5L19 7.5",
    "chevron-down": "M6 9l6 6 6-6",
    "chevron-right": "M9 6l6 6-6 6",
    "clock": _RING + "M12 7v5l3.5 2",
    "close": "M6 6l12 12M18 6 6 18",
    "coins": _RING + "M15.5 9a4 4 0 1 0 0 6M7 11h6M7 13.2h6",
    "copy": "M9 9h11v11H9zM5 15H4V4h11v1",
    "download": "M12 4v11M7.5 11l4.5 4.5 4.5-4.5M4 17v3h16v-3",
    "edit": "M4 20l1-4.5L16.5 4 20 7.5 8.5 19zM14 6.5l3.5 3.5",
    "engine": "M6 9h3l1.5-2H16v3h2.5V9H21v8h-2.5v-1H16v2H9.5L8 16H6zM3 10v5M3 12.5h3M10 4h6",
    "expand": "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
    "file": "M6 3h8l5 5v13H6zM14 3v5h5M9.5 13h6M9.5 17h6",
    "history": "M4 12a8 8 0 1 0 2.5-5.8L4 8.5M4 4v4.5h4.5M12 8v4.5l3 1.5",
    "info": _RING + "M12 11v5.5M12 7.7v.1",
    "leaf": "M5 20c1-6 4-9 9-11M6.5 15.5C4 8 10 4 20 4c0 10-5 15-13.5 11.5",
    "moon": "M20 14.5A8.5 8.5 0 1 1 9.5 4 7 7 0 0 0 20 14.5",
    "more": "M5 12v.1M12 12v.1M19 12v.1",
    "panel": "M3 5h18v14H3zM9.5 5v14",
    "pin": "M8 4h8M9.5 4v6L6 14.5h12L14.5 10V4M12 14.5V21",
    "play": "M7 4.5v15L19 12z",
    "plus": "M12 5v14M5 12h14",
    "present": "M3 4h18M4.5 4v11h15V4M12 15v3M8 21l4-3 4 3",
    "refresh": "M20 12a8 8 0 1 1-2.5-5.8L20 8.5M20 4v4.5h-4.5",
    "search": "M4 10.5a6.5 6.5 0 1 0 13 0a6.5 6.5 0 1 0-13 0M15.5 15.5 20 20",
    "ship": "M3 14h18l-3 6H6zM7 14V9h8v5M10 9V5h3v4",
    "sliders": "M4 7h9M17 7h3M4 17h3M11 17h9M13 4.5h4v5h-4zM7 14.5h4v5H7z",
    "stop": "M6.5 6.5h11v11h-11z",
    "sun": "M8 12a4 4 0 1 0 8 0a4 4 0 1 0-8 0M12 2.5v2M12 19.5v2M2.5 12h2M19.5 12h2"
    "M5.3 5.3l1.4 1.4M17.3 17.3l1.4 1.4M5.3 18.7l1.4-1.4M17.3 6.7l1.4-1.4",
    "table": "M3 5h18v14H3zM3 10h18M3 14.5h18M10 5v14",
    "trash": "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5M14 11v5",
    "upload": "M12 16V5M7.5 9 12 4.5 16.5 9M4 17v3h16v-3",
}


def icon(name: str, size: int = 16) -> html.Span:
    """An icon that screen readers skip: give the control around it a label."""
    return drawing(PATHS[name], (24, 24), (size, size), stroke=1.8)


def drawing(
    path: str,
    grid: tuple[float, float],
    size: tuple[int, int],
    stroke: float = 1.5,
    filled: bool = False,
) -> html.Span:
    """An SVG path on a grid of that width and height, as a mask over the text colour."""
    paint = "" if filled else f"fill='none' stroke='black' stroke-width='{stroke}'"
    svg = (
        f"<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {grid[0]} {grid[1]}' {paint} "
        f"stroke-linecap='round' stroke-linejoin='round'><path d='{path}'/></svg>"
    )
    mask = 'url("data:image/svg+xml,' + quote(svg, safe=" =':/,") + '")'
    return html.Span(
        className="kw-icon", style={"maskImage": mask, "width": size[0], "height": size[1]}
    )
