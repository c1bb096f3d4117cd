"""Runs have names, and a study can pin runs of other studies."""

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"


def upgrade() -> None:
    op.add_column("runs", sa.Column("name", sa.Text, nullable=False, server_default=""))
    op.add_column("studies", sa.Column("pinned_runs", sa.JSON, nullable=False, server_default="[]"))
