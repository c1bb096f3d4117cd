"""A solver that misbehaves on demand, for testing what watches it. The currency names the script.

Its progress text is its process id, then that of its child if it has one.
"""

import os
import subprocess
import sys
import time
from pathlib import Path

from app.store.disk import new_id
from solver.errors import InputError, Problem
from solver.progress import Cancelled


def warm_up(method, report):
    """It compiles for as long as the file in SCRIPTED_COMPILING exists."""
    flag = Path(os.environ.get("SCRIPTED_COMPILING", "no such file"))
    if flag.exists():
        report(["shared", method], 10)
    while flag.exists():
        time.sleep(0.02)


def keep(task, verdict):
    path = f"{task['id']}/{new_id()}"
    folder = Path(task["data"], "results", path)
    folder.mkdir(parents=True)
    (folder / "summary.json").write_text(verdict)
    return {"result": path, "verdict": verdict}


def solve(task, progress):
    script, data = task["draft"].get("currency"), Path(task["data"])
    if task["stage"] == "merge":
        done = sum(part is not None for part in task["finished_parts"])
        return keep(task, f"merged {done}")
    if script == "spread" and "part" not in task["options"]:
        return {"parts": ["quick", "hold", "hold"]}
    script = task["options"].get("part", script)
    pids = [os.getpid()]
    if script == "deaf":
        pids.append(subprocess.Popen([sys.executable, "-c", "import time; time.sleep(300)"]).pid)
    if script in ("deaf", "hold"):
        progress.interim("best so far")
    progress.step(0.5, " ".join(map(str, pids)))
    match script:
        case "bad":
            raise InputError(Problem("Too small.", ("gensets", 0, "rated_kw")))
        case "crash":
            raise ZeroDivisionError("/a/path/on/the/server")
        case "deaf":
            time.sleep(300)
        case "hog":
            held = b"x" * 300_000_000
            time.sleep(len(held))
        case "hold" | "wait" | "EUR":
            while not (data / "go").exists():
                if progress.cancelled():
                    if script != "hold":
                        raise Cancelled
                    return keep(task, "best when stopped") | {"ended": "cancelled"}
                time.sleep(0.02)
    return keep(task, "done")
