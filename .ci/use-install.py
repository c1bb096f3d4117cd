"""Uses an installed Keelwatt, for .ci/check-install. The argument is the installed program.

Only the first command starts that program. The others share this process, to import only once.
"""

import subprocess
import sys
import zipfile
from contextlib import redirect_stdout
from importlib import metadata
from pathlib import Path

import yaml

import solver
from app.bundled import ASSETS, EXAMPLES

for path in (Path(solver.__file__), ASSETS, EXAMPLES):
    assert path.is_relative_to(sys.prefix), path

# Three hours at 600 kW, with two short peaks that need a second genset.
rows = (f"{900 * step},{600 if step % 6 < 5 else 1050}\n" for step in range(12))
Path("log.csv").write_text("time_s,load_kw\n" + "".join(rows), "utf-8")
new = [sys.argv[1], "new", "log.csv", "--out", "study.yaml", "--rated-kw", "1000"]
subprocess.run(new, check=True, stdout=subprocess.DEVNULL)
# One battery, which is cheap enough to pay, so that `--check` and the reports have a design.
study = yaml.safe_load(Path("study.yaml").read_bytes())
study["batteries"] = [{"chemistry": "NMC", "fixed_capacity_kwh": 100}]
study["assumed"] = {}
Path("study.yaml").write_text(yaml.safe_dump(study), "utf-8")


def keelwatt(command: str) -> None:
    sys.argv = ["keelwatt", *command.split()]
    try:
        metadata.distribution("keelwatt").entry_points["keelwatt"].load()()
    except SystemExit as ended:
        assert not ended.code, command


def serve_pages() -> None:
    from app.examples import examples
    from app.server import create_server
    from app.settings import Settings

    assert "Hopper dredger" in [example.name for example in examples()]
    server = create_server(
        Settings(data_dir=Path("data"), password="x", fill_examples=False, prewarm=False)
    )
    client = server.test_client()
    assert client.get("/login").status_code == 200
    client.post("/login", data={"password": "x"})
    for route in ("/healthz", "/", "/_dash-layout", "/assets/base.css", "/assets/base.js"):
        assert client.get(route).status_code == 200, route
    server.extensions["keelwatt"].close()


with Path("size.txt").open("w", encoding="utf-8") as printed, redirect_stdout(printed):
    keelwatt("size study.yaml --out out --check --no-proof")
assert any(design.under_controller for design in solver.read_result("out").summary.designs)
serve_pages()
keelwatt("report out --out report.html")
assert b"</html>" in Path("report.html").read_bytes()
for name, member in (("report.xlsx", "xl/workbook.xml"), ("report.docx", "word/document.xml")):
    keelwatt(f"report out --out {name}")
    with zipfile.ZipFile(name) as archive:
        assert member in archive.namelist(), name
