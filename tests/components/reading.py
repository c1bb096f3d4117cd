"""Reading figures and layouts as a browser would."""

import base64

import numpy as np
from dash import dcc, html
from dash.development.base_component import Component


def values(data):
    if not isinstance(data, dict):
        return np.array(data, dtype=float)
    flat = np.frombuffer(base64.b64decode(data["bdata"]), f"<{data['dtype']}").astype(float)
    return flat.reshape([int(n) for n in data["shape"].split(",")]) if "shape" in data else flat


def trace(figure, name):
    return next(trace for trace in figure["data"] if trace.get("name") == name)


def drawn(figure, name, axis="y"):
    return values(trace(figure, name)[axis])


def walk(node):
    if isinstance(node, list | tuple):
        for child in node:
            yield from walk(child)
    elif node is not None:
        yield node
        if isinstance(node, Component):
            yield from walk(getattr(node, "children", None))


def text(node):
    return " ".join(part for part in walk(node) if isinstance(part, str))


def plots(node):
    return [part.figure for part in walk(node) if isinstance(part, dcc.Graph)]


def rows(node):
    """Every table's rows, by their first cell."""
    found = ([text(cell) for cell in r.children] for r in walk(node) if isinstance(r, html.Tr))
    return {cells[0]: cells[1:] for cells in found}
