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


class SolverProcess:
    def __init__(self, warm_first: tuple[str, ...]) -> None:
        self.warm_first = warm_first
        self.warm: set[str] = set()
        self._events: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, str(_ROOT), SOLVING_MODULE, *warm_first],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            encoding="utf-8",
            env={name: value for name, value in os.environ.items() if name not in _SECRETS},
            # A group, not a session: Linux shares time equally between sessions, at any priority.
            process_group=None if sys.platform == "win32" else 0,
        )
        self._killed = False
        threading.Thread(target=self._read, daemon=True, name="solver-events").start()

    @property
    def alive(self) -> bool:
        return not self._killed and self._process.poll() is None

    @property
    def crashed(self) -> bool:
        """Whether it ended on an error of its own, and not by a signal."""
        return (self._process.poll() or 0) > 0

    def send(self, command: object) -> None:
        with suppress(OSError, ValueError):
            print(json.dumps(command), file=self._process.stdin, flush=True)

    def next_event(self, timeout_s: float) -> dict[str, Any] | None:
        try:
            return self._events.get(timeout=timeout_s)
        except queue.Empty:
            return None

    def process_tree(self) -> list[psutil.Process]:
        """The process and all that it has started."""
        with suppress(psutil.Error):
            if self._process.poll() is None:
                me = psutil.Process(self._process.pid)
                return [me, *me.children(recursive=True)]
        return []

    def memory_mb(self) -> float:
        used = 0
        for member in self.process_tree():
            with suppress(psutil.Error):
                used += member.memory_info().rss
        return used / 1e6

    def kill(self) -> None:
        if self._killed:
            return
        self._killed = True
        for member in self.process_tree():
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
                event = json.loads(line)
                if event["event"] == "warm":
                    self.warm.add(event["method"])
                else:
                    self._events.put(event)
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

    @property
    def warmed(self) -> bool:
        """Whether an idle process has loaded every method. Always true without `prewarm`."""
        with self._lock:
            return not self._prewarm or any(one.warm >= set(METHODS) for one in self._idle)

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
