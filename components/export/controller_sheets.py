"""The workbook's sheets on the controllers, and its settings sheet."""

from components.export.sheets import FINE, SHARE, WHOLE, Book, Cell, Sheet, wrapped
from components.views.ceiling import ceiling_sentence
from components.views.names import strategy_title
from components.views.settings_sheet import LIMITS, TITLE, ModeSheet, Setting, sheet_of
from components.views.sweep import settings_text
from components.views.view import View


def add_controllers(book: Book, view: View) -> None:
    if (check := view.optimum.check) is None:
        return
    sheet = Sheet(book, "Controllers", [30, 10, *[16] * 6, 60, 60])
    ceiling = ceiling_sentence(view.optimum.npv, view.currency)
    sheet.heading(f"Control strategies for {view.design.label}", f"{ceiling} {check.note}".strip())
    head = [
        "Strategy",
        "Chosen",
        f"Net saving ({view.currency})",
        "Share of the ceiling",
        "Share on the part left out of the tuning",
        "Payback (years)",
        "Fuel a year (t)",
        "Battery life (years)",
        "Not acceptable because",
        "Settings",
    ]
    rows = (
        [
            strategy_title(run),
            "Yes" if place == check.headline else None,
            Cell(run.npv, WHOLE),
            Cell(run.simulation.share_of_optimum, SHARE),
            Cell(run.simulation.held_out_share, SHARE),
            *(Cell(v, FINE) for v in (run.payback_years, run.fuel_t_per_year, run.life_years)),
            wrapped(" ".join(run.simulation.rejected_because)),
            wrapped(settings_text(run)),
        ]
        for place, run in enumerate(check.runs)
        if run.simulation
    )
    sheet.table(head, rows, text_columns=(0, 1, 8, 9))


def add_settings(book: Book, view: View) -> None:
    if (found := sheet_of(view.result, view.place)) is None:
        return
    sheet, run = Sheet(book, TITLE, [34, *[16] * 9]), found.run
    sheet.row(f"{view.summary.name}: power management settings", look="title")
    for sentence in found.equipment:
        sheet.prose(sentence)
    if found.faults:
        sheet.heading("These settings are not acceptable")
        for fault in found.faults:
            sheet.prose(fault)
    else:
        sheet.heading("What exactly these settings earn")
        sheet.row("Net saving", Cell(run.npv, WHOLE), view.currency)
        sheet.row("Payback", Cell(run.payback_years, FINE), "years")
        sheet.row("Fuel a year", Cell(run.fuel_t_per_year, FINE), "t")
        sheet.row("Engine starts a year", Cell(sum(run.starts_per_year.values()), WHOLE))
    for mode in found.modes:
        _mode(sheet, mode)
    sheet.heading("How the settings work")
    for paragraph in found.logic:
        sheet.prose(paragraph)


def _settings(sheet: Sheet, settings: list[Setting]) -> None:
    for setting in settings:
        share, yes_or_no = setting.unit == "share", isinstance(setting.value, bool)
        value = (
            Cell(setting.text, "@", look="right")
            if yes_or_no
            else Cell(setting.value, "0.0##%" if share else "General")
        )
        sheet.row(setting.label, value, None if share else setting.unit)


def _propulsion(sheet: Sheet, mode: ModeSheet) -> None:
    sheet.heading(f"{mode.title}: propulsion")
    _settings(sheet, mode.propulsion)
    for shaft in mode.shafts:
        sheet.prose(f"{shaft.title}. {shaft.drive}")
        if shaft.stages:
            sheet.table(["Main engines", *(f"{title} (kW)" for title in shaft.limits)], [])
        for name, limits in shaft.stages.items():
            sheet.row(name, *(Cell(kw, WHOLE) for kw in limits))


def _mode(sheet: Sheet, mode: ModeSheet) -> None:
    if mode.shafts:
        _propulsion(sheet, mode)
    sheet.heading(mode.title + ": switchboard" * bool(mode.shafts))
    _settings(sheet, mode.settings)
    titles = [f"{title} ({unit})" for title in LIMITS for unit in ("kW", "%")]
    for section, stages in mode.stages.items():
        sheet.table([f"Gensets in {section}" if section else "Gensets", "Rating (kW)", *titles], [])
        for number, stage in enumerate(stages, 1):
            cells = [Cell(stage.rated_kw, WHOLE)]
            for limit in stage.limits:
                cells += [Cell(limit and limit.kw, WHOLE), Cell(limit and limit.share, SHARE)]
            sheet.row(wrapped(f"{number}. {stage.gensets}"), *cells)
    for sentence in mode.interlocks:
        sheet.prose(f"Interlock: {sentence}")
