"""The single-line diagram of a design. It is a plot, so that every report format can show it."""

import textwrap
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from components.plots.labels import short
from components.ui import format as fmt
from components.ui import theme
from components.views.names import capitalised, shaft_title
from components.views.packs import CASCADED_PACK
from solver.results.summary import Design
from solver.schedule import Pack
from solver.study.gensets import Genset
from solver.study.model import Study
from solver.study.plants import machine_name
from solver.study.shafts import Shaft, ShaftMachine

# In pixels, with y counted down from the bus.
_WIDTH, _TIE, _SLOT, _LETTER, _LINE = 700, 44, 140, 7, 14
_GEARBOX = 132

# The slots that it takes along the bus, and what draws it, given its middle and a slot's width.
_Branch = tuple[int, Callable[[float, float], None]]


def single_line_plot(study: Study, design: Design) -> theme.Plot:
    drawing = _Drawing(study, design)
    sides = [drawing.branches(section) for section in range(len(study.sections))]
    needs = [max(2, *(sum(slots for slots, _ in row) for row in side)) for side in sides]
    unit = min(1.2 * _SLOT, (_WIDTH - _TIE * (len(sides) - 1)) / sum(needs))
    left = (_WIDTH - unit * sum(needs) - _TIE * (len(sides) - 1)) / 2
    for place, (side, need) in enumerate(zip(sides, needs, strict=True)):
        width = unit * need
        drawing.line(left, 0, left + width, 0, width=4)
        name = capitalised(study.sections[place]) if len(sides) > 1 else "Switchboard"
        drawing.names.append((left + width / 2, name))
        for row in side:
            slot = width / max(1, sum(slots for slots, _ in row))
            x = left
            for slots, draw in row:
                draw(x + slots * slot / 2, slot)
                x += slots * slot
        left += width
        if place < len(sides) - 1:
            drawing.line(left, 0, left + _TIE, 0)
            drawing.shape("rect", left + _TIE / 2, 0, 12, 12)
            drawing.text(["Bus tie"], left + _TIE / 2, 10, 60, bold=0)
            left += _TIE
    return drawing.plot()


