"""The settings sheet, as the Controller tab and the report show it."""

from typing import Any

from dash import html

from components.ui import format as fmt
from components.ui.cards import card, notice, stat, stats, table
from components.views.key_figures import earnings
from components.views.propulsion_sheet import kw_text
from components.views.settings_sheet import LIMITS, TITLE, Limit, ModeSheet, Setting, sheet_of
from components.views.view import View


def sheet_cards(view: View) -> list[Any]:
    sheet = sheet_of(view.result, view.place)
    if sheet is None:
        return []
    note = "For the supplier of the power management system."
    if sheet.faults:
        said = " ".join(["These settings are not acceptable.", *sheet.faults])
        earned: list[Any] = [notice(said, "warn")]
    else:
        note += " The figures are from a simulation under exactly these settings."
        earned = [stats(stat(*figure) for figure in earnings(view, sheet.run))]
        if sheet.run.strategy != view.design.strategy:
            earned.append(notice("The verdict is for another strategy, which earns more."))
    return [
        card(TITLE, *earned, _listed(sheet.equipment), note=note, wide=True),
        *map(_mode_card, sheet.modes),
        card("How the settings work", _listed(sheet.logic), wide=True),
    ]


def _listed(sentences: Any) -> html.Ul:
    return html.Ul([html.Li(sentence) for sentence in sentences], className="kw-sentences")


def _settings(settings: list[Setting]) -> html.Dl:
    pairs = [html.Div([html.Dt(one.label), html.Dd(one.text)]) for one in settings]
    return html.Dl(pairs, className="kw-settings")


def _propulsion(mode: ModeSheet) -> list[Any]:
    parts: list[Any] = [html.H4("Propulsion"), _settings(mode.propulsion)]
    for shaft in mode.shafts:
        parts.append(html.P([html.Strong(f"{shaft.title}. "), shaft.drive]))
        if rows := [[name, *map(kw_text, limits)] for name, limits in shaft.stages.items()]:
            parts.append(
                table(f"{mode.title}: {shaft.title}", ["Main engines", *shaft.limits], rows)
            )
    return [*parts, html.H4("Switchboard")]


def _mode_card(mode: ModeSheet) -> html.Section:
    parts = [*(_propulsion(mode) if mode.shafts else ()), _settings(mode.settings)]
    for section, stages in mode.stages.items():
        running = f"Gensets in {section}" if section else "Gensets"
        rows = [
            [f"{n}. {stage.gensets}", f"{stage.rated_kw:,.0f} kW", *map(_limit, stage.limits)]
            for n, stage in enumerate(stages, 1)
        ]
        parts.append(table(f"{mode.title}: {running}", [running, "Rating", *LIMITS], rows))
    if mode.interlocks:
        parts.append(html.P([html.Strong("Interlocks. "), " ".join(mode.interlocks)]))
    return card(mode.title, html.Div(parts, className="kw-mode-sheet"), wide=True)


def _limit(limit: Limit | None) -> str:
    if limit is None:
        return fmt.NOTHING
    return f"{limit.kw:,.0f} kW" + ("" if limit.share is None else f" ({limit.share:.0%})")
