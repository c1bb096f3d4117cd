"""How soon Present follows a slider, in Chromium, beside sizing again. Target: 200 ms."""

import shutil
import statistics
import tempfile

from playwright.sync_api import sync_playwright

from app.examples import examples
from benchmarks.dashboard import BROWSERS, open_example, serving, visit
from benchmarks.measure import print_table

# Milliseconds from a key press until the payback curve has been drawn again.
_WATCH = """() => {
  window.followed = new Promise((done) => {
    addEventListener("keydown", ({ timeStamp }) => {
      document.querySelector("#present-curve .js-plotly-plot").once("plotly_afterplot", () =>
        requestAnimationFrame(() => done(performance.now() - timeStamp)));
    }, { once: true, capture: true });
  });
}"""


def main() -> None:
    example = next(example for example in examples() if example.key == "dredger")
    with (
        tempfile.TemporaryDirectory() as data,
        sync_playwright() as playwright,
        serving(data) as url,
    ):
        path = next(filter(None, map(shutil.which, BROWSERS)), None)
        page, _ = visit(playwright.chromium.launch(executable_path=path), url)
        sizing_ms = 1000 * open_example(page, example)
        page.get_by_role("link", name="Present").click()
        page.wait_for_selector("#present-curve .trace")
        rows = []
        for name in ("Fuel price", "Battery price", "CO₂ price"):
            waits_ms = []
            for _ in range(10):
                page.wait_for_timeout(500)
                page.evaluate(_WATCH)
                page.get_by_role("slider", name=name).press("ArrowRight")
                waits_ms.append(page.evaluate("window.followed"))
            rows.append([name, f"{statistics.median(waits_ms):.0f}", f"{max(waits_ms):.0f}"])
    rows.append(["Sizing again", f"{sizing_ms:,.0f}", ""])
    print_table([example.name, "Median (ms)", "Longest (ms)"], rows)


if __name__ == "__main__":
    main()
