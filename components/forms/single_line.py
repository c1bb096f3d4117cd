"""The single-line diagram of a ship with shafts: the switchboard above, the propellers below."""

import json
import textwrap
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from components.forms import shore_symbols
from components.forms.pictures import Unit, by_section, rating, units
from components.ui.icons import PATHS
from components.ui.parts import Node, attributes, svg
from components.views.form import Form, Path, dotted
from components.views.optional import standing

_WIDTH = 340
_TIE = 24
_SLOT = 84
_LINE = 13
# The width of a letter, generously.
_LETTER = 7
# Below the bus: where a cable crosses to the other section, and the top of the machines.
_CROSSING, _MACHINES = 60, 88
_LETTERS: dict[tuple[str, ...], str] = {("pto",): "G", ("pti",): "M"}


@dataclass(frozen=True)
class _Shaft:
    path: Path
    engines: list[Unit]
    # What its machine works as; empty without one.
    works: tuple[str, ...]
    section: int

    @property
    def slots(self) -> int:
        return max(1, len(self.engines) + bool(self.works))


def diagram(form: Form) -> Node:
    sections = by_section(form) or {"": []}
    if len(sections) > 2 or len(form.items("shafts")) > 2:
        return None
    rows = 3 if form.fuels_differ() else 2
    bus = rows * _LINE + 42 if any(sections.values()) else 16
    # The sections' names stand at the top.
    bus += 20 * (len(sections) - 1)
    half = (_WIDTH - _TIE) / 2
    spans = [(0.0, half), (half + _TIE, float(_WIDTH))] if len(sections) == 2 else [(0.0, _WIDTH)]
    shafts = sorted(_shafts(form, list(sections)), key=lambda shaft: shaft.section)
    slot = min(_SLOT, (_WIDTH - 8) / sum(shaft.slots for shaft in shafts))
    # A long name takes a second line.
    rows += any(len(_lines(u.name, slot - 6)) > 1 for shaft in shafts for u in shaft.engines)
    parts: list[Node] = []
    taps: list[float] = []
    for at, shaft in enumerate(shafts):
        width = slot * shaft.slots
        right = at == 1 or (len(shafts) == 1 and shaft.section == 1)
        left = _WIDTH - width if right else 0
        if len(shafts) == len(spans) == 1:
            left = (_WIDTH - width) / 2
        xs = [left + slot * (i + 0.5) for i in range(shaft.slots)]
        if shaft.works:
            # On the outer side, so that its cable passes beside the engines.
            x = xs.pop(-1 if right else 0)
            low, high = spans[shaft.section]
            taps.append(min(max(x, low + 8), high - 8))
            parts += _machine(form, shaft, x, taps[-1], bus, slot, rows)
        parts += _drive(form, shaft, xs, (left, width), bus, slot, rows)
    for (name, gensets), span in zip(sections.items(), spans, strict=True):
        parts += _section(name if len(spans) == 2 else "", gensets, span, bus, taps)
    if len(spans) == 2:
        parts += [_path(f"M{half},{bus}h{_TIE}", "tie"), _text("Tie", _WIDTH / 2, bus - 6)]
    height = _gearbox_top(bus, rows) + 68
    named = attributes({"aria-label": "Single-line diagram"})
    view = f"0 0 {_WIDTH} {height}"
    return svg("svg", parts, viewBox=view, className="kw-single-line", role="img", **named)


def _shafts(form: Form, sections: list[str]) -> list[_Shaft]:
    found = []
    for i, works in enumerate(form.machine_modes()):
        section = form.given(("shafts", i, "shaft_machine", "section"))
        place = sections.index(section) if section in sections else min(i, len(sections) - 1)
        engines = units(form, [("main_engines", k) for k in form.engines_of(i)])
        found.append(_Shaft(("shafts", i), engines, works, place))
    return found


def _gearbox_top(bus: float, rows: int) -> float:
    return bus + _MACHINES + rows * _LINE + 20


def _section(
    name: str,
    gensets: list[Unit],
    span: tuple[float, float],
    bus: float,
    taps: list[float],
) -> list[Node]:
    low, high = span
    parts = [_path(f"M{low},{bus}H{high}", "bus")]
    room = (high - low) / max(1, len(gensets))
    for i, unit in enumerate(gensets):
        x = low + room * (i + 0.5)
        sign = [
            _path(f"M{x},{bus - 11}V{bus}"),
            svg("circle", cx=x, cy=bus - 24, r=13, className=f"engine {unit.standing}".strip()),
            _text("G", x, bus - 20, "name"),
        ]
        lines = list(filter(None, (unit.name, unit.rating, unit.fuel)))
        words = _words(lines, 1, x, bus - 42 - len(lines) * _LINE, room)
        field = "max_kw" if unit.path[0] == "shores" else "rated_kw"
        sign = shore_symbols.sign(x, bus) if unit.path[0] == "shores" else sign
        parts.append(_link(unit.path, unit.name, *sign, *words, field=field))
    # The load and the battery hang in the widest space between the shaft machines' cables.
    edges = sorted([low, high, *(x for x in taps if low < x < high)])
    begin, end = max(pairwise(edges), key=lambda gap: gap[1] - gap[0])
    middle = (begin + end) / 2
    for x, symbol, label in ((middle - 22, "ship", "Load"), (middle + 22, "battery", "Battery")):
        place = f"translate({x - 8},{bus + 15}) scale(0.667)"
        parts += [
            _path(f"M{x},{bus}v10"),
            svg("rect", x=x - 13, y=bus + 10, width=26, height=26, rx=6, className=symbol),
            svg("path", d=PATHS[symbol], transform=place, className="sign"),
            _text(label, x, bus + 49),
        ]
    return [*parts, _text(name, (low + high) / 2, 11, "section", high - low) if name else None]


