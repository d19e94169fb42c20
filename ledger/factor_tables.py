"""The factor tables that a new ledger stores, and the codes that tables let facts use."""

from collections.abc import Sequence

from bondledger.domain.values import Vocabulary
from bondledger.ledger.view import FactorTable


def shipped_tables() -> list[FactorTable]:
    return []


def vocabulary(tables: Sequence[FactorTable]) -> Vocabulary:
    return {}
