"""The public Python surface. Everything else in bondledger may change between releases."""

from bondledger.domain.errors import (
    Conflict,
    Embargoed,
    InvalidInput,
    LedgerError,
    NoLedger,
    NotFound,
    StorageError,
)
from bondledger.ledger.auditing import Auditing
from bondledger.ledger.feeds import Feeds
from bondledger.ledger.importing import Importing
from bondledger.ledger.indexes import Indexes
from bondledger.ledger.listing import Listing
from bondledger.ledger.methodologies import Methodologies
from bondledger.ledger.stories import Stories
from bondledger.ledger.upkeep import Upkeep
from bondledger.ledger.worklist import Worklist

__all__ = [
    "Conflict",
    "Embargoed",
    "InvalidInput",
    "Ledger",
    "LedgerError",
    "Listing",
    "NoLedger",
    "NotFound",
    "StorageError",
]


class Ledger(Importing, Indexes, Stories, Feeds, Methodologies, Worklist, Auditing, Upkeep):
    """A ledger in a SQLite file or a PostgreSQL database. Threads may share one."""
