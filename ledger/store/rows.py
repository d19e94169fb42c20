"""Reads and writes the rows of projections."""

from collections import defaultdict
from collections.abc import Sequence

from bondledger.ledger.store import schema
from bondledger.ledger.store.transaction import Transaction
from bondledger.projections.projector import Changes, StoredRows
from bondledger.projections.tables import ROW_TYPES, STILL_KNOWN, BondRows, no_rows

_TABLES = [schema.metadata.tables[name] for name in BondRows._fields]
_KEYS = [[column.name for column in table.primary_key][:-1] for table in _TABLES]
_STANDING = [
    f"SELECT {', '.join(row._fields)} FROM {table.name} WHERE bond IN ({{}}) AND known_to = {STILL_KNOWN}"
    + (" AND holds = 1" if table is schema.announcements else "")
    for table, row in zip(_TABLES, ROW_TYPES, strict=True)
]


def standing_rows(tx: Transaction, bonds: Sequence[str]) -> dict[str, BondRows]:
    rows: dict[str, BondRows] = defaultdict(no_rows)
    for at, (sql, row_type) in enumerate(zip(_STANDING, ROW_TYPES, strict=True)):
        for row in tx.rows_in(sql, bonds):
            rows[row[0]][at].append(row_type._make(row))
    return rows


def save_changes(tx: Transaction, changes: Sequence[Changes], position: int) -> None:
    """Apply the changes of the write that starts at `position`."""
    known = (position, STILL_KNOWN)
    for at, (table, keys) in enumerate(zip(_TABLES, _KEYS, strict=True)):
        if ended := [[position, *(getattr(row, k) for k in keys)] for change in changes for row in change.ended[at]]:
            match = " AND ".join(f"{name} = ?" for name in keys)
            tx.execute_many(f"UPDATE {table.name} SET known_to = ? WHERE {match} AND known_to = {STILL_KNOWN}", ended)
        tx.insert(table, [row + known for change in changes for row in change.added[at]])
    if corrected := [row[:3] for change in changes for row in change.corrected]:
        tx.execute_many("UPDATE announcements SET holds = 0 WHERE bond = ? AND audience = ? AND cursor = ?", corrected)


def insert_rows(tx: Transaction, rows: StoredRows) -> None:
    for name, table_rows in rows.items():
        tx.insert(schema.metadata.tables[name], table_rows)
