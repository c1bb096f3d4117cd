"""What lies over the traces of a picture: shapes, annotations and the legend."""

from collections.abc import Sequence

from matplotlib.lines import Line2D
from matplotlib.patches import Ellipse, Rectangle
from matplotlib.transforms import offset_copy

from components.export.pictures.frame import Frame
from components.export.pictures.traces import Key
from components.export.pictures.values import colour, font, is_bold, merged, stroke, text_of
from components.ui import theme

_LAYERS = {"below": 0.4, "between": 0.9}
_LINE_HEIGHT = 1.3
# In pixels: a letter, and an entry's symbol with the space around it.
_LETTER, _SYMBOL = 6.2, 44


def draw_shapes(frame: Frame) -> None:
    for place, shape in enumerate(shapes := frame.layout.get("shapes", ())):
        panel, system, (x0, x1, y0, y1) = frame.locate(shape, "x0", "x1", "y0", "y1")
        line = stroke(shape.get("line", {}), theme.INK)
        z = _LAYERS.get(shape.get("layer"), 2.5) + 0.05 * place / len(shapes)
        look = {"transform": system, "zorder": z, "alpha": shape.get("opacity")}
        if shape["type"] == "line":
            panel.add_artist(Line2D([x0, x1], [y0, y1], solid_capstyle="butt", **line, **look))
            continue
        look["edgecolor"] = line.pop("color")
        look["facecolor"] = colour(shape.get("fillcolor", "none"))
        if shape["type"] == "circle":
            middle = (x0 + x1) / 2, (y0 + y1) / 2
            panel.add_artist(Ellipse(middle, x1 - x0, y1 - y0, **line, **look))
        elif shape["type"] == "rect":
            panel.add_artist(Rectangle((x0, y0), x1 - x0, y1 - y0, **line, **look))
        else:
            raise NotImplementedError(f"A “{shape['type']}” shape cannot be drawn for Word.")


def draw_annotations(frame: Frame) -> None:
    for given in frame.layout.get("annotations", ()):
        note = merged(frame.layout.get("annotationdefaults", {}), given)
        panel, system, (x, y) = frame.locate(note, "x", "y")
        look, lines = font(note.get("font")), str(note.get("text", "")).split("<br>")
        across, up = note.get("xanchor", "center"), note.get("yanchor", "middle")
        dx, dy = note.get("xshift", 0), note.get("yshift", 0)
        if note.get("showarrow"):
            tail = dx + note.get("ax", -10), dy - note.get("ay", -30)
            arrow = {"arrowstyle": "-", "color": colour(note.get("arrowcolor", theme.INK))}
            panel.annotate("", (x, y), tail, system, "offset points", arrow)
            dx, dy = tail
        if "bgcolor" in note:
            look["bbox"] = {"facecolor": colour(note["bgcolor"]), "linewidth": 0, "pad": 1.5}
        # Each line is a text of its own, since some may be bold.
        height = _LINE_HEIGHT * look["fontsize"]
        dy += height * len(lines) * {"top": 0, "bottom": 1}.get(up, 0.5)
        for row, line in enumerate(lines):
            at = offset_copy(system, frame.figure, dx, dy - height * (row + 0.5), "points")
            frame.figure.text(
                x,
                y,
                text_of(line),
                transform=at,
                ha=across if across in ("left", "right") else "center",
                va="center_baseline",
                rotation=-note.get("textangle", 0),
                fontweight="bold" if is_bold(line) else "normal",
                **look,
            )


def draw_legend(frame: Frame, keys: Sequence[Key]) -> float:
    """In rows above the panels. Returns its height in pixels."""
    if not keys or not frame.layout.get("showlegend", len(keys) > 1):
        return 0
    figure, left_px = frame.figure, 60
    rows: list[list[Key]] = [[]]
    for key in keys:
        needed = sum(_SYMBOL + _LETTER * len(one.name) for one in (*rows[-1], key))
        if rows[-1] and left_px + needed > figure.bbox.width:
            rows.append([])
        rows[-1].append(key)
    for place, row in enumerate(rows):
        figure.legend(
            [key.handle for key in row],
            [key.name for key in row],
            loc="upper left",
            bbox_to_anchor=(left_px / figure.bbox.width, 1 - (4 + 19 * place) / figure.bbox.height),
            ncols=len(row),
            fontsize=12,
            frameon=False,
            borderaxespad=0,
            handlelength=1.6,
            handletextpad=0.5,
            columnspacing=1.4,
        )
    return 8 + 19 * len(rows)
