from contextlib import ExitStack

import pytest

from app.jobs import processes
from app.server import create_bare_server, create_server
from app.services import Services
from app.store.disk import new_id
from app.store.studies import Store
from tests.app.servers import postgres_server
from tests.app.support import SCRIPTED, make_settings


@pytest.fixture(scope="session")
def postgres():
    with postgres_server() as url:
        yield url


@pytest.fixture
def postgres_url(postgres):
    """An empty database."""
    import psycopg

    name = f"test_{new_id()}"
    with psycopg.connect(f"{postgres}/postgres", autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
    return f"{postgres}/{name}"


@pytest.fixture(params=["sqlite", "postgresql"])
def either_database(request, tmp_path):
    """Settings for each kind of database in turn."""
    url = request.getfixturevalue("postgres_url") if request.param == "postgresql" else ""
    return make_settings(tmp_path / "data", database_url=url)


@pytest.fixture
def open_store(tmp_path):
    with ExitStack() as stack:

        def open_(settings=None):
            store = Store(settings or make_settings(tmp_path / "data"))
            stack.callback(store.database.close)
            return store

        yield open_


@pytest.fixture
def start_services(tmp_path, monkeypatch):
    """Services that solve with the scripted solver, unless `real`."""
    with ExitStack() as stack:

        def start(real=False, idle=False, **fields):
            if not real:
                monkeypatch.setattr(processes, "SOLVING_MODULE", SCRIPTED)
            services = Services(make_settings(tmp_path / "data", **fields))
            stack.callback(services.close)
            if not idle:
                services.start()
            return services

        yield start


@pytest.fixture
def make_server(tmp_path):
    """A Flask server that solves nothing, and has no pages unless `dashboard`."""
    with ExitStack() as stack:

        def make(dashboard=False, **fields):
            create = create_server if dashboard else create_bare_server
            server = create(make_settings(tmp_path / "data", **fields))
            stack.callback(server.extensions["keelwatt"].close)
            return server

        yield make
