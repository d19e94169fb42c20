"""What a verification found."""

from bisect import insort
from typing import Literal, NamedTuple, TypeAlias, get_args

from bondledger.domain.errors import StorageError
from bondledger.domain.values import Json

Check: TypeAlias = Literal["signature", "events", "tree", "checkpoint", "verdicts", "projections", "database"]
"""Causes before their effects: a changed event also spoils the verdicts and rows that follow from it."""

MOST_LISTED = 100


class Fault(NamedTuple):
    check: Check
    position: int | None
    cause: str

    def __str__(self) -> str:
        return self.cause if self.position is None else f"position {self.position}: {self.cause}"


class Faults:
    """Counts them all, and keeps the first."""

    def __init__(self) -> None:
        self.first: list[Fault] = []
        self.checks: set[Check] = set()
        self.count = 0

    def add(self, check: Check, position: int | None, cause: str) -> None:
        self.count += 1
        self.checks.add(check)
        insort(self.first, Fault(check, position, cause), key=_order)
        del self.first[MOST_LISTED:]

    def refuse(self, name: str) -> None:
        """Raises if anything was found, so that damage is never copied quietly."""
        if self.first:
            raise StorageError(f"{name} does not verify, so nothing was copied: {self.first[0]}")

    def result(self) -> Json:
        return {
            "ok": not self.count,
            "first_fault": self.first[0].position if self.first else None,
            "fault_count": self.count,
            "faults": [fault._asdict() for fault in self.first],
        }


def _order(fault: Fault) -> tuple[int, int]:
    return get_args(Check).index(fault.check), fault.position or 0
