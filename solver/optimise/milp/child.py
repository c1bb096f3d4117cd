"""The solver process: pickled jobs come in on stdin, and answers go out on stdout."""

import os
import pickle
import signal
import sys
import threading
import time
import traceback

import psutil

from solver.optimise.milp.jobs import Answer


def die_with(parent_pid: int) -> None:
    """A closed stdin is not enough: nobody reads it during a solve."""
    try:
        parent = psutil.Process(parent_pid)
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    finally:
        os._exit(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle.
    threading.Thread(target=die_with, args=(int(sys.argv[1]),), daemon=True).start()
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Nothing that a library prints joins the answers.

    from solver.optimise.milp.steps import answers_to

    def send(answer: Answer) -> None:
        pickle.dump(answer, pipe)
        pipe.flush()

    while True:
        try:
            job = pickle.load(sys.stdin.buffer)
        except (EOFError, pickle.UnpicklingError):
            return
        send(Answer(job.tag, "begun"))
        error = ""
        try:
            answers_to(job, send)
        except Exception:
            error = traceback.format_exc()
        send(Answer(job.tag, "done", done=True, error=error))


if __name__ == "__main__":
    main()
