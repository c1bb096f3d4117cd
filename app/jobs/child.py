"""The main program of a solver process: reads commands and writes events, as JSON lines."""

import gc
import importlib
import json
import os
import queue
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from types import ModuleType
from typing import IO, Any

import psutil

Send = Callable[..., None]

_NICENESS = 10


def main(module: str, *warm_first: str) -> None:
    """`module` does the solving. The methods in `warm_first` are loaded while no task waits."""
    # On Windows, Ctrl+C can reach every process of the console. Only the server acts on it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _lower_priority()
    # Loading the kernels makes many objects and little garbage.
    gc.set_threshold(50_000, 20, 100)
    commands, send = _take_pipes()
    send("pid", pid=os.getpid())
    try:
        _work(module, warm_first, commands, send)
    except Exception:
        send("crashed")
        raise


def _work(module: str, warm_first: tuple[str, ...], commands: IO[str], send: Send) -> None:
    tasks: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(commands, tasks), daemon=True).start()
    solving = importlib.import_module(module)
    warm: set[str] = set()

    def warm_up(method: str) -> None:
        try:
            solving.warm_up(method, lambda ready, total: send("compiling", ready=ready, of=total))
        except Exception:
            # The run that needs this method will say what is wrong with it.
            traceback.print_exc()
        warm.add(method)
        send("warm", method=method)

    while True:
        if tasks.empty() and (cold := [method for method in warm_first if method not in warm]):
            warm_up(cold[0])
            continue
        task = tasks.get()
        # Compiling must not count towards the study's own time limit.
        if task["method"] not in warm:
            warm_up(task["method"])
        send("started")
        send("end", **_run_task(solving, task, send))


def _run_task(solving: ModuleType, task: dict[str, Any], send: Send) -> dict[str, Any]:
    from solver.errors import AuditError, InputError
    from solver.progress import Cancelled, Progress

    progress = Progress(
        step=lambda share, text: send("step", share=float(share), text=text),
        interim=lambda result: send("interim", **solving.keep(task, result)),
        cancelled=task["stop"].is_set,
    )
    threads = threading.active_count()
    answer: dict[str, Any]
    try:
        answer = solving.solve(task, progress)
    except Cancelled:
        answer = {"ended": "cancelled"}
    except InputError as error:
        answer = {"problems": [[problem.message, problem.path] for problem in error.problems]}
    except MemoryError:
        answer = _failure("The machine ran out of memory. Use a shorter log or a smaller sweep.")
    except AuditError as error:
        traceback.print_exc()
        answer = _failure(
            f"A schedule failed the audit, so it is not shown. This is a fault in Keelwatt: {error}"
        )
    except Exception as error:
        traceback.print_exc()
        answer = _failure(
            f"The run stopped on a fault in Keelwatt ({type(error).__name__}). "
            "The server's log has the details."
        )
    return answer | {"no_threads_left": threading.active_count() <= threads}


def _failure(message: str) -> dict[str, Any]:
    return {"problems": [[message, []]]}


def _listen(commands: IO[str], tasks: queue.SimpleQueue[dict[str, Any]]) -> None:
    stop = threading.Event()
    try:
        for line in commands:
            if (command := json.loads(line)) == "stop":
                stop.set()
            else:
                stop = threading.Event()
                tasks.put(command | {"stop": stop})
    finally:
        # The pipe closes when the server dies, however it died.
        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
        os._exit(0)


def _take_pipes() -> tuple[IO[str], Send]:
    """Hide both pipes from libraries that print or read, and from child processes."""
    commands = os.fdopen(os.dup(0), encoding="utf-8")
    events = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sending = threading.Lock()

    def send(event: str, **fields: Any) -> None:
        with sending, suppress(OSError):
            print(json.dumps({"event": event, **fields}), file=events, flush=True)

    return commands, send


def _lower_priority() -> None:
    """The web server gets the processor first. If memory runs out, the solver is killed first."""
    if sys.platform == "win32":
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        os.nice(_NICENESS)
        with suppress(OSError), open("/proc/self/oom_score_adj", "wb") as score:  # noqa: PTH123
            score.write(b"500")
