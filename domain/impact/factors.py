"""The factor tables in force on one day."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from bondledger.domain.values import Day, Json

Rows: TypeAlias = dict[tuple[str, ...], Json]


class FactorTable(NamedTuple):
    """A table as the ledger stores it.

    The content of a method is the method. That of any other table is `{key, rows, replace}`, where `key` names
    the columns that tell rows apart.
    """

    kind: str
    source: str
    effective: Day | None
    content: Json


class MissingFactor(Exception):
    """A figure cannot be worked out; the message says what is lacking."""


def name_key(name: str) -> str:
    """Names of issuers and industries match whatever their case and spacing."""
    return " ".join(name.casefold().split())


def row_key(row: Json, columns: Iterable[str]) -> tuple[str, ...]:
    return tuple(str(row.get(column, "")) for column in columns)


class Factors:
    """Later tables lie over earlier ones, row by row: first by effective date, then in the order of loading."""

    def __init__(self, tables: Iterable[FactorTable], as_of: Day) -> None:
        in_force = (table for table in tables if (table.effective or "") <= as_of)
        self._tables = sorted(in_force, key=lambda table: table.effective or "")

    def rows(self, kind: str) -> Rows:
        """Each row by its key, with its source."""
        rows: Rows = {}
        for table in self._tables:
            if table.kind == kind:
                if table.content.get("replace"):
                    rows.clear()
                key = table.content["key"]
                rows.update((row_key(row, key), {"source": table.source, **row}) for row in table.content["rows"])
        return rows

    def by_code(self, kind: str) -> dict[str, Json]:
        """The rows of a table whose key is one column."""
        return {code: row for (code,), row in self.rows(kind).items()}

    def method(self, kind: str) -> Json:
        table = next(table for table in reversed(self._tables) if table.kind == kind)
        return {**table.content, "source": table.source}
