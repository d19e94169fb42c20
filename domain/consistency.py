"""Checks that need a bond's facts together, since each fact states only what is new."""

from collections.abc import Iterable
from operator import itemgetter
from typing import Any, NamedTuple

from bondledger.domain.facts import Fact

_FIELDS = ("issue_date", "maturity_date", "redeemed_date")


class Contradiction(NamedTuple):
    facts: tuple[Fact, Fact]
    """The fact that gave the later date, and the one that gave the issue date."""
    fields: tuple[str, str]
    cause: str


def first_contradiction(facts: Iterable[Fact]) -> Contradiction | None:
    """The first day on which the bond would mature or be redeemed before it is issued."""
    dated = [fact for fact in facts if "issue_date" in fact or "maturity_date" in fact or "redeemed_date" in fact]
    dated.sort(key=itemgetter("date"))
    stated_by: dict[str, Any] = {}
    for at, fact in enumerate(dated, 1):
        for field in _FIELDS:
            if field in fact:
                stated_by[field] = fact
        is_last_of_day = at == len(dated) or dated[at]["date"] != fact["date"]
        if is_last_of_day and "issue_date" in stated_by and (issued := stated_by["issue_date"]["issue_date"]):
            for field in _FIELDS[1:]:
                if field in stated_by and (ends := stated_by[field][field]) and ends < issued:
                    cause = f"the {field.replace('_', ' ')} {ends} is before the issue date {issued}"
                    return Contradiction((stated_by[field], stated_by["issue_date"]), (field, "issue_date"), cause)
    return None
