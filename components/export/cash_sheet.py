"""The workbook's live cash flow: input cells, formulas and a chart.

Every formula is stored with its value, so that a viewer that does not calculate shows numbers.
"""

from typing import Any

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from components.export.sheets import FINE, SHARE, WHOLE, Book, Cell, Sheet
from components.results.payback import HELD_FIXED, UNFINISHED
from components.ui import theme
from components.views.business import year_names
from components.views.cash_model import (
    GRANT,
    GROWTH,
    INVESTMENT,
    PROJECT,
    RATE,
    RUNNING,
    Term,
    cash_model,
)
from components.views.names import investment_label
from components.views.readings import KIND_NAMES, without_battery
from components.views.types import Case
from components.views.verdict import is_provisional
from solver.arrays import Floats

_CASH, _WORKINGS = "Cash flow", "Workings"
# IRR() finds one rate near a guess. The net present value at these rates gives the guess, and
# shows whether there are several.
_RATES = (
    *(round(0.01 * 1.25**step - 1, 4) for step in range(19)),
    -0.37,
    *(percent / 100 for percent in range(-30, 30, 2)),
    *(0.3, 0.35, 0.4, 0.5, 0.6, 0.8, 1.0, 1.5, 2.0, 3.0, 5.0, 10.0, 100.0, 10_000.0),
)
# Rows count from 1, as in formulas.
_FIRST_RESULT, _FIRST_WORKING = 6, 4
_CHART_ROWS = 17
_MONEY = '#,##0;-#,##0;"–"'


def add_cash_flow(book: Book, case: Case) -> None:
    _Writer(book, case).write()


