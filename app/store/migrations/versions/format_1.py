"""The first format."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "1"
down_revision = None


def _required(name: str, kind: Any, *more: Any, index: bool = False) -> sa.Column[Any]:
    return sa.Column(name, kind, *more, nullable=False, index=index)


def upgrade() -> None:
    op.create_table(
        "studies",
        sa.Column("id", sa.Text, primary_key=True),
        _required("draft", sa.JSON),
        _required("revision", sa.Integer),
        _required("editor", sa.Text),
        _required("editor_since", sa.Integer),
        _required("created_at", sa.Double),
        _required("updated_at", sa.Double),
        _required("updated_by", sa.Text),
        sa.Column("deleted_at", sa.Double),
        _required("listed", sa.Boolean),
        sa.Column("example", sa.Text),
    )
    op.create_table(
        "files",
        sa.Column(
            "study_id", sa.Text, sa.ForeignKey("studies.id", ondelete="CASCADE"), primary_key=True
        ),
        sa.Column("name", sa.Text, primary_key=True),
        _required("size", sa.BigInteger),
        _required("sha256", sa.Text),
    )
    op.create_table(
        "jobs",
        sa.Column("id", sa.Text, primary_key=True),
        _required("kind", sa.Text),
        _required("key", sa.Text),
        _required("study_id", sa.Text),
        _required("draft", sa.JSON),
        _required("options", sa.JSON),
        _required("state", sa.Text, index=True),
        _required("stage", sa.Text),
        sa.Column("parent_id", sa.Text, index=True),
        _required("background", sa.Boolean),
        _required("owner", sa.Text),
        _required("turn", sa.Integer),
        _required("cancelling", sa.Boolean),
        sa.Column("runner", sa.Text),
        _required("beat", sa.Integer),
        _required("share", sa.Double),
        _required("text", sa.Text),
        sa.Column("result", sa.Text),
        _required("verdict", sa.JSON),
        _required("problems", sa.JSON),
        _required("created_at", sa.Double),
        sa.Column("started_at", sa.Double),
        sa.Column("ended_at", sa.Double),
    )
    op.create_table(
        "runs",
        sa.Column("id", sa.Text, primary_key=True),
        _required("study_id", sa.Text, sa.ForeignKey("studies.id", ondelete="CASCADE"), index=True),
        _required("job_id", sa.Text, sa.ForeignKey("jobs.id"), index=True),
        _required("number", sa.Integer),
        _required("draft", sa.JSON),
        sa.Column("source_run_id", sa.Text),
        _required("from_cache", sa.Boolean),
        _required("pinned", sa.Boolean),
        _required("created_at", sa.Double),
        _required("created_by", sa.Text),
    )
    op.create_table(
        "facts", sa.Column("name", sa.Text, primary_key=True), _required("value", sa.Text)
    )
