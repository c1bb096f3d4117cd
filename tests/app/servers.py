"""Real Redis and PostgreSQL on loopback, each in a temporary folder."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.app.support import free_port, until


def _missing(what):
    if os.environ.get("CI"):
        pytest.fail(f"CI must test against real servers, and {what} is not installed")
    pytest.skip(f"{what} is not installed")


def _need(module):
    try:
        return __import__(module)
    except ImportError:
        _missing(f"{module}, from the cluster extra,")


def _answers(connect, error):
    try:
        connect()
    except error:
        return False
    return True


@contextmanager
def redis_server(port=None):
    _need("celery")
    redis, port = _need("redis"), port or free_port()
    program = shutil.which("redis-server") or _missing("Redis")
    with tempfile.TemporaryDirectory() as folder:
        options = ["--bind", "127.0.0.1", "--port", str(port), "--save", "", "--dir", folder]
        process = subprocess.Popen([program, *options], stdout=subprocess.DEVNULL)
        try:
            with redis.Redis("127.0.0.1", port) as client:
                until(lambda: _answers(client.ping, redis.ConnectionError))
            yield f"redis://127.0.0.1:{port}/0"
        finally:
            process.kill()
            process.wait()


@contextmanager
def postgres_server():
    psycopg, port = _need("psycopg"), free_port()
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    initdb = Path(shutil.which("initdb") or (debian[-1] if debian else _missing("PostgreSQL")))
    with tempfile.TemporaryDirectory() as folder:
        who = {"cwd": folder, "stdout": subprocess.DEVNULL}
        # PostgreSQL refuses to run as root.
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            shutil.chown(folder, "nobody")
            who["user"] = "nobody"
        setup = ["-D", folder, "-U", "keelwatt", "-A", "trust", "-E", "UTF8", "--no-locale", "-N"]
        subprocess.run([initdb, *setup], check=True, **who)
        options = ["-D", folder, "-h", "127.0.0.1", "-p", str(port), "-k", "", "-F"]
        process = subprocess.Popen(
            [initdb.with_name("postgres"), *options], stderr=subprocess.DEVNULL, **who
        )
        url = f"postgresql://keelwatt@127.0.0.1:{port}"
        try:
            until(
                lambda: _answers(lambda: psycopg.connect(f"{url}/postgres").close(), psycopg.Error)
            )
            yield url
        finally:
            process.send_signal(3)
            process.wait()
