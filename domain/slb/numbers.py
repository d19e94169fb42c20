"""Exact figures in, and short ones out. A bound is rounded so that whatever meets the short one meets the exact one."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import cache, lru_cache

from bondledger.domain.values import plain

STORED_DIGITS = 10


@lru_cache(maxsize=1 << 14)
def exact(number: str) -> Fraction:
    return Fraction(*Decimal(number).as_integer_ratio())


@cache
def _context(digits: int, rounding: str) -> Context:
    return Context(prec=digits, rounding=rounding)


def down(number: Fraction, digits: int = STORED_DIGITS) -> str:
    """Rounded towards minus infinity, to so many significant digits."""
    return plain(_context(digits, ROUND_FLOOR).divide(number.numerator, number.denominator))


def up(number: Fraction, digits: int = STORED_DIGITS) -> str:
    """Rounded towards plus infinity, to so many significant digits."""
    return plain(_context(digits, ROUND_CEILING).divide(number.numerator, number.denominator))


def cut_between(base: Fraction, value: Fraction) -> Fraction:
    """The fall from `base` to `value`, in percent."""
    return 100 - 100 * value / base


def after_cut(base: Fraction, cut: Fraction) -> Fraction:
    return base * (100 - cut) / 100
