"""Transactions on SQLite or PostgreSQL, with one writer at a time on both."""

import secrets
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from sqlalchemy.exc import ArgumentError, DatabaseError, DBAPIError, OperationalError

from app.store.errors import DiskFull, StoreError
from app.store.tables import STORE_FORMAT, facts
from solver.errors import InputError

_WRITE_LOCK = 0x6B65656C
_POSTGRES_DISK_FULL = "53100"


class Database:
    def __init__(self, url: str | Path) -> None:
        """Open a SQLite file or a database URL, and bring it up to the present format."""
        self._engine = _make_engine(url)
        self.sqlite = self._engine.dialect.name == "sqlite"
        # SQLite makes a waiting writer poll; within one process, a lock is faster.
        self._writing = threading.Lock()
        try:
            self._upgrade()
        except BaseException:
            self.close()
            raise

    @contextmanager
    def read(self) -> Iterator[sa.Connection]:
        """One consistent view, which waits for no writer."""
        with _database_errors(), self._engine.connect() as db:
            db.exec_driver_sql(
                "BEGIN" if self.sqlite else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"
            )
            yield db

    @contextmanager
    def write(self) -> Iterator[sa.Connection]:
        """One atomic transaction, which is on disk when the block ends."""
        with self._writing, _database_errors(), self._engine.begin() as db:
            db.exec_driver_sql(
                "BEGIN IMMEDIATE" if self.sqlite else f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})"
            )
            yield db

    def secret(self, name: str) -> str:
        """A random value, made on first use and the same for every process after that."""
        with self.write() as db:
            value = db.scalar(sa.select(facts.c.value).where(facts.c.name == name))
            if value is None:
                value = secrets.token_hex(32)
                db.execute(facts.insert().values(name=name, value=value))
        return value

    def close(self) -> None:
        self._engine.dispose()

    def _upgrade(self) -> None:
        with self.write() as db:
            found = None
            if sa.inspect(db).has_table("alembic_version"):
                found = db.scalar(sa.text("SELECT version_num FROM alembic_version"))
            if found == STORE_FORMAT:
                return
            if found is not None and not (found.isdigit() and int(found) < int(STORE_FORMAT)):
                raise StoreError(
                    f"This store has format {found}, and this Keelwatt reads up to "
                    f"{STORE_FORMAT}. Upgrade Keelwatt to open it."
                )
            from alembic import command, config

            setup = config.Config(attributes={"connection": db})
            scripts = Path(__file__).parent / "migrations"
            setup.set_main_option("script_location", str(scripts).replace("%", "%%"))
            command.upgrade(setup, "head")


def _make_engine(where: str | Path) -> sa.Engine:
    try:
        url = (
            sa.URL.create("sqlite", database=str(where))
            if isinstance(where, Path)
            else sa.make_url(where)
        )
    except (ArgumentError, ValueError):
        url = sa.URL.create("unreadable")
    if url.get_backend_name() == "sqlite" and url.database:
        engine = sa.create_engine(
            url, connect_args={"timeout": 30, "isolation_level": None}, max_overflow=-1
        )
        sa.event.listen(engine, "connect", _prepare_sqlite)
        return engine
    if url.get_backend_name() not in ("postgres", "postgresql"):
        raise InputError(
            "KEELWATT_DATABASE_URL should look like postgresql://user:password@host/database. "
            "Leave it out to use SQLite in the data folder."
        )
    try:
        return sa.create_engine(
            url.set(drivername="postgresql+psycopg"),
            pool_pre_ping=True,
            max_overflow=20,
            connect_args={"connect_timeout": 5},
        )
    except ImportError:
        raise InputError(
            "PostgreSQL needs its driver. Install Keelwatt with the `cluster` extra."
        ) from None


def _prepare_sqlite(connection: Any, _record: object) -> None:
    for pragma in ("journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON"):
        connection.execute(f"PRAGMA {pragma}")


@contextmanager
def _database_errors() -> Iterator[None]:
    try:
        yield
    except DBAPIError as error:
        if (
            getattr(error.orig, "sqlite_errorname", "") == "SQLITE_FULL"
            or getattr(error.orig, "sqlstate", "") == _POSTGRES_DISK_FULL
        ):
            raise DiskFull from error
        # A bare DatabaseError is a damaged file; its other subclasses are faults in our queries.
        if not isinstance(error, OperationalError) and type(error) is not DatabaseError:
            raise
        cause = str(error.orig).partition("\n")[0]
        raise StoreError(
            f"The database cannot be used ({cause}), so nothing was changed. "
            "Check that it is running and has disk space, then try again."
        ) from error
