"""Makes the requests that the page makes, without a browser."""

import io
import secrets
import time
import zipfile
from pathlib import Path
from typing import Any

import requests

Json = dict[str, Any]


class Visitor:
    """One browser tab. Any answer but success raises."""

    def __init__(self, url: str) -> None:
        self.url, self.view = url.rstrip("/"), dict[str, Any]()
        # The path and the seconds of each request.
        self.timings: list[tuple[str, float]] = []
        self._editor = secrets.token_hex(4)
        self._callbacks: list[Json] = []
        self._http = requests.Session()
        self._http.trust_env = False

    def ask(self, method: str, path: str, label: str = "", **more: Any) -> requests.Response:
        start = time.perf_counter()
        response = self._http.request(method, self.url + path, timeout=120, **more)
        self.timings.append((label or path, time.perf_counter() - start))
        response.raise_for_status()
        return response

    def sign_in(self, password: str) -> None:
        self.ask("POST", "/login", data={"password": password})

    def upload(self, name: str, content: bytes) -> None:
        """Start a study from a file or an archive, and open it."""
        made = self.ask("POST", "/api/studies", "upload", params={"name": name}, data=content)
        self.open(made.json()["study_id"])

    def open(self, study_id: str) -> Json:
        self.view = {"study": study_id, "state": {}, "seen": {}}
        return self.send()

    def send(self, *edits: Json) -> Json:
        """Hand in edits, or with none poll. Returns what the page should show."""
        body = {key: self.view[key] for key in ("state", "seen")}
        self.view = self.ask(
            "POST",
            f"/api/studies/{self.view['study']}/page",
            "edit" if edits else "poll",
            json=body | {"editor": self._editor, "edits": edits},
        ).json()
        return self.view

    def run(self, method: str) -> Json:
        self.send({"do": "run", "method": method})
        while self.view["active"]:
            time.sleep(0.3)
            self.send()
        return self.view

    def page(self, path: str) -> Json:
        return self.callback("page", "page.children", {"location.pathname": path})

    def callback(self, label: str, output: str, values: Json) -> Json:
        """The Dash callback with this one output, woken by the first of `values`."""
        self._callbacks = self._callbacks or self.ask("GET", "/_dash-dependencies").json()
        found = next(callback for callback in self._callbacks if callback["output"] == output)
        body = {
            side: [
                one | {"value": values.get("{id}.{property}".format(**one))} for one in found[side]
            ]
            for side in ("inputs", "state")
        } | {
            "output": output,
            "outputs": dict(zip(("id", "property"), output.split("."), strict=True)),
            "changedPropIds": list(values)[:1],
        }
        return self.ask("POST", "/_dash-update-component", label, json=body).json()


def zipped(folder: Path) -> bytes:
    """A study's folder as an archive."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for path in folder.iterdir():
            archive.write(path, path.name)
    return content.getvalue()


def address_of(server: Any) -> str:
    """Waits for the process of `keelwatt serve` to print it."""
    return next(line for line in server.stdout if line.startswith("Keelwatt is at")).split()[-1]
