"""Figures and lists as they read in a sentence."""

from collections.abc import Iterable, Sequence

from bondledger.domain.slb.numbers import down, exact, up
from bondledger.domain.values import Json, quoted

SHOWN_DIGITS = 5


def at_most(number: str) -> str:
    return down(exact(number), SHOWN_DIGITS)


def at_least(number: str) -> str:
    return up(exact(number), SHOWN_DIGITS)


def gap(one: str, other: str) -> str:
    return up(abs(exact(one) - exact(other)), SHOWN_DIGITS)


def amount(number: str, kpi: Json) -> str:
    return f"{number} {quoted(kpi['unit'])[1:-1]}" if "unit" in kpi else number


def listed(items: Iterable[object]) -> str:
    *rest, last = map(str, items)
    return f"{', '.join(rest)} and {last}" if rest else last


def scopes(numbers: Sequence[int]) -> str:
    return f"scope{'s' if len(numbers) > 1 else ''} {listed(numbers)}" if numbers else "no stated scope"
