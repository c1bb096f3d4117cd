"""The Take home menu, and the routes that its files come from."""

import io
import json
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import dash_mantine_components as dmc
from dash import Dash, Input, html
from flask import Response, jsonify, request, send_file
from flask.typing import ResponseReturnValue

from app.dashboard.screens import add_screen, close_screen
from app.dashboard.selection import Action
from app.services import services
from app.store.drafts import report_of
from app.store.errors import NotFound
from app.store.studies import SavedStudy
from components.export import file_bytes, with_report
from components.pages.report_dialog import DONE, report_dialog
from components.ui import format as fmt
from components.ui.icons import icon
from components.ui.links import url
from components.ui.parts import Node, attributes
from components.views.schedules import WITH_BATTERY, schedule_for, schedules_of, shown_first, ways
from components.views.view import View
from solver.errors import InputError
from solver.results.table import slug, write_schedule_csv

_SCREEN = "report"
_TYPES = {
    ".html": "text/html",
    ".docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def menu(view: View) -> dmc.Menu:
    items = [
        _item(view, "Report", "report.html", "file", "HTML with live plots; prints on A4"),
        _item(view, "Word file", "report.docx", "file", "The same content, to edit and sign"),
        _item(
            view, "Workbook", "workbook.xlsx", "table", "Excel: live cash flow, inputs, schedules"
        ),
        dmc.MenuItem(
            ["Cover and text…", html.Small("Logo, client, your summary, choice of sections")],
            leftSection=icon("edit", 18),
            **attributes({"data-do": json.dumps({"do": "open", "screen": _SCREEN})}),
        ),
    ]
    for way, outcome in shown_first(ways(view)).items():
        if schedules := _schedule_items(
            view, way, [ref.fuel_price_per_t for ref in outcome.schedules]
        ):
            items += [dmc.MenuDivider(), dmc.MenuLabel(f"CSV: {outcome.label.lower()}"), *schedules]
    # The wrapper gets the menu's ARIA attributes, so it must be the button itself.
    button: Any = {"component": "button", "className": "kw-button small kw-take-home-button"}
    target = dmc.MenuTarget([icon("download"), "Take home"], boxWrapperProps=button)
    return dmc.Menu(
        [target, dmc.MenuDropdown(items, className="kw-take-home")],
        position="bottom-end",
        shadow="md",
    )


def _schedule_items(view: View, way: str, kept_prices: list[float | None]) -> list[dmc.MenuItem]:
    study = view.study
    if not kept_prices and not (way == WITH_BATTERY and view.design.simulation):
        return []
    by_price = len(study.fuel.prices) > 1 and set(kept_prices) != {None}
    return [
        _item(
            view,
            profile.name + f", fuel at {fmt.number(price.per_t)} {view.currency}/t" * by_price,
            "schedule.csv",
            way=way,
            profile=i + 1,
            price=k + 1,
        )
        for i, profile in enumerate(study.profiles)
        for k, price in enumerate(study.fuel.prices if by_price else study.fuel.prices[:1])
    ]


def _item(
    view: View, title: str, file: str, picture: str = "", note: str = "", **query: Any
) -> dmc.MenuItem:
    address = f"api/runs/{view.run_id}/{file}?{urlencode({'design': view.place + 1, **query})}"
    return dmc.MenuItem(
        [title, html.Small(note)] if note else title,
        leftSection=icon(picture, 18) if picture else None,
        **attributes({"data-download": url(address)}),
    )


def download(run_id: str, file: str) -> ResponseReturnValue:
    try:
        run, result = services().runs.status(run_id), services().runs.result(run_id)
        if result is None:
            raise NotFound("This run has no result to download.")
        place = _place("design", len(result.summary.designs), result.summary.best)
        if file == "schedule.csv":
            return _schedule(View(result, place, run_id))
        # The result's own text is older, and from the cache it may be that of another study.
        result = with_report(result, report_of(services().store.get(run.study_id).draft))
        view, suffix = View(result, place, run_id, failed=run.state == "failed"), Path(file).suffix
        return _attachment(view, file_bytes(view, suffix), file, _TYPES[suffix])
    except NotFound as error:
        return jsonify(error=str(error)), 404
    except InputError as error:
        return jsonify(error=str(error)), 400


def _schedule(view: View) -> Response:
    study, way = view.study, request.args.get("way", WITH_BATTERY)
    profile = study.profiles[_place("profile", len(study.profiles))].name
    price = _place("price", len(study.fuel.prices))
    schedule = schedule_for(schedules_of(view, way), profile, price)
    outcome = view.design if way == WITH_BATTERY else ways(view).get(way)
    if schedule is None or outcome is None:
        raise NotFound("This run has no such schedule.")
    content = io.BytesIO()
    write_schedule_csv(study, schedule, content)
    name = f"{slug(outcome.label.replace(',', ''))}-{slug(profile)}"
    if schedule.price is not None and len(study.fuel.prices) > 1:
        name += f"-fuel-{study.fuel.prices[price].per_t:.0f}"
    return _attachment(view, content.getvalue(), f"{name}.csv", "text/csv")


def _place(name: str, count: int, default: int = 0) -> int:
    """Returns an index from 0. In a URL, the numbers start at 1."""
    number = request.args.get(name, type=int) if name in request.args else default + 1
    if number is None or not 1 <= number <= count:
        raise NotFound(f"This run has no such {name}.")
    return number - 1


def _attachment(view: View, content: bytes, name: str, kind: str) -> Response:
    name = f"{slug(view.summary.name)}-{name}"
    response = send_file(io.BytesIO(content), kind, as_attachment=True, download_name=name)
    response.cache_control.no_store = True
    return response


def _dialog(study: SavedStudy, _profile: int | None) -> Node:
    from components.export.logo import data_url, logo_of
    from components.export.sections import OPTIONAL

    fields, logo, problem = study.draft.get("report"), None, ""
    try:
        logo = logo_of(report_of(study.draft).logo)
    except InputError as error:
        problem = str(error)
    shown = data_url(logo.png) if logo else ""
    return report_dialog(fields if isinstance(fields, dict) else {}, shown, OPTIONAL, problem)


def register(app: Dash) -> None:
    files = "<any('report.html', 'workbook.xlsx', 'schedule.csv'):file>"
    app.server.add_url_rule(f"/api/runs/<run_id>/{files}", view_func=download)
    app.server.add_url_rule("/api/runs/<run_id>/<any('report.docx'):file>", view_func=download)
    add_screen(app, _SCREEN, "The report’s cover, text and sections", _dialog, "760px")

    @app.callback(Input(DONE, "n_clicks"), prevent_initial_call=True)
    def done(clicks: int | None) -> None:
        if clicks:
            close_screen()


ACTION = Action(order=10, render=menu, register=register)
