"""Verifies a whole ledger, in memory that does not grow with it."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from datetime import datetime

import orjson

from bondledger.domain.values import Json
from bondledger.ledger.audit.faults import Faults
from bondledger.ledger.audit.hashes import check_hashes
from bondledger.ledger.audit.notes import Checkpoint, to_base64
from bondledger.ledger.audit.replay import check_replay
from bondledger.ledger.progress import Progress
from bondledger.ledger.store.transaction import Transaction
from bondledger.projections.history import time_text


def verify_ledger(tx: Transaction, checkpoints: Sequence[Checkpoint], faults: Faults, progress: Progress) -> Json:
    root, bonds = check_hashes(tx, checkpoints, faults, progress), None
    if "events" not in faults.checks:  # A replay of damaged events would bury the cause under its effects.
        _check_writes(tx, faults)
        bonds = check_replay(tx, faults, progress)
    if tx.is_sqlite:  # Queries also go through indexes, which the checks above do not read.
        for (finding,) in tx.rows("PRAGMA integrity_check(5)"):
            if finding != "ok":
                faults.add("database", None, f"SQLite reports: {finding}")
    return faults.result() | {"position": tx.head.position, "root": to_base64(root), "bonds": bonds}


def _check_writes(tx: Transaction, faults: Faults) -> None:
    """These rows decide what `position` and `known_at` mean."""
    recorded, differs = "", False
    with closing(tx.stream("SELECT position, recorded FROM writes ORDER BY position")) as stored:
        for first, last, recorded in _writes(tx, faults):
            if not differs and (differs := next(stored, None) != (last, recorded)):
                faults.add("projections", first, "the row of writes for this write is wrong or missing")
        if not differs and (extra := next(stored, None)):
            faults.add("projections", extra[0], "a row of writes does not come from the events")
    if recorded != tx.head.recorded:
        faults.add("projections", tx.head.position, "the head does not give the time of the last write")


def _writes(tx: Transaction, faults: Faults) -> Iterator[tuple[int, int, str]]:
    """Each write's first and last position, and its time."""
    stamp, first, recorded, position = None, 0, "", 0
    with closing(tx.stream("SELECT position, state FROM events ORDER BY position")) as rows:
        for position, state in rows:
            try:
                fields = orjson.loads(state)
                if (own := (fields["write"], fields["timestamp"], fields["by"])) == stamp:
                    continue
                time = time_text(datetime.fromisoformat(own[1]))
            except (KeyError, TypeError, ValueError):
                continue  # The replay reports an event that cannot be read.
            if own[0] != position:
                faults.add("events", position, "this event does not belong to the write around it")
                continue
            if time < recorded:
                faults.add("events", position, f"this write is dated {time}, before the write that precedes it")
            if first:
                yield first, position - 1, recorded
            stamp, first, recorded = own, position, time
    if first:
        yield first, position, recorded
