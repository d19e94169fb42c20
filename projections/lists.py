"""A bond's rows in the lists: its status periods, cut wherever a listed term changes."""

from collections.abc import Iterable, Sequence

import orjson

from bondledger.domain.facts import Fact, by_date
from bondledger.domain.periods import Period
from bondledger.domain.values import FOREVER, Day, Json
from bondledger.projections.tables import ListRow

COLUMNS = (
    *("id", "isin", "issuer", "country", "scheme", "database", "tier", "since", "deadline", "reasons", "methodology"),
    *("currency", "amount", "amount_usd", "issue_date", "maturity_date", "name"),
)
_BLANK: Json = dict.fromkeys(COLUMNS)
_TERMS = frozenset(
    ("isin", "issuer", "country", "currency", "amount", "amount_usd", "issue_date", "maturity_date", "name")
) | {"redeemed_date"}


def list_rows(bond: str, facts: Iterable[Fact], periods: Sequence[Period]) -> list[ListRow]:
    rows = []
    end = FOREVER
    for start, terms in reversed(_terms_by_day(facts).items()):
        row = {**_BLANK, **terms, "id": bond}
        redeemed = row.pop("redeemed_date", None)
        outstanding = (row["issue_date"] or FOREVER, min(row["maturity_date"] or FOREVER, redeemed or FOREVER))
        for period in periods:
            first, last = max(start, period.start), min(end, period.end)
            if first < last:
                row["scheme"], row["database"], row["tier"] = period.scheme, period.database, period.tier
                row["since"], row["deadline"] = period.start, period.deadline
                row["reasons"], row["methodology"] = period.reasons, period.methodology
                rows.append(ListRow(bond, period.scheme, first, last, period.database, *outstanding, orjson.dumps(row)))
        end = start
    return rows


def first_changed_day(ended: Sequence[ListRow], added: Sequence[ListRow]) -> Day:
    """The first day on which a list differs once some rows have replaced others."""
    if not ended:
        return min((row.valid_from for row in added), default=FOREVER)
    old, new = ({row._replace(valid_to=FOREVER): row.valid_to for row in rows} for rows in (ended, added))
    # A row that was only cut short or made longer differs from where the shorter one ends.
    return min(min(old[row], new[row]) if row in old and row in new else row.valid_from for row in old | new)


def _terms_by_day(facts: Iterable[Fact]) -> dict[Day, Json]:
    days: dict[Day, Json] = {}
    terms: Json = {}
    for fact in by_date(facts):
        changed = {name: value for name, value in fact.items() if name in _TERMS and terms.get(name) != value}
        if changed or not days:
            terms = days[fact["date"]] = {**terms, **changed}
    return days