class _Drawing:
    def __init__(self, study: Study, design: Design) -> None:
        self.study, self.design = study, design
        self.lines: list[dict[str, Any]] = []
        self.shapes: list[dict[str, Any]] = []
        self.texts: list[dict[str, Any]] = []
        self.names: list[tuple[float, str]] = []
        self.top, self.bottom = -10.0, 10.0

    def branches(self, section: int) -> tuple[list[_Branch], list[_Branch]]:
        """Those above the bus, and those below it."""
        study, design = self.study, self.design

        def here(name: str | None) -> bool:
            return len(study.sections) == 1 or (name or "") == study.sections[section]

        gensets = [g for g in study.gensets if here(g.section) and self.drawn(g)]
        above: list[_Branch] = [(1, partial(self.genset, genset)) for genset in gensets]
        shores = [(name, kw) for name, kw in design.shore_connections_kw.items() if kw]
        shore_kw = max((mode.shore_kw for mode in study.modes.values()), default=0)
        if study.all_electric and study.recharges_between_jobs:
            shore_kw = study.all_electric.recharge_kw or 0
        shores += [("Shore", shore_kw)] * bool(shore_kw)
        above += [(1, partial(self.shore, name, kw)) for name, kw in shores]
        below: list[_Branch] = [(1, self.load)]
        packs = [p for p in design.installed if p.capacity_kwh and p.section == section]
        cascaded = CASCADED_PACK.get(design.topology or "")
        if cascaded is not None and len(packs) == 2:
            below.append((2, partial(self.cascade, packs[cascaded], packs[1 - cascaded])))
        else:
            below += [(1, partial(self.pack, pack)) for pack in packs]
        for place, shaft in enumerate(map(self.fitted, study.shafts)):
            machine = shaft.shaft_machine
            if here(machine.section) if machine else section == place % len(study.sections):
                slots = max(1, len(shaft.main_engines) + bool(machine))
                below.insert(len(below) if place else 0, (slots, partial(self.shaft, shaft, place)))
        return above, below

    def drawn(self, unit: Genset | ShaftMachine, name: str = "") -> bool:
        """What the ship has today or gets. A unit that is removed is drawn and marked."""
        if self.study.battery_only:
            return False
        bought = (unit.name if isinstance(unit, Genset) else name) in self.design.fitted
        return bought or unit.optional is None or unit.optional.today

    def fitted(self, shaft: Shaft) -> Shaft:
        drawn = {engine.name for engine in self.study.main_engines if self.drawn(engine)}
        machine, name = shaft.shaft_machine, machine_name(shaft.name)
        kept = machine and self.drawn(machine, name) and name not in self.design.removed
        engines = tuple(engine for engine in shaft.main_engines if engine in drawn)
        return shaft.model_copy(
            update={"main_engines": engines, "shaft_machine": machine if kept else None}
        )

    def genset(self, genset: Genset, x: float, room: float) -> None:
        self.line(x, 0, x, -24)
        self.shape("circle", x, -40, 32, 32, theme.DIESEL, "G")
        self.text(self.about(genset), x, -60, room, above=True)

    def about(self, engine: Genset) -> list[str]:
        study, design = self.study, self.design
        said = [engine.name, f"{engine.rated_kw:,.0f} kW"]
        said += [study.fuel_names[study.fuel_place(engine.fuel)]] * (len(study.fuels_in_use) > 1)
        said += ["new"] * (engine.name in design.fitted)
        return said + ["removed"] * (engine.name in design.removed)

    def shore(self, name: str, kw: float, x: float, room: float) -> None:
        self.line(x, 0, x, -26)
        self.shape("rect", x, -40, 28, 28, theme.SHORE, "~")
        shared = ["for the ship"] * (len(self.study.sections) > 1)
        self.text([name, f"{kw:,.0f} kW", *shared], x, -60, room, above=True)

    def load(self, x: float, room: float) -> None:
        for x0, y0 in ((x, 0), (x - 7, 42), (x + 7, 42)):
            self.line(x0, y0, x, 54)
        self.text(["Electrical load" if self.study.shafts else "Load"], x, 60, room)

    def converter(self, x: float, y: float, words: str) -> None:
        self.shape("rect", x, y, 62, 34, theme.BATTERY, words)

    def cells(self, pack: Pack, x: float, y: float, room: float) -> None:
        for i, half in enumerate((15, 7, 15, 7)):
            self.line(x - half, y + 6 * i, x + half, y + 6 * i, theme.BATTERY, 2.5)
        self.text([pack.battery, fmt.quantity(pack.capacity_kwh, "kWh")], x, y + 24, room)

    def pack(self, pack: Pack, x: float, room: float) -> None:
        self.line(x, 0, x, 76, theme.BATTERY)
        self.converter(x, 40, f"Converter<br>{fmt.quantity(pack.converter_kw, 'kW')}")
        self.cells(pack, x, 76, room)

    def cascade(self, behind: Pack, direct: Pack, x: float, room: float) -> None:
        """The pack `behind` has its own converter, and also passes through the shared one."""
        self.line(x, 0, x, 72, theme.BATTERY)
        self.line(x - room / 2, 72, x + room / 2, 72, theme.BATTERY)
        self.converter(x, 40, "Converter")
        self.converter(x + room / 2, 104, "Converter")
        for pack, at in ((direct, x - room / 2), (behind, x + room / 2)):
            self.line(at, 72, at, 138, theme.BATTERY)
            self.cells(pack, at, 138, room)

    def shaft(self, shaft: Shaft, place: int, x: float, room: float) -> None:
        engines = [e for e in self.study.main_engines if e.name in shaft.main_engines]
        slots = max(1, len(engines) + bool(shaft.shaft_machine))
        xs = [x + room * (i - (slots - 1) / 2) for i in range(slots)]
        for at in xs:
            self.line(at, 100, at, _GEARBOX, theme.MUTED, 3.5)
        if machine := shaft.shaft_machine:
            at = xs.pop(0 if place else -1)
            self.line(at, 0, at, 70)
            works = " / ".join(mode.upper() for mode in machine.modes)
            letters = "/".join({"pto": "G", "pti": "M"}[mode] for mode in machine.modes)
            self.shape("circle", at, 86, 36, 36, theme.SHAFT_MACHINE, letters)
            self.text([works, f"{machine.rated_kw:,.0f} kW"], at, 26, room, bgcolor=theme.PAPER)
        for engine, at in zip(engines, xs, strict=False):
            self.shape("rect", at, 92, min(56, room - 8), 28, theme.DIESEL, "ME")
            self.text(self.about(engine), at, 75, room, above=True)
        self.shape("rect", x, _GEARBOX, max(60, room * (slots - 1) + 30), 20, None, "Gearbox")
        self.line(x, _GEARBOX, x, _GEARBOX + 36, theme.MUTED, 3.5)
        for side in (-13, 13):
            self.shape("circle", x + side, _GEARBOX + 36, 26, 10, theme.BASELINE)
        self.text([shaft_title(shaft.name)], x, _GEARBOX + 46, room * slots)

    def line(
        self,
        x0: float,
        y0: float,
        x1: float,
        y1: float,
        colour: str = theme.INK,
        width: float = 1.5,
    ) -> None:
        ends = {"x0": x0, "y0": y0, "x1": x1, "y1": y1}
        self.lines.append({"type": "line", "line": {"color": colour, "width": width}, **ends})

    def shape(
        self,
        kind: str,
        x: float,
        y: float,
        width: float,
        height: float,
        colour: str | None = None,
        sign: str = "",
    ) -> None:
        box = {"x0": x - width / 2, "x1": x + width / 2, "y0": y - height / 2, "y1": y + height / 2}
        edge = {"color": colour or theme.INK, "width": 2 if colour else 1.5}
        self.shapes.append({"type": kind, "fillcolor": theme.PAPER, "line": edge, **box})
        if sign:
            self.texts.append({"x": x, "y": y, "text": sign, "font": {"size": 11}})

    def text(
        self,
        lines: Sequence[str],
        x: float,
        y: float,
        room: float,
        above: bool = False,
        bold: int = 1,
        **look: Any,
    ) -> None:
        """The first line is a name, which may take two lines."""
        letters = max(8, int(room / _LETTER))
        first, *more = textwrap.wrap(lines[0], letters, break_long_words=False) or [""]
        name = [short(part, letters) for part in (first, " ".join(more)) if part]
        rows = [f"<b>{part}</b>" if bold else part for part in name]
        rows += [short(line, max(letters, 9)) for line in lines[1:]]
        end = y + _LINE * len(rows) * (-1 if above else 1)
        self.top, self.bottom = min(self.top, end), max(self.bottom, end)
        where = {"x": x, "y": y, "yanchor": "bottom" if above else "top", "font": {"size": 11}}
        self.texts.append(where | {"text": "<br>".join(rows), **look})

    def plot(self) -> theme.Plot:
        top = self.top - 10
        for x, name in self.names if len(self.names) > 1 else ():
            self.text([name], x, top, _WIDTH / 2, above=True, bold=0)
        top, bottom = self.top - 8, self.bottom + 10
        hidden = {"visible": False, "fixedrange": True}
        return theme.plot(
            [],
            round(bottom - top),
            xaxis=hidden | {"range": [-10, _WIDTH + 10]},
            yaxis=hidden | {"range": [bottom, top], "scaleanchor": "x"},
            shapes=self.lines + self.shapes,
            annotations=self.texts,
            margin={"l": 0, "r": 0, "t": 0, "b": 0},
        )
