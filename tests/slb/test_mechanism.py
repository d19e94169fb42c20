from calendar import monthrange
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bondledger.domain.slb.mechanism import mechanism
from support.slb import facts

STEP = {"step_bps": 25, "step_from": "2026-06-15", "coupons_per_year": 1}


def penalty(terms, **fields):
    found = mechanism(facts(**{"maturity_date": "2030-06-15", "mechanism": terms, **fields}))
    return found["coupons"], found["max_penalty"], found["max_penalty_percent"]


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        (STEP, (5, "6250000", "1.25")),
        (STEP | {"step_from": "2026-06-16"}, (4, "5000000", "1")),
        (STEP | {"step_bps": -25}, (5, "6250000", "1.25")),
        (STEP | {"coupons_per_year": 2}, (9, "5625000", "1.125")),
        (STEP | {"premium_bps": 50}, (5, "8750000", "1.75")),
        (STEP | {"step_from": "2032-01-01"}, (0, "0", "0")),
        (STEP | {"step_from": "2001-01-01"}, (7, "8750000", "1.75")),
        ({"premium_bps": 75}, (0, "3750000", "0.75")),
    ],
)
def test_the_penalty_is_the_steps_and_the_premium(terms, expected):
    assert penalty(terms) == expected


@pytest.mark.parametrize(
    ("terms", "fields", "expected"),
    [
        (None, {}, (None, None, None)),
        (STEP, {"amount": None}, (5, None, "1.25")),
        (STEP, {"maturity_date": None, "perpetual": True}, (None, None, None)),
        (STEP | {"coupons_per_year": None, "premium_bps": 10}, {}, (None, None, None)),
        (STEP | {"step_bps": None, "premium_bps": 10}, {}, (5, None, None)),
    ],
)
def test_what_is_not_known_is_null(terms, fields, expected):
    assert penalty(terms, **fields) == expected


DAYS = st.builds(
    lambda year, month, day: date(year, month, min(day, monthrange(year, month)[1])),
    st.integers(2024, 2030),
    st.integers(1, 12),
    st.sampled_from([1, 15, 28, 29, 30, 31]),
)


@given(DAYS, DAYS, st.sampled_from([1, 2, 3, 4, 6, 12]))
def test_coupons_are_those_found_by_walking_back_from_maturity(maturity, start, per_year):
    paid = []
    for months in range(maturity.year * 12 + maturity.month - 1, 2023 * 12, -12 // per_year):
        year, month = months // 12, months % 12 + 1
        paid.append(date(year, month, min(maturity.day, monthrange(year, month)[1])))
    terms = {"step_bps": 25, "step_from": start, "coupons_per_year": per_year}
    assert penalty(terms, maturity_date=maturity)[0] == sum(day >= start for day in paid)
