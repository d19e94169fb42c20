"""The event store: appends events at gapless positions, and hashes them, in the caller's transaction."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple
from uuid import UUID

from eventsourcing.persistence import AggregateRecorder, IntegrityError, StoredEvent

from bondledger.domain.events import Event
from bondledger.ledger.store import schema
from bondledger.ledger.store.mapper import decode
from bondledger.ledger.store.transaction import Transaction
from bondledger.ledger.store.tree import Frontier, leaf_bytes, leaf_hash

_SELECT = "SELECT stream, version, topic, state, position FROM events"


class Stream(NamedTuple):
    name: str
    events: list[Event]
    positions: list[int]


class Recorder(AggregateRecorder):
    def __init__(self, tx: Transaction) -> None:
        self._tx = tx

    def insert_events(self, stored_events: Sequence[StoredEvent], **kwargs: Any) -> range:
        """Gives the events' positions. The caller saves the transaction's head before it commits."""
        tx, head = self._tx, self._tx.head
        frontier = Frontier(head.position, head.frontier)
        rows = []
        for position, event in enumerate(stored_events, head.position + 1):
            row = (position, str(event.originator_id), event.originator_version, event.topic, event.state)
            leaf = leaf_hash(leaf_bytes(*row))
            frontier.append(leaf)
            rows.append((*row, leaf))
        tx.has_written = True
        try:
            tx.insert(schema.events, rows)
        except tx.connection.dialect.loaded_dbapi.IntegrityError as error:
            raise IntegrityError(str(error)) from error
        tx.insert(schema.tree, frontier.new_nodes)
        tx.head = head._replace(position=frontier.size, frontier=frontier.packed())
        return range(head.position + 1, frontier.size + 1)

    def select_events(
        self,
        originator_id: UUID | str,
        *,
        gt: int | None = None,
        lte: int | None = None,
        desc: bool = False,
        limit: int | None = None,
    ) -> list[StoredEvent]:
        most = 2**31 - 1
        rows = self._tx.rows(
            f"{_SELECT} WHERE stream = ? AND version > ? AND version <= ? ORDER BY version{' DESC' * desc} LIMIT ?",
            *(str(originator_id), -1 if gt is None else gt, most if lte is None else lte),
            most if limit is None else limit,
        )
        return [StoredEvent(originator_id, *row[1:4]) for row in rows]

    def streams(self, names: Sequence[str]) -> Iterator[Stream]:
        """Those of the streams that have events."""
        return _grouped(iter(self._tx.rows_in(_SELECT + " WHERE stream IN ({}) ORDER BY stream, version", names)))

    def all_streams(self) -> Iterator[Stream]:
        """In the order of their names, one in memory at a time."""
        return _grouped(self._tx.stream(f"{_SELECT} ORDER BY stream, version"))

    def event_at(self, position: int) -> Event | None:
        rows = self._tx.rows(f"{_SELECT} WHERE position = ?", position)
        return decode(*rows[0][:4]) if rows else None


def _grouped(rows: Iterator[Any]) -> Iterator[Stream]:
    for name, own in groupby(rows, itemgetter(0)):
        stream = Stream(name, [], [])
        for _, version, topic, state, position in own:
            stream.events.append(decode(name, version, topic, state))
            stream.positions.append(position)
        yield stream
