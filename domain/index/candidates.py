"""What an index provider could know of a bond on a selection day."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence

from bondledger.domain.answer import Scheme
from bondledger.domain.facts import Fact, by_date
from bondledger.domain.index.schedule import Dates
from bondledger.domain.periods import Period
from bondledger.domain.values import Day, Json

_TERMS = frozenset(("isin", "issuer", "country", "instrument", "coupon_type", "currency", "amount", "amount_usd")) | {
    "issue_date",
    "maturity_date",
    "perpetual",
    "redeemed_date",
}
STALE_USD = "stale_usd"
"""Among the terms: the amount has changed since the source last gave it in dollars."""


class Candidate:
    __slots__ = ("_days", "_periods", "_terms", "id")

    def __init__(self, bond: str, facts: Iterable[Fact], periods: Sequence[Period]) -> None:
        self.id = bond
        self._periods = periods
        self._days: list[Day] = [""]
        self._terms: list[Json] = [{}]
        usd_given = ""
        for fact in by_date(facts):
            if news := {name: value for name, value in fact.items() if name in _TERMS}:
                old = self._terms[-1]
                terms = old | news
                if "amount_usd" in news:
                    usd_given, terms[STALE_USD] = fact["date"], False
                elif old.get("amount_usd") and old.get("amount") not in (None, terms.get("amount")):
                    terms[STALE_USD] = usd_given < fact["date"]
                self._days.append(fact["date"])
                self._terms.append(terms)

    def terms(self, day: Day) -> Json:
        return self._terms[bisect_right(self._days, day) - 1]

    def statuses(self, dates: Dates) -> dict[Scheme, Period]:
        """In each scheme, the status on the rebalance date as it could be foreseen on the selection date."""
        selection, rebalance = dates
        statuses: dict[Scheme, Period] = {}
        for period in self._periods:
            if period.start <= selection < period.end:
                statuses.setdefault(period.scheme, period)
            # A notice that was called off after the selection still stood on that day.
            elif (
                period.announced
                and period.announced <= selection < (period.withdrawn or period.start)
                and period.start <= rebalance
            ):
                statuses[period.scheme] = period
        return statuses
