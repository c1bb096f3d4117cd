"""`keelwatt size` in a new process for each study, beside the first release in the same run.

    python -m benchmarks.sizing [--only REGEX] [--release DIR | --without-release] [STUDY]...

Targets on two cores, for the answer and with the proof: the dredger 5 s and 15 s, with a gap of 3%
and 500 MB; the supply vessel 6 s and 45 s, with a gap of 10%; the quay 4 s and 10 s; the repeated
workboat 8 s and 60 s; the choice of plant 20 s.
Time should grow in proportion to the length of the log.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from app.bundled import EXAMPLES
from benchmarks.measure import Measured, measure, print_table

ROOT = Path(__file__).parent.parent
RELEASE = "6113deb"
WORKBOAT = ROOT / "tests" / "solver" / "sizing" / "workboat"


def varied(source: Path, folder: Path, repeats: int = 1, **profile: Any) -> Path:
    """A copy of a study with one profile, whose log is repeated end to end."""
    shutil.copytree(source, folder)
    study = yaml.safe_load((folder / "study.yaml").read_text("utf-8"))
    study["profiles"][0] |= profile
    (folder / "study.yaml").write_text(yaml.safe_dump(study, sort_keys=False), "utf-8")
    log = folder / study["profiles"][0]["file"]
    head, *rows = (line.split(",", 1) for line in log.read_text("utf-8").splitlines())
    step = float(rows[1][0]) - float(rows[0][0])
    lines = [f"{n * step:.0f},{row[1]}" for n, row in enumerate(rows * repeats)]
    log.write_text("\n".join([",".join(head), *lines]), "utf-8")
    return folder / "study.yaml"


def studies(scratch: Path) -> Iterator[tuple[str, Path]]:
    hybrids = "dredger", "supply-vessel", "ferry", "harbour-tug", "lng-supply-vessel"
    for name in (*hybrids, "supply-vessel-plants"):
        yield name, EXAMPLES / name / "study.yaml"
    quay = EXAMPLES / "offshore-quay"
    for mode in yaml.safe_load((quay / "study.yaml").read_text("utf-8"))["modes"]:
        yield f"quay, {mode}", varied(quay, scratch / mode, mode=mode)
    for repeats in (1, 112, 448):
        yield f"workboat x {repeats}", varied(WORKBOAT, scratch / f"boat {repeats}", repeats)


def keelwatt(source: Path, *arguments: object) -> Measured:
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    command = [sys.executable, "-m", "app", *map(str, arguments)]
    with measure(children_only=True) as run:
        subprocess.run(command, cwd=source, env=environment, check=True, stdout=subprocess.DEVNULL)
    return run


def sized(source: Path, study: Path, out: Path, *flags: str) -> list[str]:
    """Time, memory, and each design's size, saving and gap."""
    try:
        run = keelwatt(source, "size", study, "--out", out, *flags)
    except subprocess.CalledProcessError as error:
        if source == ROOT or error.returncode != 2:
            raise
        return ["cannot be entered", "", ""]
    summary, designs = json.loads((out / "summary.json").read_bytes()), []
    for design in summary["designs"]:
        gap = design["sizing"]["gap"]
        saving = f"{design['capacity_kwh']:,.0f} kWh: {design['npv'] or 0:,.0f}"
        designs.append(saving + ("" if gap is None else f" ({gap:.1%})"))
    stopped = "" if summary["ended"] == "finished" else ", stopped"
    return [f"{run.wall_s:.1f} s{stopped}", f"{run.peak_mb:,.0f} MB", "; ".join(designs)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("more", nargs="*", type=Path, metavar="STUDY")
    parser.add_argument("--only", default="", metavar="REGEX")
    parser.add_argument("--release", type=Path, metavar="DIR", help="an unpacked first release")
    parser.add_argument("--without-release", action="store_true")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        scratch, rows = Path(name), []
        sources = [ROOT] if given.without_release else [ROOT, given.release or scratch / "release"]
        if not (given.without_release or given.release):
            archive = scratch / "release.zip"
            subprocess.run(["git", "archive", "-o", archive, RELEASE], cwd=ROOT, check=True)
            shutil.unpack_archive(archive, sources[1])
        for source in sources:
            keelwatt(source, "compile")
        for title, study in [*studies(scratch), *((p.stem, p.resolve()) for p in given.more)]:
            if re.search(given.only, title):
                answer_s, _, answer = sized(ROOT, study, scratch / "out", "--no-proof")
                whole = [
                    cell for source in sources for cell in sized(source, study, scratch / "out")
                ]
                rows.append([title, answer_s, answer, *whole])
                print(*rows[-1], sep=" | ", file=sys.stderr)
    head = ["Study", "Answer", "Saving", "With proof", "Memory", "Saving (gap)"]
    print_table(head + ["First release", "Memory", "Saving (gap)"] * (len(sources) - 1), rows)


if __name__ == "__main__":
    main()
