"""A real server and a real Chromium, shared by the browser tests."""

import io
import json
import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
import zipfile
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
import yaml
from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect, sync_playwright

from app.services import Services
from app.settings import Settings

ROOT = Path(__file__).parent.parent.parent
# The headless shell is the same engine without the browser's own windows, which cost much CPU time.
BROWSERS = (
    "chromium-headless-shell",
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
)
QUIET = ("background-networking", "component-update", "sync", "quic", "gpu")
# A page lives for seconds, too short for V8's slowest compiler to pay, or for code to go stale.
V8 = "--js-flags=--no-turbofan --no-flush-bytecode"
# What a test can add to a page that would still act in the next test.
LASTING = (
    *("on", "once", "route", "route_web_socket", "add_init_script", "add_locator_handler"),
    *("expose_function", "expose_binding", "set_extra_http_headers", "set_default_timeout"),
)
SERVE = (sys.executable, "-m", "app", "serve", "--port")
# Only the rules that can give a serious violation. The answer is one string, because Playwright is
# slow to pass a large object.
VIOLATIONS = """() => {
  const slight = axe._audit.rules.filter((rule) => ["minor", "moderate"].includes(rule.impact));
  const rules = Object.fromEntries(slight.map((rule) => [rule.id, {enabled: false}]));
  const found = axe.run({rules, resultTypes: ["violations"]});
  return found.then((all) => JSON.stringify(all.violations));
}"""
# Generous: a first run compiles its kernels, and a busy machine is no fault of the page.
WAIT_MS = 60_000
RUN_MS = 600_000

expect.set_options(timeout=WAIT_MS)


@pytest.fixture(scope="session")
def chromium():
    """Playwright's launcher, and the options to launch with."""
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        reason = "the browser tests need Chromium or Chrome on PATH"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        yield (
            playwright.chromium,
            {
                "executable_path": path,
                "args": [f"--disable-{what}" for what in QUIET] + [V8],
            },
        )


@pytest.fixture(scope="session")
def browser(chromium):
    launcher, options = chromium
    with launcher.launch(**options) as launched:
        yield launched


@pytest.fixture(scope="session")
def regular_visitor(chromium, site, tmp_path_factory):
    """A profile on disk. Only there does Chromium keep the scripts that it has compiled."""
    launcher, options = chromium
    folder = tmp_path_factory.mktemp("profile")
    with launcher.launch_persistent_context(folder, base_url=site.url, **options) as context:
        yield context


@pytest.fixture(scope="session")
def start_site(chromium, tmp_path_factory):
    """`with start_site(URL_PREFIX="/x") as site:` serves with those KEELWATT_ settings."""

    @contextmanager
    def start(**settings):
        folder = tmp_path_factory.mktemp("site")
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
        settings = {"DATA_DIR": folder / "data", "FILL_EXAMPLES": 0, "PREWARM": 0} | settings
        # Importing `components` here has set REACT_VERSION, which a user's server does not get.
        env = {k: v for k, v in os.environ.items() if not k.startswith(("KEELWATT_", "REACT_"))}
        env |= {f"KEELWATT_{key}": str(value) for key, value in settings.items()}
        log = folder / "server.log"
        with log.open("wb") as out:
            server = subprocess.Popen(
                [*SERVE, str(port)], cwd=ROOT, env=env, stdout=out, stderr=out
            )
        try:
            url = f"http://127.0.0.1:{port}"
            _wait_until_healthy(url, server, log)
            yield SimpleNamespace(url=url, data=folder / "data", log=log)
        finally:
            _end(server)

    return start


def _wait_until_healthy(url, server, log):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + 180
    while server.poll() is None and time.monotonic() < deadline:
        try:
            direct.open(f"{url}/healthz", timeout=60).close()
            return
        except OSError:
            time.sleep(0.2)
    pytest.fail(f"The server did not start:\n{log.read_text()}")


def _end(server):
    if server.poll() is not None:
        return
    family = [psutil.Process(server.pid), *psutil.Process(server.pid).children(recursive=True)]
    server.terminate()
    for process in psutil.wait_procs(family, timeout=5)[1]:
        process.kill()


@pytest.fixture(scope="session")
def site(start_site):
    with start_site() as running:
        yield running


@pytest.fixture
def kept(site):
    """The store and the runs of the shared site."""
    services = Services(Settings(data_dir=site.data, prewarm=False, fill_examples=False))
    yield services
    services.close()


@pytest.fixture(scope="session")
def spare_tabs():
    """A tab that has loaded the dashboard before loads it in half the time."""
    return []