def _machine(
    form: Form, shaft: _Shaft, x: float, tap: float, bus: float, slot: float, rows: int
) -> list[Node]:
    path, top = (*shaft.path, "shaft_machine"), bus + _MACHINES
    parts = [_path(f"M{tap},{bus}v{_CROSSING}H{x}V{top}")]
    for works, side, arrow in (
        ("pto", -1, "v-13m-3,4l3,-4l3,4"),
        ("pti", 1, "v-13v13m-3,-4l3,4l3,-4"),
    ):
        if works in shaft.works:
            parts += [
                _path(f"M{x + 6 * side},{top - 5}{arrow}", "arrow"),
                _text(works.upper(), x + 21 * side, top - 8, "flow"),
            ]
    unit = Unit(
        path, _LETTERS.get(shaft.works, "M/G"), rating(form, path), "", standing(form, path)
    )
    return [*parts, _box(unit, x, bus, min(slot, 68), rows, "machine")]


def _drive(
    form: Form,
    shaft: _Shaft,
    xs: list[float],
    extent: tuple[float, float],
    bus: float,
    slot: float,
    rows: int,
) -> list[Node]:
    """The main engines, the gearbox and the propeller."""
    (left, width), top = extent, _gearbox_top(bus, rows)
    x, hub = left + width / 2, top + 42
    name = str(form.effective((*shaft.path, "name")) or "Unnamed")
    gearbox = [
        svg("rect", x=left + 3, y=top, width=width - 6, height=18, rx=3),
        _text("Gearbox", x, top + 13),
        _path(f"M{x},{top + 18}V{hub}", "shaft"),
        *(svg("ellipse", cx=x + dx, cy=hub, rx=12, ry=5, className="blade") for dx in (-12, 12)),
        _text(name, x, hub + 21, "name", width),
    ]
    return [
        *(_box(u, at, bus, slot, rows, "engine") for u, at in zip(shaft.engines, xs, strict=False)),
        _link(shaft.path, name, *gearbox, field="gearbox_efficiency"),
    ]


def _box(unit: Unit, x: float, bus: float, slot: float, rows: int, look: str) -> Node:
    top, height = bus + _MACHINES, rows * _LINE + 8
    corner = 17 if look == "machine" else 4
    size = {"x": x - slot / 2 + 3, "y": top, "width": slot - 6, "height": height, "rx": corner}
    name = _lines(unit.name, slot - 6)
    lines = [*name, *filter(None, (unit.rating, unit.fuel))]
    return _link(
        unit.path,
        unit.name,
        _path(f"M{x},{top + height}V{_gearbox_top(bus, rows)}", "shaft"),
        svg("rect", className=f"{look} {unit.standing}".strip(), **size),
        *_words(lines, len(name), x, top + 3 + (rows - len(lines)) * _LINE / 2, slot - 6),
    )


def _lines(name: str, room: float) -> list[str]:
    """At most two."""
    first, *rest = textwrap.wrap(name, int(room / _LETTER), break_long_words=False) or [""]
    return [first, " ".join(rest)] if rest else [first]


def _words(lines: list[str], bold: int, x: float, top: float, room: float) -> list[Node]:
    return [
        _text(text, x, top + 11 + _LINE * i, "name" if i < bold else "", room)
        for i, text in enumerate(lines)
    ]


def _link(path: Path, name: str, *parts: Node, field: str = "rated_kw") -> Node:
    goto = {"do": "goto", "step": "plant", "path": dotted((*path, field))}
    does: dict[str, Any] = {"data-do": json.dumps(goto)}
    return svg("g", [svg("title", name), *parts], **does)


def _path(d: str, look: str = "") -> Node:
    return svg("path", d=d, className=look)


def _text(text: str, x: float, y: float, look: str = "", room: float = _WIDTH) -> Node:
    fits = max(8 if look else 9, int(room / _LETTER))
    return svg(
        "text", text if len(text) <= fits else f"{text[: fits - 1]}…", x=x, y=y, className=look
    )
