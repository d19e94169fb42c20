"""Checks that the database still refuses to change or delete an event."""

from bondledger.ledger.store.migrations.versions.format_1 import POSTGRESQL_GUARDS, SQLITE_GUARDS
from bondledger.ledger.store.transaction import Transaction

# Type 58 is BEFORE (2), DELETE (8), UPDATE (16) and TRUNCATE (32), for each statement.
_WORKING_IN_POSTGRESQL = """
    SELECT t.tgname, p.prosrc FROM pg_trigger t JOIN pg_proc p ON p.oid = t.tgfoid
    WHERE t.tgrelid = CAST('events' AS regclass) AND t.tgenabled IN ('O', 'A') AND t.tgtype = 58
    AND t.tgqual IS NULL AND CAST(t.tgattr AS text) = ''
"""


def guard_warnings(tx: Transaction) -> list[str]:
    """Not a fault: the events can be sound without their guards, and must then still be copied."""
    if not (lost := _lost_guards(tx)):
        return []
    return [
        f"the database no longer protects its events: triggers are missing, disabled or altered ({', '.join(lost)});"
        " verify against an earlier checkpoint, then back up and restore to put them back"
    ]


def _lost_guards(tx: Transaction) -> list[str]:
    """By definition, since a trigger of the right name may do nothing."""
    if tx.is_sqlite:
        found = [sql.split() for (sql,) in tx.rows("SELECT sql FROM sqlite_master WHERE type = 'trigger'")]
        return [_name(guard) for guard in SQLITE_GUARDS if guard.split() not in found]
    function, trigger = POSTGRESQL_GUARDS
    wanted = (_name(trigger), function.split("$$")[1])
    return [] if wanted in map(tuple, tx.rows(_WORKING_IN_POSTGRESQL)) else [_name(trigger)]


def _name(trigger: str) -> str:
    return trigger.split()[2]
