"""How long a reader waits, in Chromium, beside the wait for the same example with an empty cache.

Targets: the first page within 2 s, an example within 3 s of the click, a change of tab under
300 ms, and one design on twelve days at 3 s within 2 s. Give examples' folder names to time only
those.
"""

import os
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from playwright.sync_api import Browser, Locator, Page, sync_playwright

from app.examples import Example, examples
from benchmarks.measure import print_table

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")

# Milliseconds from a click until `ready` is on the page and every plot in view is painted.
_TIMED = """async (target, ready) => {
  const frame = () => new Promise(requestAnimationFrame);
  const drawn = (plot) =>
    plot.getBoundingClientRect().top > innerHeight - 40 || plot.querySelector(".trace, .hm");
  const start = performance.now();
  target.click();
  do await frame();
  while (
    !document.querySelector(ready) ||
    document.querySelector("#results-body[data-dash-is-loading=true]") ||
    ![...document.querySelectorAll("#results-body .kw-plot")].every(drawn)
  );
  await new Promise((painted) => setTimeout(painted));
  return performance.now() - start;
}"""


@contextmanager
def serving(data_dir: str) -> Iterator[str]:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    env = {key: value for key, value in os.environ.items() if not key.startswith("KEELWATT_")}
    env |= {"KEELWATT_DATA_DIR": data_dir, "KEELWATT_FILL_EXAMPLES": "0"}
    command = [sys.executable, "-c", "from app.cli import main; main()", "serve", f"--port={port}"]
    server = subprocess.Popen(command, env=env, stdout=subprocess.DEVNULL)
    url = f"http://127.0.0.1:{port}"
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        while server.poll() is None:
            with suppress(OSError), direct.open(f"{url}/healthz"):
                break
            time.sleep(0.1)
        yield url
    finally:
        server.terminate()
        server.wait()


def timed(target: Locator, ready: str) -> float:
    return float(target.evaluate(_TIMED, ready))


def visit(browser: Browser, url: str) -> tuple[Page, float]:
    """The home page in a browser that has never seen it, and the seconds until it is usable."""
    page = browser.new_context(viewport={"width": 1440, "height": 900}).new_page()
    page.set_default_timeout(600_000)
    page.goto(url, wait_until="commit")
    ready = "document.querySelector('.kw-example') && performance.now()"
    usable_ms = page.wait_for_function(ready).json_value()
    # A reader takes at least this long to choose a card.
    page.wait_for_timeout(1500)
    return page, usable_ms / 1000


def open_example(page: Page, example: Example) -> float:
    card = page.locator(".kw-example").filter(has=page.get_by_text(example.name, exact=True))
    return timed(card, "#study[data-run-state=done] #results-body .kw-plot") / 1000


def change_tabs(page: Page) -> dict[str, float]:
    """Each tab's first opening, after a reader's pause on the one before."""
    tabs = page.locator("#results-tab-list").get_by_role("tab").all()
    found = {}
    for tab in [*tabs[1:], tabs[0]]:
        page.wait_for_timeout(1000)
        name = tab.inner_text()
        found[name] = timed(tab, f"[data-tab={name.lower()}]")
    return found


def change_designs(page: Page) -> list[float]:
    """Seconds for designs of a sweep whose schedules were not kept, on the Operation tab."""
    seconds = []
    for place in (11, 333, 777):
        page.locator("#results-design").fill(f"No. {place + 1}:")
        option = page.get_by_role("option").filter(has_text=f"No. {place + 1}:")
        seconds.append(timed(option, f"[data-design='{place}']") / 1000)
    return seconds


def main(keys: list[str]) -> None:
    chosen = [example for example in examples() if not keys or example.key in keys]
    solving_s, first_s, rows, designs_s = {}, [], [], []
    with tempfile.TemporaryDirectory() as data_dir, sync_playwright() as playwright:
        path = next(filter(None, map(shutil.which, BROWSERS)), None)
        browser = playwright.chromium.launch(executable_path=path)
        with serving(data_dir) as url:
            for example in chosen:
                page, _ = visit(browser, url)
                solving_s[example.key] = open_example(page, example)
                page.context.close()
        # A new server, so that no result is in memory.
        with serving(data_dir) as url:
            time.sleep(10)
            for example in chosen:
                page, usable_s = visit(browser, url)
                first_s.append(usable_s)
                cached_s = open_example(page, example)
                tabs_ms = change_tabs(page)
                slowest = max(tabs_ms, key=lambda name: tabs_ms[name])
                rows.append(
                    [
                        example.name,
                        f"{solving_s[example.key]:.1f}",
                        f"{cached_s:.2f}",
                        f"{statistics.median(tabs_ms.values()):.0f}",
                        f"{tabs_ms[slowest]:.0f} ({slowest})",
                    ]
                )
                if example.key == "large-dredger":
                    designs_s = change_designs(page)
                page.context.close()
    head = ["Example", "Empty cache (s)", "Filled cache (s)", "Median tab (ms)", "Slowest tab (ms)"]
    print_table(head, rows)
    waits = [
        ["First page, new browser", f"{statistics.median(first_s):.2f}", f"{max(first_s):.2f}"]
    ]
    if designs_s:
        times = f"{statistics.median(designs_s):.2f}", f"{max(designs_s):.2f}"
        waits.append(["One design on twelve days at 3 s", *times])
    print_table(["Wait", "Median (s)", "Longest (s)"], waits)


if __name__ == "__main__":
    main(sys.argv[1:])
