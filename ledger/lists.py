"""The lists."""

from bondledger.domain.answer import LISTS
from bondledger.domain.errors import NotFound
from bondledger.domain.values import quoted
from bondledger.ledger.base import LedgerBase
from bondledger.ledger.listing import Listing
from bondledger.ledger.view import View
from bondledger.ledger.when import DayLike, TimeLike


class Lists(LedgerBase):
    def query(
        self,
        database: str,
        *,
        as_of: DayLike | None = None,
        position: int | None = None,
        known_at: TimeLike | None = None,
        outstanding: bool = False,
    ) -> Listing:
        """One of the five lists, or `all`."""
        with self._reading(as_of, position, known_at) as view:
            return self._listing(view, database, outstanding=outstanding)

    def _listing(self, view: View, database: str, *, outstanding: bool = False) -> Listing:
        if database != "all" and database not in LISTS:
            raise NotFound(f"there is no list {quoted(database)}; use {', '.join(LISTS)} or all")
        catalogue = self._catalogues.for_day(view, database)
        selection = catalogue.select(database, view.as_of, view.position, outstanding=outstanding)
        return Listing(database, view.as_of, view.position, catalogue, selection)
