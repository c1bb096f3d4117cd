"""Writes a study that is proposed from a log, and prints what was read and assumed."""

import os
import shlex
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from app.terminal.layout import wrapped
from solver.errors import InputError, Problem
from solver.logfiles.notes import joined, listed
from solver.proposal import curves, gensets, shafts
from solver.proposal.study import Proposal, propose_study
from solver.proposal.text import study_text
from solver.words import duration, figure

_FLAGS = {"load": "--load COLUMN", "rated_kw": "--rated-kw KW"}


def write_new_study(
    log: Path, out: Path, load: Sequence[str], rated_kw: Sequence[float], overwrite: bool
) -> None:
    if out.is_dir():
        raise InputError(f"{out} is a folder. Give --out a file name, such as study.yaml.")
    if out.exists() and log.exists() and out.samefile(log):
        raise InputError(f"{out} is the log itself. Give --out another name, such as study.yaml.")
    if out.exists() and not overwrite:
        raise InputError(f"{out} already exists. Choose another name, or add --overwrite.")
    try:
        proposal = propose_study(log, load, rated_kw)
    except InputError as error:
        raise InputError(*map(_with_advice, error.problems)) from None
    proposal.fields["profiles"][0]["file"] = _path_from(out.resolve().parent, log)
    content = study_text(proposal.fields).encode()
    out.parent.mkdir(parents=True, exist_ok=True)
    out.write_bytes(content)
    for title, sentences in (
        ("Read", _read(proposal)),
        ("Assumed", list(dict.fromkeys(proposal.study.assumed.values()))),
        ("Warnings", proposal.warnings),
        ("Enter these before you rely on the answer", _to_enter(proposal)),
    ):
        if sentences:
            print(f"{title}:", *(wrapped(text, "- ", 2) for text in sentences), "", sep="\n")
    print(f"Wrote {out}. Run it with:")
    # Windows' cmd.exe does not understand single quotes.
    name = subprocess.list2cmdline([out]) if sys.platform == "win32" else shlex.quote(str(out))
    print(f"keelwatt size {name} --out results --check")


def _path_from(folder: Path, log: Path) -> str:
    """Relative, so that the two can be moved together, unless they share only the root."""
    log = log.parent.resolve() / log.name
    if folder.parts[:2] != log.parts[:2] and folder != log.parent:
        return log.as_posix()
    return Path(os.path.relpath(log, folder)).as_posix()


def _with_advice(problem: Problem) -> str:
    if flag := next((_FLAGS[str(part)] for part in problem.path if part in _FLAGS), None):
        return f"{problem.message} Use {flag}."
    if "read" in problem.path:
        return f"{problem.message} The dashboard asks for this when you drop the log on it."
    return problem.message


def _read(proposal: Proposal) -> list[str]:
    log, load, study = proposal.reading.log, proposal.load, proposal.study
    said = [
        f"The load is {'the sum of ' * (log.loads > 1)}{listed(log.names[: log.loads])}: "
        f"{duration(load.duration_h)} at steps of {duration(load.step_h)}, mean "
        f"{figure(load.load_kw.mean())} kW, peak {figure(load.held_kw.max())} kW.",
        f"Gensets: {joined([f'{g.name} ({figure(g.rated_kw)} kW)' for g in study.gensets])}.",
    ]
    for shaft, kw, held_kw in zip(
        study.shafts, load.propeller_kw, load.held_propeller_kw, strict=True
    ):
        given = study.profiles[0].shaft_load[shaft.name]
        columns = listed(given if isinstance(given, tuple) else [str(given)])
        said.append(
            f"The shaft “{shaft.name}” is read from {columns}: "
            f"mean {figure(kw.mean())} kW, peak {figure(held_kw.max())} kW."
        )
    if column := study.profiles[0].mode_column:
        said.append(f"Modes, from {listed([column])}: {listed(study.modes, 20)}.")
    meters = [name for meter in load.meters for name in meter.columns]
    if meters and curves.fitted(proposal.fields):
        said.append(f"Fuel meters: {listed(meters)}.")
    return said


def _to_enter(proposal: Proposal) -> list[str]:
    fields = proposal.fields
    said = []
    if gensets.estimated(fields):
        said.append("The gensets' ratings: run this again with --rated-kw KW and --overwrite.")
    if shafts.estimated(fields):
        said.append(
            "The main engines' ratings (`rated_kw`), and any shaft machine (`shaft_machine`)."
        )
    if proposal.study.shafts:
        said.append("The maker's fuel curves (`fuel_curve`).")
    elif len(curves.fitted(fields)) < len(proposal.study.gensets):
        said.append(
            "The maker's fuel curves (`fuel_curve`), or the fuel used in the logged period "
            "(`fuel_used_t` in the profile)."
        )
    return [
        *said,
        "The fuel price (`per_t`), and the days a year that the log stands for (`days_per_year`).",
        "The rules that the ship must keep in each mode (`modes`).",
        "A yard's quotation (`installation_cost`), and the cost of a running hour "
        "(`maintenance_per_h`).",
    ]
