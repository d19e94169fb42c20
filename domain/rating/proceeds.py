"""The rating's own estimate of where the proceeds go. It never enters screening."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from bondledger.domain.facts import Facts
from bondledger.domain.green.facts import Line
from bondledger.domain.green.shares import BASES, line_sizes


class Proceeds(NamedTuple):
    basis: str | None
    lines: list[tuple[int, Line]]
    """Each line that has any of the proceeds, with its parts out of `whole`."""
    whole: int
    rest: int
    """The parts that no line accounts for."""

    def share(self, parts: Iterable[int]) -> Fraction:
        return Fraction(100 * sum(parts), self.whole)


NO_PROCEEDS = Proceeds(None, [], 1, 1)


def estimate(facts: Facts) -> Proceeds:
    for basis in BASES:
        if lines := facts.get(basis):
            # With no amount issued, amounts are shares of their own total.
            sizes, base = line_sizes(lines, facts.get("amount") or "0")
            assert base
            rest = base - sum(size for size in sizes if size)
            if unsized := sizes.count(None):
                sizes = [rest if size is None else size * unsized for size in sizes]
                base, rest = base * unsized, 0
            return Proceeds(basis, [(size, line) for size, line in zip(sizes, lines, strict=True) if size], base, rest)
    return NO_PROCEEDS