def _watched(page):
    """Records the page's errors, and whether a test has changed it for good."""
    page.errors, page.reusable = [], True
    page.on("console", lambda said: said.type == "error" and page.errors.append(said.text))
    page.on("pageerror", lambda error: page.errors.append(str(error)))

    def spoiling(method):
        def call(*args, **options):
            page.reusable = False
            return method(*args, **options)

        return call

    for name in LASTING:
        setattr(page, name, spoiling(getattr(page, name)))
    return page


@pytest.fixture
def new_page(request, regular_visitor, site, spare_tabs):
    """Makes pages, each as another person. Any error in a console fails the test."""
    opened = []

    def make(width=1440, height=900, dark=False, animated=False):
        context = regular_visitor
        if opened:
            context = request.getfixturevalue("browser").new_context(base_url=site.url)
        context.set_default_timeout(WAIT_MS)
        page = spare_tabs.pop() if spare_tabs else _watched(context.new_page())
        page.set_viewport_size({"width": width, "height": height})
        page.emulate_media(
            media="null",
            color_scheme="dark" if dark else "light",
            # With no graphics card, a moving progress bar takes processor time from the solver.
            reduced_motion="no-preference" if animated else "reduce",
        )
        page.errors, page.allowed_errors = [], []
        opened.append(page)
        return page

    yield make
    found = [e for p in opened for e in p.errors if not any(a in e for a in p.allowed_errors)]
    for page in opened:
        if page.context is not regular_visitor:
            page.context.close()
        elif page.reusable and not page.is_closed() and page.url.startswith(site.url):
            page.goto("about:blank")
            page.mouse.move(0, 0)
            _command(page, "Page.resetNavigationHistory")
            spare_tabs.append(page)
        else:
            page.close()
    # Only the cache of scripts passes from one test to the next.
    regular_visitor.clear_cookies()
    stored = {"origin": site.url, "storageTypes": "local_storage"}
    _command(regular_visitor.pages[0], "Storage.clearDataForOrigin", stored)
    assert not found, f"{found}\n{site.log.read_text()[-3000:]}"


def _command(page, name, arguments=None):
    session = page.context.new_cdp_session(page)
    session.send(name, arguments)
    session.detach()


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.fixture(scope="session")
def axe():
    def check(page):
        if not page.evaluate("'axe' in window"):
            page.evaluate(AXE_SCRIPT)
        serious = [
            (violation["id"], node["html"][:200], node["failureSummary"])
            for violation in json.loads(page.evaluate(VIOLATIONS))
            if violation["impact"] in ("serious", "critical")
            for node in violation["nodes"]
        ]
        assert not serious

    return check


def _wait_for_run(page):
    page.wait_for_selector(
        "#study:is([data-run-state=done], [data-run-state=failed])", timeout=RUN_MS
    )
    assert page.get_attribute("#study", "data-run-state") == "done", page.inner_text(".kw-status")
    page.wait_for_selector(
        f"#study-results [data-run='{page.get_attribute('#study', 'data-run')}']"
    )
    # The results follow the run by their own requests, so they can be a moment behind.
    page.wait_for_selector(".kw-results-live", state="detached")


@pytest.fixture(scope="session")
def open_example():
    def open_it(page, name):
        page.goto("/")
        page.locator(".kw-example").filter(has=page.get_by_text(name, exact=True)).click()
        _wait_for_run(page)

    return open_it


@pytest.fixture(scope="session")
def open_study():
    def open_it(page, fields, files=None):
        archive = io.BytesIO()
        with zipfile.ZipFile(archive, "w") as packed:
            packed.writestr("study.yaml", yaml.safe_dump(fields, sort_keys=False))
            for name, path in (files or {}).items():
                packed.write(path, name)
        page.goto("/")
        page.locator("input[type=file]").first.set_input_files(
            {"name": "study.zip", "mimeType": "application/zip", "buffer": archive.getvalue()}
        )
        page.wait_for_selector("#study[data-run-state]")

    return open_it


@pytest.fixture(scope="session")
def run_study():
    def run(page, method="size"):
        if page.get_attribute("#study", "data-method") != method:
            page.get_by_role("tab", name="Method").click()
            page.locator(f"[data-method-card={method}]").click()
        before = page.get_attribute("#study", "data-run")
        page.click("#run")
        page.wait_for_selector(f"#study:not([data-run='{before}']), .kw-status .bad")
        assert page.get_attribute("#study", "data-run") != before, page.inner_text(".kw-status")
        _wait_for_run(page)

    return run


@pytest.fixture
def ship_log(request, tmp_path):
    """`ship_log(name, stand_in)` is the recorded log where there is one, else a synthetic one."""

    def find(name, stand_in):
        try:
            return request.getfixturevalue("real_data") / name
        except pytest.skip.Exception:
            return stand_in(tmp_path / name)

    return find
