"""How much of the ceiling each control strategy achieves."""

from collections.abc import Sequence

from components.plots.labels import short
from components.ui import theme
from components.ui.format import percent

# Bars are cut off below this share of the ceiling.
_LOWEST = -0.5


def shares_plot(names: Sequence[str], shares: Sequence[float], valid: Sequence[bool]) -> theme.Plot:
    """One bar for each strategy. It is not `valid` if it breaks a rule or leaves load unserved."""
    drawn = [max(share, _LOWEST) for share in shares]
    colours = [
        theme.BASELINE if not ok else theme.GAIN if share > 0 else theme.LOSS
        for share, ok in zip(shares, valid, strict=True)
    ]
    words = [
        (percent(share) if share > 0 else "no saving")
        + ("" if ok else "; unserved load or broken rule")
        for share, ok in zip(shares, valid, strict=True)
    ]
    rows = list(range(len(names)))
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": rows,
        "x": drawn,
        "marker": {"color": colours},
        "hovertext": [f"{percent(share)} of the ceiling" for share in shares],
        "hovertemplate": "%{hovertext}<extra></extra>",
    }
    beside = {"xanchor": "left", "xshift": 6}
    labels: list[theme.Trace] = [
        # The long label of a long bar stands on it, since it would not fit beside it.
        beside | {"x": max(0, drawn[i]) * (valid[i] or drawn[i] < 0.55), "y": i, "text": words[i]}
        for i in rows
    ]
    cut = [i for i in rows if shares[i] < _LOWEST]
    for i in cut:
        labels[i]["text"] = words[i].replace("no saving", f"{percent(shares[i])} (bar cut off)")
    # The usual sign of a broken bar: a gap near its end.
    gap = {"type": "line", "line": {"color": theme.PAPER, "width": 4}}
    gaps = [
        gap | {"x0": x - 0.008, "x1": x + 0.008, "y0": i + 0.36, "y1": i - 0.36}
        for i in cut
        for x in (_LOWEST + 0.04, _LOWEST + 0.07)
    ]
    optimum = {"x": 1, "y": 1, "yref": "paper", "yanchor": "bottom", "text": "Ceiling"}
    line = {"color": theme.INK, "width": 1, "dash": "4px,4px"}
    return theme.plot(
        [bars],
        90 + 38 * len(names),
        xaxis=theme.axis(
            "Share of the ceiling",
            tickformat=".0%",
            range=[min(0, *drawn), 1.15 * max(1, *drawn)],
            zeroline=True,
            showgrid=True,
        ),
        yaxis=theme.axis(
            tickvals=rows,
            ticktext=[short(name, 26) for name in names],
            range=[len(names) - 0.5, -0.5],
            showgrid=False,
            tickfont={"color": theme.INK},
        ),
        shapes=[
            {"type": "line", "x0": 1, "x1": 1, "yref": "paper", "y0": 0, "y1": 1, "line": line},
            *gaps,
        ],
        annotations=[*labels, optimum],
        margin={"t": 24},
        bargap=0.4,
        dragmode=False,
    )
