"""Format 1. It repeats the schema on purpose: the schema will change, and this file never does."""

import sqlalchemy as sa
from alembic import op

revision = "1"
down_revision = None

NUMBER = sa.BigInteger().with_variant(sa.Integer, "sqlite")
TEXT = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
REFUSAL = "events are never changed or deleted"

SQLITE_GUARDS = [
    f"CREATE TRIGGER events_no_update BEFORE UPDATE ON events BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END",
    f"CREATE TRIGGER events_no_delete BEFORE DELETE ON events BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END",
    # INSERT OR REPLACE deletes without firing delete triggers.
    f"""CREATE TRIGGER events_no_replace BEFORE INSERT ON events
        WHEN EXISTS (SELECT 1 FROM events WHERE position = NEW.position)
        OR EXISTS (SELECT 1 FROM events WHERE stream = NEW.stream AND version = NEW.version)
        BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END""",
]
POSTGRESQL_GUARDS = [
    f"CREATE FUNCTION refuse_change() RETURNS trigger AS $$ BEGIN RAISE '{REFUSAL}'; END $$ LANGUAGE plpgsql",
    """CREATE TRIGGER events_no_change BEFORE UPDATE OR DELETE OR TRUNCATE ON events
        FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()""",
]


def upgrade() -> None:
    _create_tables()
    op.execute("INSERT INTO head VALUES (1, 0, '', '', 0, '')")
    for guard in SQLITE_GUARDS if op.get_bind().dialect.name == "sqlite" else POSTGRESQL_GUARDS:
        op.execute(guard)


