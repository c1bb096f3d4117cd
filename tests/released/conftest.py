import pytest

from app.server import create_server
from tests.app.support import make_settings
from tests.released.files import PASSWORD, unzipped


@pytest.fixture
def old_results(tmp_path):
    """A result folder for each study, and the study files in `studies/`."""
    return unzipped("results.zip", tmp_path / "old")


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    """Today's server on the release's data folder. It starts the queued jobs at once."""
    data = unzipped("data.zip", tmp_path_factory.mktemp("data"))
    server = create_server(make_settings(data, password=PASSWORD, parallel_runs=1))
    yield server
    server.extensions["keelwatt"].close()
