"""A holder's part of a bond's avoided emissions: the face amount held, over the amount issued."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from bondledger.domain.values import Json, rounded

FIGURES = ("avoided_annual", "avoided_lifetime", "disclosed_annual")
PART_COLUMNS = ("share_of_issue", *FIGURES, "avoided_covered")


class NoShare(Exception):
    """The message says why a holding's share of the issue is not known."""


def holders_part(face: Decimal, currency: str | None, impact: Json) -> Json:
    if not (issued := Decimal(impact["amount"] or 0)):
        raise NoShare("the amount issued is not known")
    if currency and currency != impact["currency"]:
        raise NoShare(f"the holding is in {currency}, and the bond in {impact['currency'] or 'an unknown currency'}")
    if abs(face) > issued:
        raise NoShare(f"the holding is above the amount issued, {impact['amount']}")
    share = Fraction(face) / Fraction(issued)
    tonnes = {name: impact[name] and rounded(share * Fraction(Decimal(impact[name]))) for name in FIGURES}
    return {"share_of_issue": rounded(100 * share, 10), **tonnes, "avoided_covered": impact["avoided_covered"]}


def portfolio_totals(parts: Sequence[Json]) -> Json:
    """The sums of the figures as shown, each with the number of holdings behind it. With none, a sum is not zero."""
    totals: Json = {}
    for name in FIGURES:
        known = [Fraction(Decimal(part[name])) for part in parts if part.get(name) is not None]
        totals[name] = {"tonnes": rounded(sum(known)) if known else None, "holdings": len(known)}
    return totals
