"""One open transaction, on either database."""

from collections.abc import Generator, Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import chain, count
from typing import Any, NamedTuple

from sqlalchemy import Connection, Table

_MAX_IN_LIST = 500
_COPY_FROM = 20  # rows; below this, PostgreSQL's COPY costs more than it saves
_ROWS_A_STATEMENT = 32
_cursor_names = count()


class Head(NamedTuple):
    """The end of the ledger."""

    format_version: int
    position: int
    recorded: str
    frontier: bytes
    """The roots of the Merkle tree's complete subtrees, largest first."""
    rules_position: int
    """The position of the latest methodology version or factor table."""
    edition: str
    """Changes when the projections are rebuilt, so that other processes drop what they hold in memory."""

    @property
    def day(self) -> str:
        return self.recorded[:10]


@lru_cache(maxsize=512)
def _for_psycopg(sql: str) -> str:
    return sql.replace("%", "%%").replace("?", "%s")


@cache
def _columns(table: Table) -> str:
    return ", ".join(f'"{column.name}"' for column in table.columns)


@cache
def _insert(table: Table, rows: int) -> str:
    marks = f"({','.join('?' * len(table.columns))})"
    return f"INSERT INTO {table.name} ({_columns(table)}) VALUES {','.join([marks] * rows)}"


class Transaction:
    """`connection` takes SQLAlchemy Core statements. The methods send SQL with `?` marks straight to the driver,
    which is several times faster a row.
    """

    head: Head

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.is_sqlite = connection.dialect.name == "sqlite"
        self.driver: Any = connection.connection.driver_connection
        self.has_written = False
        """Nothing read after this is set may be cached: the transaction could still roll back."""

    def execute(self, sql: str, *values: object) -> Any:
        return self.driver.execute(sql if self.is_sqlite else _for_psycopg(sql), values)

    def rows(self, sql: str, *values: object) -> list[Any]:
        return self.execute(sql, *values).fetchall()  # type: ignore[no-any-return]

    def value(self, sql: str, *values: object) -> Any:
        rows = self.rows(sql, *values)
        return rows[0][0] if rows else None

    def rows_in(self, sql: str, names: Sequence[object], *values: object) -> list[Any]:
        """`{}` in the SQL stands for the list of `names`, and comes before any `?`."""
        rows = []
        for start in range(0, len(names), _MAX_IN_LIST):
            some = names[start : start + _MAX_IN_LIST]
            rows += self.rows(sql.format(",".join("?" * len(some))), *some, *values)
        return rows

    def batches(self, sql: str, *values: object, size: int = 2000) -> Iterator[list[Any]]:
        """A long result in bounded memory."""
        if self.is_sqlite:
            cursor = self.driver.execute(sql, values)
        else:
            cursor = self.driver.cursor(f"long_{next(_cursor_names)}", binary=True)
            cursor.execute(_for_psycopg(sql), values)
        try:
            while rows := cursor.fetchmany(size):
                yield rows
        finally:
            cursor.close()

    def stream(self, sql: str, *values: object) -> Generator[Any, None, None]:
        for rows in self.batches(sql, *values):
            yield from rows

    def execute_many(self, sql: str, rows: Iterable[Sequence[object]]) -> None:
        self.driver.cursor().executemany(sql if self.is_sqlite else _for_psycopg(sql), rows)

    def insert(self, table: Table, rows: Sequence[Sequence[object]]) -> None:
        """Rows give every column, in the table's order."""
        if not rows:
            return
        if self.is_sqlite or len(rows) < _COPY_FROM:
            # Many rows to a statement halve SQLite's work.
            whole = len(rows) - len(rows) % _ROWS_A_STATEMENT
            for start in range(0, whole, _ROWS_A_STATEMENT):
                values = list(chain.from_iterable(rows[start : start + _ROWS_A_STATEMENT]))
                self.driver.execute(_insert(table, _ROWS_A_STATEMENT), values)
            self.execute_many(_insert(table, 1), rows[whole:])
            return
        with self.driver.cursor().copy(f"COPY {table.name} ({_columns(table)}) FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)

    def move_head(self, head: Head) -> None:
        self.has_written, self.head = True, head
        self.execute(
            "UPDATE head SET position = ?, recorded = ?, frontier = ?, rules_position = ?, edition = ?", *head[1:]
        )
