"""The first start after an install, in Chromium: no kernel is compiled, and no study exists.

Target: the home page within 10 s of the command. The example is clicked as soon as the page shows
the progress. Give the path of an installed `keelwatt` to time that, and not this checkout.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time

from playwright.sync_api import Page, sync_playwright

from benchmarks.dashboard import BROWSERS
from benchmarks.measure import print_table
from benchmarks.visitor import address_of


def first_start(page: Page, program: list[str], folder: str) -> list[list[str]]:
    env = {key: value for key, value in os.environ.items() if not key.startswith("KEELWATT_")}
    env |= {"KEELWATT_DATA_DIR": f"{folder}/data", "NUMBA_CACHE_DIR": f"{folder}/kernels"}
    rows, began_s = [], time.perf_counter()

    def reached(what: str, selector: str) -> None:
        page.locator(selector).first.wait_for(timeout=900_000)
        rows.append([what, f"{time.perf_counter() - began_s:.1f}"])

    command = [*program, "serve", "--port=0"]
    with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) as server:
        try:
            page.goto(address_of(server), wait_until="commit")
            reached("The home page", ".kw-example")
            reached("The progress of compiling", ".kw-first-start")
            page.locator(".kw-example").first.click()
            reached("An example's run says why it waits", ".kw-running:has-text('First start')")
            reached("Its first result", "#study[data-has-result=true]")
        finally:
            server.terminate()
    return rows


def main(program: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        path = next(filter(None, map(shutil.which, BROWSERS)), None)
        page = playwright.chromium.launch(executable_path=path).new_page()
        rows = first_start(page, program or [sys.executable, "-m", "app"], folder)
    print_table(["First start", "Seconds after the command"], rows)


if __name__ == "__main__":
    main(sys.argv[1:])
