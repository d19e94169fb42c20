"""Checks that need a bond's facts together, since each fact states only what is new."""

from collections.abc import Iterable
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from bondledger.domain.facts import Fact, by_date

_AFTER_ISSUE = ("maturity_date", "redeemed_date")


class Contradiction(NamedTuple):
    facts: tuple[Fact, Fact]
    """The fact that gave the later date, and the one that gave the issue date."""
    fields: tuple[str, str]
    cause: str


def first_contradiction(facts: Iterable[Fact]) -> Contradiction | None:
    """The first day on which the bond would mature or be redeemed before it is issued."""
    dated = [fact for fact in facts if "issue_date" in fact or "maturity_date" in fact or "redeemed_date" in fact]
    stated_by: dict[str, Fact] = {}
    for _, day in groupby(by_date(dated), itemgetter("date")):
        for fact in day:
            stated_by.update({field: fact for field in ("issue_date", *_AFTER_ISSUE) if field in fact})
        if "issue_date" not in stated_by or not (issued := stated_by["issue_date"]["issue_date"]):
            continue
        for field in _AFTER_ISSUE:
            if field in stated_by and (ends := stated_by[field].get(field)) and str(ends) < issued:
                cause = f"the {field.replace('_', ' ')} {ends} is before the issue date {issued}"
                return Contradiction((stated_by[field], stated_by["issue_date"]), (field, "issue_date"), cause)
    return None
