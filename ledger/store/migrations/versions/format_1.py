"""Format 1."""

from alembic import op

import bondledger.ledger.service.tables  # noqa: F401
from bondledger.ledger.store.schema import metadata

revision = "1"
down_revision = None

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
    metadata.create_all(op.get_bind(), checkfirst=False)
    op.execute("INSERT INTO head VALUES (1, 0, '', '', 0, '')")
    for guard in SQLITE_GUARDS if op.get_bind().dialect.name == "sqlite" else POSTGRESQL_GUARDS:
        op.execute(guard)
