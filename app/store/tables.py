"""The tables as they are now. A change here needs a file in migrations/versions."""

from typing import Any

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKey,
    Integer,
    MetaData,
    Table,
    Text,
)

# The newest migration. Knowing it saves importing Alembic at every start.
STORE_FORMAT = "2"

metadata = MetaData()


def _required(name: str, kind: Any, default: Any = None, **more: Any) -> Column[Any]:
    return Column(name, kind, nullable=False, default=default, **more)


studies = Table(
    "studies",
    metadata,
    Column("id", Text, primary_key=True),
    _required("draft", JSON),
    _required("revision", Integer, 1),
    # The browser tab that saved last, and the revision from which only it has saved.
    _required("editor", Text, ""),
    _required("editor_since", Integer, 1),
    _required("created_at", Double),
    _required("updated_at", Double),
    _required("updated_by", Text, ""),
    Column("deleted_at", Double),
    _required("listed", Boolean),
    Column("example", Text),
    # The ids of runs of other studies that Compare shows. Such a run may have been deleted since.
    _required("pinned_runs", JSON, list, server_default="[]"),
)

files = Table(
    "files",
    metadata,
    Column("study_id", Text, ForeignKey("studies.id", ondelete="CASCADE"), primary_key=True),
    Column("name", Text, primary_key=True),
    _required("size", BigInteger),
    _required("sha256", Text),
)

# A job is one computation. Runs with identical inputs share one.
jobs = Table(
    "jobs",
    metadata,
    Column("id", Text, primary_key=True),
    _required("kind", Text),
    _required("key", Text, ""),
    # Whose folder holds the load files.
    _required("study_id", Text),
    _required("draft", JSON),
    _required("options", JSON, dict),
    _required("state", Text, index=True),
    # "parts" while other jobs do the work of this one, then "merge".
    _required("stage", Text, ""),
    Column("parent_id", Text, index=True),
    _required("background", Boolean, False),
    _required("owner", Text, ""),
    _required("turn", Integer, 0),
    _required("cancelling", Boolean, False),
    # The runner that has the job, and its heartbeat counter.
    Column("runner", Text),
    _required("beat", Integer, 0),
    _required("share", Double, 0.0),
    _required("text", Text, ""),
    # The newest result, as a path from the results folder.
    Column("result", Text),
    _required("verdict", JSON, ""),
    _required("problems", JSON, list),
    _required("created_at", Double),
    Column("started_at", Double),
    Column("ended_at", Double),
)

runs = Table(
    "runs",
    metadata,
    Column("id", Text, primary_key=True),
    Column(
        "study_id", Text, ForeignKey("studies.id", ondelete="CASCADE"), nullable=False, index=True
    ),
    Column("job_id", Text, ForeignKey("jobs.id"), nullable=False, index=True),
    _required("number", Integer),
    _required("draft", JSON),
    Column("source_run_id", Text),
    _required("from_cache", Boolean, False),
    _required("pinned", Boolean, False),
    _required("created_at", Double),
    _required("created_by", Text, ""),
    _required("name", Text, "", server_default=""),
)

# Made once for each store: its identity, and the key that signs logins.
facts = Table("facts", metadata, Column("name", Text, primary_key=True), _required("value", Text))
