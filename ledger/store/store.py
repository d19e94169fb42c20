"""Opens transactions on a ledger's database, and checks its format."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from threading import local

from sqlalchemy.exc import DBAPIError
from sqlalchemy.exc import TimeoutError as PoolTimeout

from bondledger.domain.errors import NoLedger, StorageError
from bondledger.ledger.store.engines import Postgres, Sqlite, locate
from bondledger.ledger.store.migrate import migrate
from bondledger.ledger.store.schema import FORMAT_VERSION
from bondledger.ledger.store.transaction import Head, Transaction


@contextmanager
def storage_errors(database: Sqlite | Postgres) -> Iterator[None]:
    """Whatever the driver raises becomes a StorageError that names the database."""
    try:
        yield
    except (DBAPIError, database.driver.Error) as error:
        cause = getattr(error, "orig", None) or error
        if database.is_busy(cause):
            raise StorageError(f"{database.name} is busy with another write; try again later") from error
        raise StorageError(f"cannot use {database.name}: {' '.join(str(cause).split())}") from error
    except PoolTimeout as error:
        raise StorageError(f"{database.name} has too many users at once; try again later") from error


class Store:
    """A transaction opened inside a write, on the same thread, joins that write."""

    def __init__(self, db: str | os.PathLike[str], replica: str | None = None, lock_timeout: float = 600) -> None:
        self.primary = locate(db)
        self.replica = locate(replica) if replica else None
        self.name = self.primary.name
        self._lock_timeout = lock_timeout
        self._thread = local()
        self._is_current = False

    def exists(self) -> bool:
        """Whether there is a ledger here. One in an older format is upgraded."""
        if self._is_current or getattr(self._thread, "write", None):
            return True
        if not self.primary.may_exist():
            return False
        with self._transaction(self.primary) as tx:
            self.primary.begin_read(tx)
            version = self._format(tx)
        if version is None:
            return False
        if version < FORMAT_VERSION:
            with self.write(create=True):
                pass
        self._is_current = True
        return True

    @contextmanager
    def read(self, *, primary: bool = False) -> Iterator[Transaction]:
        """A snapshot. It comes from the replica, if there is one, unless `primary` is set."""
        if joined := getattr(self._thread, "write", None):
            yield joined
            return
        self._must_exist()
        database = self.primary if primary else self.replica or self.primary
        with self._transaction(database) as tx:
            database.begin_read(tx)
            tx.head = self._head(tx)
            yield tx

    @contextmanager
    def write(self, *, create: bool = False) -> Iterator[Transaction]:
        """The one write under way. It is durable when the block ends, and undone if the block raises."""
        if joined := getattr(self._thread, "write", None):
            with self._savepoint(joined):
                yield joined
            return
        if not create:
            self._must_exist()
        unsure = not self._is_current
        if unsure:
            self.primary.make_room()
        with self._transaction(self.primary) as tx:
            self.primary.begin_write(tx, self._lock_timeout, new=unsure)
            if unsure and self._format(tx) != FORMAT_VERSION:
                migrate(tx.connection)
                tx.move_head(self._head(tx)._replace(edition=secrets.token_hex(8)))
            tx.head = self._head(tx)
            self._thread.write = tx
            try:
                yield tx
            finally:
                self._thread.write = None
        self._is_current = True

    def close(self) -> None:
        for database in filter(None, (self.primary, self.replica)):
            database.engine.dispose()

    @contextmanager
    def _savepoint(self, tx: Transaction) -> Iterator[None]:
        head = tx.head
        tx.execute("SAVEPOINT part")
        try:
            yield
        except self.primary.driver.Error:
            raise  # The whole transaction is lost.
        except BaseException:
            tx.execute("ROLLBACK TO part")
            tx.execute("RELEASE part")
            tx.head = head
            raise
        tx.execute("RELEASE part")

    @contextmanager
    def _transaction(self, database: Sqlite | Postgres) -> Iterator[Transaction]:
        with storage_errors(database), database.engine.begin() as connection:
            yield Transaction(connection)

    def _must_exist(self) -> None:
        if not self.exists():
            raise NoLedger(f"there is no ledger at {self.name}; the first import creates one")

    def _format(self, tx: Transaction) -> int | None:
        tables = self.primary.tables(tx)
        if {"head", "events"} <= tables:
            return self._readable(tx.value("SELECT format_version FROM head"))
        if tables:
            raise StorageError(f"{self.name} holds other tables, and no ledger; give a ledger a database of its own")
        return None

    def _head(self, tx: Transaction) -> Head:
        rows = tx.rows("SELECT * FROM head")
        self._readable(rows[0][0] if len(rows) == 1 else None)
        return Head._make(rows[0])

    def _readable(self, version: object) -> int:
        if not isinstance(version, int):
            raise StorageError(f"{self.name} is damaged: its head is missing")
        if version > FORMAT_VERSION:
            raise StorageError(
                f"{self.name} has format {version}, and this release reads up to {FORMAT_VERSION}; upgrade bondledger"
            )
        return version