def _create_tables() -> None:
    op.create_table(
        "head",
        sa.Column("format_version", sa.Integer, nullable=False),
        sa.Column("position", NUMBER, nullable=False),
        sa.Column("recorded", TEXT, nullable=False),
        sa.Column("frontier", sa.LargeBinary, nullable=False),
        sa.Column("rules_position", NUMBER, nullable=False),
        sa.Column("edition", TEXT, nullable=False),
    )
    op.create_table(
        "events",
        sa.Column("position", NUMBER, primary_key=True, autoincrement=False),
        sa.Column("stream", TEXT, nullable=False),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("topic", TEXT, nullable=False),
        sa.Column("state", sa.LargeBinary, nullable=False),
        sa.Column("leaf", sa.LargeBinary, nullable=False),
    )
    op.create_index("events_by_stream", "events", ["stream", "version"], unique=True)
    op.create_table(
        "tree",
        sa.Column("level", sa.SmallInteger, primary_key=True, autoincrement=False),
        sa.Column("node", NUMBER, primary_key=True, autoincrement=False),
        sa.Column("hash", sa.LargeBinary, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "writes",
        sa.Column("position", NUMBER, primary_key=True, autoincrement=False),
        sa.Column("recorded", TEXT, nullable=False),
    )
    op.create_table(
        "methodologies",
        sa.Column("position", NUMBER, primary_key=True, autoincrement=False),
        sa.Column("announced", TEXT, nullable=False),
        sa.Column("effective", TEXT, nullable=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "factor_tables",
        sa.Column("position", NUMBER, primary_key=True, autoincrement=False),
        sa.Column("kind", TEXT, nullable=False),
        sa.Column("source", TEXT, nullable=False),
        sa.Column("effective", TEXT),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "identifiers",
        sa.Column("bond", TEXT, primary_key=True, autoincrement=False),
        sa.Column("identifier", TEXT, primary_key=True, autoincrement=False),
        sa.Column("known_from", NUMBER, primary_key=True, autoincrement=False),
        sa.Column("known_to", NUMBER, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_index("identifiers_by_name", "identifiers", ["identifier"])
    op.create_table(
        "facts",
        sa.Column("bond", TEXT, primary_key=True, autoincrement=False),
        sa.Column("position", NUMBER, primary_key=True, autoincrement=False),
        sa.Column("day", TEXT, nullable=False),
        sa.Column("body", sa.LargeBinary, nullable=False),
        sa.Column("known_from", NUMBER, primary_key=True, autoincrement=False),
        sa.Column("known_to", NUMBER, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "periods",
        sa.Column("bond", TEXT, primary_key=True, autoincrement=False),
        sa.Column("event", NUMBER, primary_key=True, autoincrement=False),
        sa.Column("scheme", TEXT, nullable=False),
        sa.Column("valid_from", TEXT, nullable=False),
        sa.Column("valid_to", TEXT, nullable=False),
        sa.Column("list_name", TEXT, nullable=False),
        sa.Column("tier", TEXT),
        sa.Column("reasons", TEXT, nullable=False),
        sa.Column("methodology", TEXT, nullable=False),
        sa.Column("deadline", TEXT),
        sa.Column("announced", TEXT),
        sa.Column("withdrawn", TEXT),
        sa.Column("known_from", NUMBER, primary_key=True, autoincrement=False),
        sa.Column("known_to", NUMBER, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "list_rows",
        sa.Column("bond", TEXT, primary_key=True, autoincrement=False),
        sa.Column("scheme", TEXT, primary_key=True, autoincrement=False),
        sa.Column("valid_from", TEXT, primary_key=True, autoincrement=False),
        sa.Column("valid_to", TEXT, nullable=False),
        sa.Column("list_name", TEXT, nullable=False),
        sa.Column("outstanding_from", TEXT, nullable=False),
        sa.Column("outstanding_to", TEXT, nullable=False),
        sa.Column("body", sa.LargeBinary, nullable=False),
        sa.Column("known_from", NUMBER, primary_key=True, autoincrement=False),
        sa.Column("known_to", NUMBER, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "announcements",
        sa.Column("bond", TEXT, primary_key=True, autoincrement=False),
        sa.Column("audience", TEXT, primary_key=True, autoincrement=False),
        sa.Column("cursor", TEXT, primary_key=True, autoincrement=False),
        sa.Column("id", TEXT, nullable=False),
        sa.Column("due", TEXT, nullable=False),
        sa.Column("body", sa.LargeBinary, nullable=False),
        sa.Column("holds", sa.SmallInteger, nullable=False),
        sa.Column("known_from", NUMBER, primary_key=True, autoincrement=False),
        sa.Column("known_to", NUMBER, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_index("announcements_in_order", "announcements", ["audience", "cursor"])
    op.create_table(
        "api_keys",
        sa.Column("id", TEXT, primary_key=True, autoincrement=False),
        sa.Column("name", TEXT, nullable=False),
        sa.Column("role", TEXT, nullable=False),
        sa.Column("digest", TEXT, nullable=False),
        sa.Column("created", TEXT, nullable=False),
        sa.Column("revoked", TEXT),
    )
    op.create_index("api_keys_by_digest", "api_keys", ["digest"], unique=True)
    op.create_table(
        "sessions",
        sa.Column("digest", TEXT, primary_key=True, autoincrement=False),
        sa.Column("key_id", TEXT, nullable=False),
        sa.Column("expires", TEXT, nullable=False),
    )
    op.create_table(
        "idempotent_writes",
        sa.Column("key_id", TEXT, primary_key=True, autoincrement=False),
        sa.Column("name", TEXT, primary_key=True, autoincrement=False),
        sa.Column("fingerprint", TEXT, nullable=False),
        sa.Column("created", TEXT, nullable=False),
        sa.Column("result", sa.LargeBinary, nullable=False),
    )
    op.create_index("idempotent_writes_by_age", "idempotent_writes", ["created"])
    op.create_table(
        "subscriptions",
        sa.Column("id", TEXT, primary_key=True, autoincrement=False),
        sa.Column("key_id", TEXT, nullable=False),
        sa.Column("url", TEXT, nullable=False),
        sa.Column("audience", TEXT, nullable=False),
        sa.Column("filters", TEXT, nullable=False),
        sa.Column("created", TEXT, nullable=False),
        sa.Column("secret", TEXT, nullable=False),
        sa.Column("old_secret", TEXT),
        sa.Column("old_secret_until", TEXT),
        sa.Column("disabled", TEXT),
        sa.Column("cursor", TEXT, nullable=False),
        sa.Column("failures", sa.Integer, nullable=False),
        sa.Column("next_attempt", TEXT),
        sa.Column("revision", NUMBER, nullable=False),
    )
    op.create_table(
        "deliveries",
        sa.Column("subscription", TEXT, primary_key=True, autoincrement=False),
        sa.Column("number", NUMBER, primary_key=True, autoincrement=False),
        sa.Column("entry", TEXT, nullable=False),
        sa.Column("cursor", TEXT, nullable=False),
        sa.Column("attempted", TEXT, nullable=False),
        sa.Column("status", sa.Integer),
        sa.Column("error", TEXT),
        sa.Column("milliseconds", sa.Integer, nullable=False),
    )
