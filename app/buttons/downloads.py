"""The Take home menu, and the routes that its files come from."""

import io
from typing import Any
from urllib.parse import urlencode

import dash_mantine_components as dmc
from dash import Dash, html
from flask import Response, jsonify, request, send_file
from flask.typing import ResponseReturnValue

from app.dashboard.selection import Action
from app.services import services
from app.store.errors import NotFound
from components.ui import format as fmt
from components.ui.icons import icon
from components.ui.links import url
from components.views.schedules import WITH_BATTERY, schedule_for, schedules_of, shown_first, ways
from components.views.view import View
from solver.results.table import slug, write_schedule_csv

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def menu(view: View) -> dmc.Menu:
    items = [
        _item(view, "Report", "report.html", "file", "HTML with live plots; prints on A4"),
        _item(view, "Workbook", "workbook.xlsx", "table", "Excel: inputs, cash flows, schedules"),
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
    attributes: dict[str, Any] = {"data-download": url(address)}
    return dmc.MenuItem(
        [title, html.Small(note)] if note else title,
        leftSection=icon(picture, 18) if picture else None,
        **attributes,
    )


def download(run_id: str, file: str) -> ResponseReturnValue:
    try:
        result = services().runs.result(run_id)
        if result is None:
            raise NotFound("This run has no result to download.")
        place = _place("design", len(result.summary.designs), result.summary.best)
        failed = services().runs.status(run_id).state == "failed"
        view = View(result, place, run_id, failed=failed)
        return {"report.html": _report, "workbook.xlsx": _workbook}.get(file, _schedule)(view)
    except NotFound as error:
        return jsonify(error=str(error)), 404


def _report(view: View) -> Response:
    from components.export.report import report_html

    return _attachment(view, report_html(view).encode(), "report.html", "text/html")


def _workbook(view: View) -> Response:
    from components.export.workbook import workbook_bytes

    return _attachment(view, workbook_bytes(view), "workbook.xlsx", _XLSX)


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


def register(app: Dash) -> None:
    files = "<any('report.html', 'workbook.xlsx', 'schedule.csv'):file>"
    app.server.add_url_rule(f"/api/runs/<run_id>/{files}", view_func=download)


ACTION = Action(order=10, render=menu, register=register)
