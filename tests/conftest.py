import gc
import logging
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).parent.parent

# Two test processes already use both cores. Without this, idle threads spin in every process.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# As the command line does: the libraries make many objects and little garbage.
gc.set_threshold(50_000, 20, 100)

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=30,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


def pytest_collection_modifyitems(items):
    """The longest files run first, so that no worker is left alone with one at the end."""
    slow = {item.path for item in items if item.get_closest_marker("slow")}
    folders = [ROOT / "tests" / name for name in ("browser", "app")]
    items.sort(
        key=lambda item: [*map(item.path.is_relative_to, folders), item.path in slow], reverse=True
    )


@pytest.fixture(scope="session")
def examples():
    return ROOT / "examples"


@pytest.fixture(scope="session")
def real_data():
    """Logs that others recorded. They are not ours to distribute, so they lie outside."""
    folder = ROOT.parent / "shared" / "real-data"
    if not folder.is_dir():
        pytest.skip("the recorded logs are not beside this checkout")
    return folder


@pytest.fixture(autouse=True)
def _no_fault_is_only_logged(caplog):
    """The optimiser logs a rejected schedule, a false bound or a solver's failure, and goes on."""
    yield
    records = [record for when in ("setup", "call") for record in caplog.get_records(when)]
    faults = [r for r in records if r.name.startswith("solver") and r.levelno >= logging.WARNING]
    assert [record.getMessage() for record in faults] == []
