"""A genset's metered fuel against its load, with the study's curve."""

from components.ui import theme
from components.views.fuel_fit import GensetFuel
from solver.arrays import Floats

_UNREACHED = theme.faded(theme.BASELINE, 0.18)


def fuel_plot(genset: GensetFuel) -> theme.Plot:
    def trace(name: str, percent: Floats, kg_h: Floats, **look: object) -> theme.Trace:
        return {
            "type": "scatter",
            "name": name,
            "x": percent.round(1).tolist(),
            "y": kg_h.round(2).tolist(),
            "mode": "lines",
            "hovertemplate": "%{y:.1f} kg/h at %{x} load<extra>%{fullData.name}</extra>",
            **look,
        }

    dots = {"color": theme.faded(theme.DIESEL, 0.55), "size": 6}
    data = [
        trace("Metered", genset.metered_percent, genset.metered_kg_h, mode="markers", marker=dots),
        trace("Study", genset.percent, genset.study_kg_h, line={"color": theme.INK, "width": 1.5}),
    ]
    if genset.fitted_kg_h is not None:
        dashed = {"color": theme.WARNING, "width": 2, "dash": "dash"}
        data.append(trace("Fitted", genset.percent, genset.fitted_kg_h, line=dashed))
    band = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    band |= {"fillcolor": _UNREACHED, "line": {"width": 0}}
    return theme.plot(
        data,
        260,
        xaxis=theme.axis("Load", range=[0, 100], ticksuffix="%", dtick=25),
        yaxis=theme.axis("Fuel (kg/h)", rangemode="tozero"),
        shapes=[band | {"x0": low, "x1": high} for low, high in genset.unreached_percent],
        margin={"l": 62},
        showlegend=True,
        dragmode=False,
    )