class _Writer:
    def __init__(self, book: Book, case: Case) -> None:
        self.book, self.case, self.model = book, case, cash_model(case)
        model, self.years = self.model, case.study.economics.life_years
        titles = [*model.terms, "net", "cumulative", "factor", "present", "balance"]
        self.column = {key: xl_col_to_name(i) for i, key in enumerate(titles, 1)}
        titles = ["year", *model.quantities, "saving", "left", "payback", "discounted"]
        self.working = {key: xl_col_to_name(i) for i, key in enumerate(titles)}
        self.first_input = _FIRST_RESULT + (6 if model.saves else 3) + 3
        # The row of the start, in the table of years.
        self.start = max(self.first_input + len(model.variables), _FIRST_RESULT + _CHART_ROWS) + 4
        self.first_rate = _FIRST_WORKING + self.years + 5

    def write(self) -> None:
        sheet = Sheet(self.book, _CASH, [34, *[13] * max(10, len(self.column))])
        sheet.page.fit_to_pages(1, 1 if self.years <= 20 else 0)
        case, saves = self.case, self.model.saves
        sheet.row("Cash flow" if saves else "Costs", look="title")
        sheet.row(
            f"Change the yellow cells, and this sheet follows. {HELD_FIXED}. The other sheets "
            "keep the study’s prices.",
            look="quiet",
        )
        sheet.row(UNFINISHED * is_provisional(case.design), look="quiet")
        sheet.heading(f"Results: {case.design.label}")
        for row in self._results():
            sheet.row(*row)
        self._inputs(sheet)
        sheet.next_row = self.start - 5
        sense = f" Savings against the ship {without_battery(case)} are positive." * saves
        sheet.heading("By year", f"In {case.study.currency}, paid at the end of each year.{sense}")
        self._table(sheet)
        self._chart(sheet)
        self._workings()

    def _span(self, key: str, first_year: int = 0) -> str:
        letter = self.column[key]
        return f"${letter}${self.start + first_year}:${letter}${self.start + self.years}"

    def _sum(self, kinds: tuple[str, ...], year: int, sheet: str = "") -> str:
        cells = [
            f"{sheet}{self.column[k]}{self.start + year}" for k in self.model.terms if k in kinds
        ]
        return f"SUM({','.join(cells)})" if cells else "0"

    def _present(self, key: str, rate: str = RATE, sheet: str = "") -> str:
        first = f"{sheet}${self.column[key]}${self.start}"
        return f"{first}+NPV({rate},{sheet}{self._span(key, 1)})"

    def _results(self) -> list[tuple[Any, ...]]:
        case, cash, saves = self.case, self.model.cash, self.model.saves
        a, money = case.appraisal, case.study.currency
        invested = self.model.cost_sign * cash.of(*INVESTMENT)[0] + 0
        rows: list[tuple[Any, ...]] = [
            (
                investment_label(case.study),
                Cell(invested, WHOLE, "-" * saves + self._sum(INVESTMENT, 0), "result"),
                money,
            ),
            (
                "Saving in the first year" if saves else "Running costs in the first year",
                Cell(cash.of(*RUNNING)[1], WHOLE, self._sum(RUNNING, 1), "result"),
                money,
            ),
            (
                "Net present value" if saves else "Lifetime cost",
                Cell(a.present(cash.total), WHOLE, self._present("net"), "result"),
                money,
            ),
        ]
        return [*rows, *self._returns()] if saves else rows

    def _returns(self) -> list[tuple[Any, ...]]:
        a, invested, last = self.case.appraisal, f"B{_FIRST_RESULT}", _FIRST_WORKING + self.years

        def working(key: str, first: int = _FIRST_WORKING + 1) -> str:
            letter = self.working[key]
            return f"{_WORKINGS}!{letter}{first}" + f":{letter}{last}" * (first < last)

        guesses = f"{_WORKINGS}!C{self.first_rate}:C{self.first_rate + len(_RATES) - 1}"
        irr = (
            f'IF({invested}=0,"No investment",IF(COUNT({guesses})=0,"No return",'
            f'IF(COUNT({guesses})>1,"Several",IRR({self._span("net")},MAX({guesses})))))'
        )
        saving, left = working("saving", last), working("left", last)
        payback = (
            f'IF({invested}<=0,"No investment",IF(COUNT({working("payback")})>0,'
            f'MIN({working("payback")}),IF({saving}>0,{self.years}+{left}/{saving},"Never")))'
        )
        end = f"{self.column['balance']}{self.start + self.years}"
        discounted = (
            f'IF({end}<0,"Not reached",IF(COUNT({working("discounted")})>0,'
            f'MAX({working("discounted")}),"Immediate"))'
        )
        rates = [rate for rate in a.irrs if _RATES[0] < rate < _RATES[-1]]
        no_irr = "No investment" if not a.capex else "Several" if rates else "No return"
        one_rate = rates[0] if len(rates) == 1 else None
        no_payback = "No investment" if a.capex <= 0 else "Never"
        no_discounted = "Not reached" if (a.npv or 0) < 0 else "Immediate"
        return [
            (label, Cell(missing if value is None else value, digits, formula, "result"), unit)
            for label, value, missing, digits, formula, unit in (
                ("Internal rate of return", one_rate, no_irr, SHARE, irr, "a year"),
                ("Payback", a.payback_years, no_payback, FINE, payback, "years"),
                (
                    "Discounted payback",
                    a.discounted_payback_years,
                    no_discounted,
                    FINE,
                    discounted,
                    "years",
                ),
            )
        ]

    def _inputs(self, sheet: Sheet) -> None:
        sheet.heading("Inputs")
        sheet.table(["Input", "Value", "Unit", "In the study"], [], text_columns=(0, 2))
        for row, (name, (label, value, unit)) in enumerate(
            self.model.variables.items(), self.first_input
        ):
            self.book.workbook.define_name(name, f"='{_CASH}'!$B${row}")
            share = unit == "share"
            digits = "0.0#%" if share else WHOLE if abs(value) >= 1e4 or not value else "#,##0.00#"
            own = Cell(value, digits, look="input")
            sheet.row(label, own, "" if share else unit, Cell(value, digits, look="quiet"))
            rule = {"validate": "decimal", "criteria": ">", "value": -1 if share else -1e15}
            said = "Enter a percentage above −100%." if share else "Enter a number."
            sheet.page.data_validation(row - 1, 1, row - 1, 1, rule | {"error_message": said})

    def _product(self, kind: str, term: Term, year: int) -> str:
        """Empty in a year in which it is zero at any price."""
        sign, row = "-" if term.sign < 0 else "+", _FIRST_WORKING + year
        if term.quantity:
            growth = f"*(1+{GROWTH})^{year - 1}" * (term.grows and year > 1)
            used = self.model.quantities[term.quantity][year] != 0
            return (
                f"{sign}{term.variable}*{_WORKINGS}!{self.working[term.quantity]}{row}{growth}"
                * bool(used)
            )
        if (year == 0) != (kind in INVESTMENT):
            return ""
        return (
            f"-{GRANT}*{self._sum(PROJECT, 0)}" if term.variable == GRANT else sign + term.variable
        )

    def _amount(self, kind: str, year: int) -> Cell | None:
        value, terms = self.model.cash.of(kind)[year] + 0, self.model.terms[kind]
        if not terms:
            return Cell(value, _MONEY, look="input")
        formula = "".join(self._product(kind, term, year) for term in terms).removeprefix("+")
        return Cell(value, _MONEY, formula) if formula else None

    def _table(self, sheet: Sheet) -> None:
        a, cash, at = self.case.appraisal, self.model.cash, self.column
        kinds, net = list(self.model.terms), cash.total
        present = net * a.discount
        head = [
            "Year",
            *(KIND_NAMES[kind] for kind in kinds),
            "Net" if self.model.saves else "Total",
        ]
        head += ["Cumulative", "Discount factor", "Present value", "Cumulative present value"]
        sheet.table(head, [])
        for year, name in enumerate(year_names(self.case)):
            row = self.start + year

            def so_far(key: str, row: int = row) -> str:
                return f"SUM({at[key]}${self.start}:{at[key]}{row})"

            sheet.row(
                Cell(int(name), "0", look="left") if name.isdigit() else name,
                *(self._amount(kind, year) for kind in kinds),
                Cell(net[year], WHOLE, f"SUM(B{row}:{at[kinds[-1]]}{row})" if kinds else "0"),
                Cell(net[: year + 1].sum(), WHOLE, so_far("net")),
                Cell(a.discount[year], "0.0000", f"1/(1+{RATE})^{year}"),
                Cell(present[year], WHOLE, f"{at['net']}{row}*{at['factor']}{row}"),
                Cell(present[: year + 1].sum(), WHOLE, so_far("present")),
            )
        # NPV() would skip an empty cell, and so move the later years forward.
        sums = [
            Cell(a.present(values), _MONEY, f"SUMPRODUCT({self._span(key)},{self._span('factor')})")
            for key, values in (*((kind, cash.of(kind)) for kind in kinds), ("net", net))
        ]
        sheet.row("Present value", *sums, *[None] * 4, look="total")

    def _chart(self, sheet: Sheet) -> None:
        book, net, saves = self.book.workbook, self.model.cash.total, self.model.saves

        def series(name: str, key: str, values: Floats, **look: Any) -> dict[str, Any]:
            return look | {
                "name": name,
                "categories": f"='{_CASH}'!$A${self.start}:$A${self.start + self.years}",
                "values": f"='{_CASH}'!{self._span(key)}",
                "categories_data": year_names(self.case),
                "values_data": values.tolist(),
            }

        bars, lines = book.add_chart({"type": "column"}), book.add_chart({"type": "line"})
        bars.add_series(series("In the year", "net", net, fill={"color": theme.BASELINE}, gap=60))
        present = (net * self.case.appraisal.discount).cumsum()
        for name, key, values, colour in (
            ("Cumulative", "cumulative", net.cumsum(), theme.INK),
            ("Cumulative present value", "balance", present, theme.BATTERY),
        ):
            lines.add_series(series(name, key, values, line={"color": colour, "width": 2}))
        bars.combine(lines)
        title = "Cumulative cash flow" if saves else "Cumulative costs"
        bars.set_title({"name": title, "name_font": {"size": 12}})
        bars.set_x_axis({"label_position": "low"})
        grid = {"visible": True, "line": {"color": theme.GRID}}
        bars.set_y_axis({"num_format": WHOLE, "major_gridlines": grid, "line": {"none": True}})
        bars.set_legend({"position": "bottom"})
        bars.set_size({"width": 570, "height": 20 * _CHART_ROWS})
        sheet.page.insert_chart(_FIRST_RESULT - 2, 5, bars, {"description": title})

    def _workings(self) -> None:
        model = self.model
        sheet = Sheet(self.book, _WORKINGS, [12, *[16] * (len(self.working) - 1)])
        sheet.page.set_portrait()
        sheet.page.fit_to_pages(1, 1)
        sheet.heading(
            "Quantities and payback" if model.saves else "Quantities",
            "The cash flow multiplies these quantities by its prices.",
        )
        head = ["Year", *model.quantities]
        if model.saves:
            head += ["Saving in running costs", "Investment not yet repaid"]
            head += ["Repaid after (years)", "Present value turns positive after (years)"]
        sheet.table(head, [])
        for year in range(self.years + 1):
            amounts = [Cell(values[year] + 0, FINE) for values in model.quantities.values()]
            sheet.row(
                Cell(year, "0", look="left"),
                *amounts,
                *(self._payback(year) if model.saves else ()),
            )
        if model.saves:
            self._rates(sheet)

    def _payback(self, year: int) -> list[Cell | None]:
        """Savings build up evenly over a year, and new cells are paid for at its end."""
        cash, discount, there = self.model.cash, self.case.appraisal.discount, f"'{_CASH}'!"
        savings, row = cash.of(*RUNNING), _FIRST_WORKING + year
        left = self.case.appraisal.capex - savings.cumsum()
        if year == 0:
            return [None, Cell(left[0], WHOLE, f"{there}B{_FIRST_RESULT}")]
        saving, owed = f"{self.working['saving']}{row}", f"{self.working['left']}{row - 1}"
        repaid = (
            year - 1 + left[year - 1] / savings[year] if savings[year] >= left[year - 1] > 0 else ""
        )
        before, after = (
            f"{there}{self.column['balance']}{self.start + y}" for y in (year - 1, year)
        )
        gain = f"{saving}*{there}{self.column['factor']}{self.start + year}"
        balance, gained = (cash.total * discount).cumsum(), savings[year] * discount[year]
        turns: float | str = ""
        if balance[year] >= 0 and balance[year - 1] + gained < 0:
            turns = year
        elif balance[year] >= 0 > balance[year - 1]:
            turns = year - 1 - balance[year - 1] / gained
        return [
            Cell(savings[year], WHOLE, self._sum(RUNNING, year, there)),
            Cell(left[year], WHOLE, f"{owed}-{saving}"),
            Cell(repaid, FINE, f'IF(AND({owed}>0,{saving}>={owed}),A{row}-1+{owed}/{saving},"")'),
            Cell(
                turns,
                FINE,
                f'IF({after}<0,"",IF({before}+{gain}<0,A{row},'
                f'IF({before}<0,A{row}-1-{before}/({gain}),"")))',
            ),
        ]

    def _rates(self, sheet: Sheet) -> None:
        sheet.heading(
            "Net present value at other rates",
            "Each change of sign is an internal rate of return. IRR() starts just below it.",
        )
        sheet.table(["Rate", "Net present value", "Start of IRR()"], [])
        net, years = self.model.cash.total, np.arange(self.years + 1.0)
        values = [float(net @ (1 + rate) ** -years) for rate in _RATES]
        for i, rate in enumerate(_RATES):
            row, guess = self.first_rate + i, None
            if i + 1 < len(_RATES):
                crosses = (values[i] < 0) != (values[i + 1] < 0)
                formula = f'IF((B{row}<0)=(B{row + 1}<0),"",A{row})'
                guess = Cell(rate if crosses else "", SHARE, formula)
            npv = self._present("net", f"A{row}", f"'{_CASH}'!")
            digits = "[>=1000000000000]0.0E+00;[<=-1000000000000]-0.0E+00;#,##0"
            sheet.row(Cell(rate, SHARE, look="left"), Cell(values[i], digits, npv), guess)
