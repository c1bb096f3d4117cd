"""A solver process that can be killed: HiGHS overruns its time limit and ignores signals."""

import os
import pickle
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Self

from solver.optimise.milp.jobs import Answer, Job

# How long a job may overrun before its process is killed.
GRACE_S = 2.0


class Worker:
    """Runs jobs in order, on one core. The process starts at once, so that it is ready when needed.

    Use it from one thread.
    """

    def __init__(self) -> None:
        self._line: _Line | None = _Line()
        self._open_jobs = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def busy(self) -> bool:
        """Whether some job's last answer has yet to be polled."""
        return self._open_jobs > 0

    def submit(self, job: Job) -> None:
        self._line = self._line or _Line()
        self._open_jobs += 1
        self._line.jobs.put(job)

    def poll(self, timeout_s: float = 0.0) -> list[Answer]:
        """The answers that have come, waiting up to `timeout_s` for the first."""
        answers: list[Answer] = []
        if self._line and self.busy:
            with suppress(queue.Empty):
                answers.append(self._line.answers.get(timeout=max(0.0, timeout_s)))
                while True:
                    answers.append(self._line.answers.get_nowait())
        self._open_jobs -= sum(answer.done for answer in answers)
        return answers

    def run(self, job: Job) -> list[Answer]:
        """Submit, and wait for every answer."""
        self.submit(job)
        answers = []
        while self.busy:
            answers += self.poll(1.0)
        return answers

    def stop(self) -> None:
        """Kill the process and forget its jobs. A later job starts another."""
        if self._line:
            self._line.close()
        self._line, self._open_jobs = None, 0


class _Line(threading.Thread):
    """Feeds one job at a time to the child, and replaces a child that died or overran."""

    def __init__(self) -> None:
        super().__init__(daemon=True, name="milp-worker")
        self.jobs: queue.SimpleQueue[Job | None] = queue.SimpleQueue()
        self.answers: queue.SimpleQueue[Answer] = queue.SimpleQueue()
        self._closed = False
        self._lock = threading.Lock()
        self._child = _spawn()
        self.start()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            self._child.kill()
        self.jobs.put(None)
        self.join()

    def run(self) -> None:
        while job := self.jobs.get():
            with self._lock:
                if self._closed:
                    break
                if self._child.poll() is not None:
                    _bury(self._child)
                    self._child = _spawn()
            self._serve(job, self._child)
        _bury(self._child)

    def _serve(self, job: Job, child: subprocess.Popen[bytes]) -> None:
        assert child.stdin and child.stdout
        overran = threading.Event()

        def kill() -> None:
            overran.set()
            child.kill()

        timer = threading.Timer(min(job.seconds + GRACE_S, threading.TIMEOUT_MAX), kill)
        timer.daemon = True
        try:
            pickle.dump(job, child.stdin)
            child.stdin.flush()
            pickle.load(child.stdout)  # The child has finished importing, and taken the job up.
            timer.start()
            while not (answer := pickle.load(child.stdout)).done:
                self.answers.put(answer)
        except Exception as failure:  # Whatever went wrong, the caller is owed a last answer.
            _bury(child)
            error = f"The solver process ended with status {child.returncode}: {failure!r}"
            answer = Answer(job.tag, "done", done=True, error="" if overran.is_set() else error)
        timer.cancel()
        if overran.is_set():
            _bury(child)
        self.answers.put(answer)


def _spawn() -> subprocess.Popen[bytes]:
    """A plain subprocess: multiprocessing would rerun a user's script, and bars daemon parents."""
    paths = [str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH", "")]
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "solver.optimise.milp.child", str(os.getpid())],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ
        | {"PYTHONPATH": os.pathsep.join(filter(None, paths)), "OPENBLAS_NUM_THREADS": "1"},
    )


def _bury(child: subprocess.Popen[bytes]) -> None:
    child.kill()
    child.wait()
    for pipe in (child.stdin, child.stdout):
        with suppress(OSError):
            if pipe:
                pipe.close()
