"""Solver processes, started in advance and reused, because loading a solver takes seconds."""

import json
import os
import queue
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

METHODS = ("size", "simulate")
SOLVING_MODULE = "app.jobs.solve"

_ROOT = Path(__file__).parents[2]
_START = (
    "import sys; sys.path.append(sys.argv[1]); from app.jobs.child import main; main(*sys.argv[2:])"
)
_SECRETS = ("KEELWATT_PASSWORD", "KEELWATT_DATABASE_URL", "KEELWATT_BROKER_URL")
# Windows sends no Ctrl+C to a new process group. The constant exists only there.
_NEW_GROUP_ON_WINDOWS = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)


class SolverProcess:
    def __init__(self, warm_first: tuple[str, ...]) -> None:
        self.warm_first = warm_first
        self.warm: set[str] = set()
        # While it compiles: the kernels that are ready, and the number of all kernels.
        self.compiling: tuple[list[str], int] | None = None
        # In a Windows venv, the process that we start is a launcher, and the solver is its child.
        self._solver_pid: int | None = None
        self._crashed = False
        self._events: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, str(_ROOT), SOLVING_MODULE, *warm_first],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            encoding="utf-8",
            env={name: value for name, value in os.environ.items() if name not in _SECRETS},
            # A group, not a session: Linux shares time equally between sessions, at any priority.
            process_group=None if sys.platform == "win32" else 0,
            creationflags=_NEW_GROUP_ON_WINDOWS,
        )
        self._killed = False
        threading.Thread(target=self._read, daemon=True, name="solver-events").start()

    @property
    def alive(self) -> bool:
        return not self._killed and self._process.poll() is None

    @property
    def crashed(self) -> bool:
        """Whether it ended on an error of its own. On Windows, a killed one has a status too."""
        return self._crashed or (self._solver_pid is None and (self._process.poll() or 0) > 0)

    @property
    def has_children(self) -> bool:
        """Whether a process that the solver started is still there."""
        with suppress(psutil.Error):
            return bool(psutil.Process(self._solver_pid or self._process.pid).children())
        return False

    def send(self, command: object) -> None:
        with suppress(OSError, ValueError):
            print(json.dumps(command), file=self._process.stdin, flush=True)

    def next_event(self, timeout_s: float) -> dict[str, Any] | None:
        try:
            return self._events.get(timeout=timeout_s)
        except queue.Empty:
            return None

    def _process_tree(self) -> list[psutil.Process]:
        """The process and all that it has started."""
        with suppress(psutil.Error):
            if self._process.poll() is None:
                me = psutil.Process(self._process.pid)
                return [me, *me.children(recursive=True)]
        return []

    def memory_mb(self) -> float:
        used = 0
        for member in self._process_tree():
            with suppress(psutil.Error):
                used += member.memory_info().rss
        return used / 1e6

    def kill(self) -> None:
        if self._killed:
            return
        self._killed = True
        for member in self._process_tree():
            with suppress(psutil.Error):
                member.kill()
        if sys.platform != "win32":
            # The group still holds the children of a solver that has itself died.
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        with suppress(OSError):
            if self._process.stdin:
                self._process.stdin.close()

    def _read(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as lines, suppress(ValueError):
            for line in lines:
                match event := json.loads(line):
                    case {"event": "pid"}:
                        self._solver_pid = event["pid"]
                    case {"event": "compiling"}:
                        self.compiling = event["ready"], event["of"]
                    case {"event": "warm"}:
                        self.warm.add(event["method"])
                        self.compiling = None
                    case {"event": "crashed"}:
                        self._crashed = True
                    case _:
                        self._events.put(event)
        self.compiling = None
        # Its exit status tells why.
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(2)
        self._events.put({"event": "died"})


class Pool:
    def __init__(self, size: int, prewarm: bool) -> None:
        self._size, self._prewarm = size, prewarm
        self._idle: list[SolverProcess] = []
        self._busy: set[SolverProcess] = set()
        self._lock = threading.Lock()
        self._closed = False
        self._compiled: set[str] = set()

    @property
    def warmed(self) -> bool:
        """Whether an idle process has loaded every method. Always true without `prewarm`."""
        with self._lock:
            return not self._prewarm or any(one.warm >= set(METHODS) for one in self._idle)

    @property
    def loading(self) -> bool:
        """Whether a process has not yet loaded its kernels."""
        with self._lock:
            return any(one.alive and not one.warm for one in (*self._idle, *self._busy))

    @property
    def compiled_share(self) -> float | None:
        """The share of the kernels that are ready, or None if no process is compiling."""
        with self._lock:
            reports = [report for one in (*self._idle, *self._busy) if (report := one.compiling)]
        if not reports:
            self._compiled.clear()
            return None
        self._compiled.update(*(ready for ready, _ in reports))
        return len(self._compiled) / reports[0][1]

    def fill(self) -> None:
        with self._lock:
            self._drop_dead()
            while self._prewarm and not self._closed and self._count() < self._size:
                self._idle.append(self._start())

    def take(self, method: str) -> SolverProcess:
        """The idle process that is nearest to ready for this method."""
        with self._lock:
            self._drop_dead()
            self._idle.sort(
                key=lambda one: (method in one.warm, len(one.warm), one.warm_first[:1] == (method,))
            )
            process = self._idle.pop() if self._idle else self._start()
            self._busy.add(process)
            return process

    def release(self, process: SolverProcess) -> None:
        with self._lock:
            self._busy.discard(process)
            self._idle.append(process)
            if self._closed:
                process.kill()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for process in (*self._idle, *self._busy):
                process.kill()

    def _count(self) -> int:
        return len(self._idle) + len(self._busy)

    def _start(self) -> SolverProcess:
        # At the very first start, two processes then compile different kernels side by side.
        order = METHODS[::-1] if self._count() % 2 else METHODS
        return SolverProcess(order if self._prewarm else ())

    def _drop_dead(self) -> None:
        for process in [one for one in self._idle if not one.alive]:
            process.kill()
            self._idle.remove(process)
