"""A CSV template, for users who have no exported log."""

from flask import Response

_LOADS_KW = (180, 185, 420, 960, 1240, 1210, 640, 190)


def load_template() -> Response:
    rows = [
        f"2025-01-06 {8 + i // 4:02d}:{i % 4 * 15:02d}:00,{kw}" for i, kw in enumerate(_LOADS_KW)
    ]
    return Response(
        "\r\n".join(["Time,Load (kW)", *rows, ""]),
        mimetype="text/csv",
        headers={"Content-Disposition": "attachment; filename=load-template.csv"},
    )
