"""The command line. Each command imports what it needs, so that `--help` is quick."""

import atexit
import dataclasses
import gc
import io
import json
import os
import sys
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from app.kernel_cache import choose_kernel_cache
from solver.errors import AuditError, InputError
from solver.progress import Cancelled
from solver.version import VERSION

cli = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    help="Size a ship's battery from its load logs.",
)

StudyFile = Annotated[
    Path, typer.Argument(metavar="STUDY", help="A study file, or an archive from the dashboard.")
]
OutFolder = Annotated[Path, typer.Option("--out", metavar="DIR", help="Where the results go.")]
DataFolder = Annotated[Path | None, typer.Option(metavar="DIR", help="Where studies are kept.")]
BackupFile = Annotated[Path, typer.Argument(metavar="FILE")]


def _print_version(asked: bool) -> None:
    if asked:
        print(f"Keelwatt {VERSION}")
        raise typer.Exit


@cli.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None: ...


@cli.command()
def serve(
    host: Annotated[str | None, typer.Option(help="The address; loopback by default.")] = None,
    port: Annotated[int | None, typer.Option(min=0, max=65535, help="8050 by default.")] = None,
    data_dir: DataFolder = None,
    no_login: Annotated[
        bool, typer.Option("--no-login", help="Allow access without a login.")
    ] = False,
) -> None:
    """Serve the dashboard."""
    from app.serve import serve as serve_dashboard
    from app.settings import Settings

    serve_dashboard(
        Settings.from_env(host=host, port=port, data_dir=data_dir, no_login=no_login or None)
    )


@cli.command()
def new(
    log: Annotated[Path, typer.Argument(metavar="LOG", help="A load log.")],
    out: Annotated[Path, typer.Option("--out", metavar="STUDY.yaml", help="The file to write.")],
    load: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN", help="The load; several are summed.")
    ] = None,
    rated_kw: Annotated[
        list[float] | None,
        typer.Option(metavar="KW", help="One rating for every genset, or one for each, in order."),
    ] = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace the file if it exists.")
    ] = False,
) -> None:
    """Write a study from a log, with assumed values for what the log does not tell."""
    from app.terminal.new import write_new_study

    write_new_study(log, out, load or (), rated_kw or (), overwrite)


@cli.command()
def size(
    study: StudyFile,
    out: OutFolder,
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="S", help="Stop after this many seconds."),
    ] = None,
    no_proof: Annotated[
        bool, typer.Option("--no-proof", help="Skip the lower bound on the cost.")
    ] = False,
    check: Annotated[
        bool, typer.Option("--check", help="Also find what a real controller earns.")
    ] = False,
    write_model: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also write the best battery's MILP, as .lp or .mps."),
    ] = None,
) -> None:
    """Find the cheapest battery. Ctrl-C stops early and keeps the best so far."""
    from app.terminal import check_model_file, run_study
    from solver.api import size_battery

    method = partial(size_battery, time_limit_s=time_limit, proof=not no_proof, check=check)
    result = run_study(study, out, method, partial(check_model_file, write_model))
    if write_model:
        from solver import api

        print(f"The model for {api.write_model(result, write_model)} is in {write_model}")


@cli.command()
def simulate(study: StudyFile, out: OutFolder) -> None:
    """Run the study's `simulation` block under rule-based control."""
    from app.terminal import run_study
    from solver.api import simulate_battery

    run_study(study, out, simulate_battery)


@cli.command()
def inspect(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A load log.")],
    load: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN", help="The load; several are summed.")
    ] = None,
    unit: Annotated[
        str | None,
        typer.Option(metavar="U", help="W, kW, MW, PS, hp, Wh, kWh, MWh, or '% of 2000'."),
    ] = None,
    step_s: Annotated[
        float | None, typer.Option(metavar="N", help="The step, for a file with no times.")
    ] = None,
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN=VALUE", help="Read only these rows, such as one ship's."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Show how a load file is read."""
    from app.terminal import print_inspection
    from solver.logfiles.inspect import inspect_file

    found = inspect_file(
        file, load=tuple(load or ()), unit=unit, step_s=step_s, only=tuple(only or ())
    )
    if as_json:
        print(json.dumps(dataclasses.asdict(found), indent=1))
    else:
        print_inspection(found)


@cli.command()
def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A result folder.")],
    out: Annotated[
        Path, typer.Option("--out", metavar="FILE", help="A .docx, .html or .xlsx file.")
    ],
    study: Annotated[
        Path | None,
        typer.Option("--study", metavar="STUDY", help="Take the cover and text from this study."),
    ] = None,
    logo: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A picture for the cover.")
    ] = None,
) -> None:
    """Write a report or a workbook of a result."""
    from app.terminal.report import write_report_of

    write_report_of(folder, out, study, logo)


@cli.command()
def worker() -> None:
    """Take runs from the broker in KEELWATT_BROKER_URL."""
    from app.jobs.cluster import run_worker
    from app.settings import Settings

    run_worker(Settings.from_env())


@cli.command()
def backup(file: BackupFile, data_dir: DataFolder = None) -> None:
    """Save every study, file and run in one archive."""
    from app.settings import Settings
    from app.store.backup import backup as write_backup

    print(f"Studies saved in {file}: {write_backup(Settings.from_env(data_dir=data_dir), file)}")


@cli.command()
def restore(file: BackupFile, data_dir: DataFolder = None) -> None:
    """Fill an empty store from a backup. With - as FILE, it reads the standard input."""
    from app.settings import Settings
    from app.store.backup import restore as read_backup

    print(f"Studies restored: {read_backup(Settings.from_env(data_dir=data_dir), file)}")


@cli.command(name="compile")
def compile_kernels() -> None:
    """Compile the numerical kernels now, so that the first run starts sooner."""
    from solver.warm import compile_all

    compile_all(lambda: print("Compiling the kernels. This takes a minute or two.", flush=True))


def main() -> None:
    """Bad input ends with status 2 and a message; a fault in Keelwatt with status 1."""
    # Loading the libraries makes many objects and no garbage. Collecting less often saves 0.5 s.
    gc.set_threshold(50_000, 20, 100)
    atexit.register(gc.freeze)
    _print_any_character()
    try:
        choose_kernel_cache()
        cli()
    except InputError as error:
        _stop(2, str(error))
    except OSError as error:
        where = f" {error.filename}" if error.filename else " a file or a port"
        _stop(2, f"Cannot use{where}: {error.strerror or error}. Check it and try again.")
    except Cancelled:
        _stop(130, "Stopped before there was a result.")
    except AuditError as error:
        _stop(
            1, f"A schedule failed its audit and is not shown. This is a fault in Keelwatt. {error}"
        )


def _print_any_character() -> None:
    """Windows gives a pipe or a file the local code page, which lacks letters such as Ł."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            keep = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=None if keep else "utf-8", errors="backslashreplace")


def _stop(status: int, message: str) -> None:
    # A script that reads the errors gets each one on a single line.
    if sys.stderr.isatty():
        from app.terminal.layout import wrapped

        message = "\n".join(map(wrapped, message.splitlines()))
    print(message, file=sys.stderr)
    sys.exit(status)
