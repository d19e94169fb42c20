"""Issuers' names for bonds that an answer gives by id alone."""

from collections.abc import Sequence

from bondledger.domain.values import Day
from bondledger.ledger.base import LedgerBase


def issuers_of(
    ledger: LedgerBase, bonds: Sequence[str], *, as_of: Day | None = None, position: int | None = None
) -> dict[str, str | None]:
    with ledger._reading(as_of, position) as view:
        return {bond: held.get("issuer") for bond, held in view.held(bonds)}
