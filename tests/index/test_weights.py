from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bondledger.domain.index.weights import WHOLE, CapsNotMet, percent, weigh

UNIT = Fraction(100, WHOLE)
sizes = st.integers(1, 9) | st.integers(10**6, 10**10) | st.integers(1, 10**40)
bonds = st.lists(st.tuples(sizes, st.integers(0, 7)), min_size=1, max_size=25)
caps = st.none() | st.sampled_from(["12.5", "20", "25", "33.3333333334", "50"]) | st.integers(4, 100).map(str)


def weights(bonds, bond_cap=None, issuer_cap=None):
    return [percent(units) for units in weigh(*zip(*bonds, strict=True), bond_cap, issuer_cap)]


def poured(bonds, bond_cap, issuer_cap):
    """A model: all weights rise in proportion to size, and each stops when it or its issuer meets a cap."""
    held, rising = [Fraction(0)] * len(bonds), set(range(len(bonds)))
    while sum(held) < 100:
        if not rising:
            return None
        limits = [(100, range(len(bonds))), *((bond_cap, [at]) for at in rising)]
        limits += [(issuer_cap, [at for at, b in enumerate(bonds) if b[1] == bonds[one][1]]) for one in rising]
        step, stopped = min(
            ((cap - sum(held[at] for at in group)) / sum(bonds[at][0] for at in rising & set(group)), list(group))
            for cap, group in limits
        )
        for at in rising:
            held[at] += step * bonds[at][0]
        rising -= set(stopped)
    return held


@settings(max_examples=300)
@given(bonds, caps, caps)
def test_printed_weights_add_to_100_respect_every_cap_and_match_the_model(bonds, bond_cap, issuer_cap):
    per_bond, per_issuer = Fraction(bond_cap or 100), Fraction(issuer_cap or 100)
    if (model := poured(bonds, per_bond, per_issuer)) is None:
        with pytest.raises(CapsNotMet):
            weights(bonds, bond_cap, issuer_cap)
        return
    printed = list(map(Fraction, weights(bonds, bond_cap, issuer_cap)))
    by_issuer = Counter()
    for (_, issuer), weight in zip(bonds, printed, strict=True):
        by_issuer[issuer] += weight
    assert sum(printed) == 100
    assert max(printed) <= per_bond
    assert max(by_issuer.values()) <= per_issuer
    assert all(abs(weight - exact) < UNIT for weight, exact in zip(printed, model, strict=True))


def test_what_a_cap_removes_can_take_another_issuer_to_the_cap():
    assert weights([(60, "a"), (28, "b"), (8, "c"), (4, "d")], issuer_cap="35") == ["35", "35", "20", "10"]


def test_a_bond_cap_holds_inside_a_capped_issuer():
    market = [(900, "a"), (100, "a"), (30, "b"), (30, "c")]
    assert weights(market, bond_cap="30", issuer_cap="50") == ["30", "20", "25", "25"]


def test_the_last_unit_of_a_tie_goes_to_the_first_bond():
    assert weights([(1, "a"), (1, "b"), (1, "c")]) == ["33.3333333334", "33.3333333333", "33.3333333333"]


@pytest.mark.parametrize(
    ("bond_cap", "issuer_cap", "cause"),
    [
        (None, "30", "issuer_cap 30 needs at least 4 issuers, and the index has 2"),
        ("20", None, "bond_cap 20 needs at least 5 bonds, and the index has 4"),
        ("30", "60", "together, the 4 bonds of 2 issuers can hold only 90%"),
    ],
)
def test_caps_that_cannot_be_met_say_why(bond_cap, issuer_cap, cause):
    with pytest.raises(CapsNotMet, match=cause):
        weights([(1, "a"), (1, "a"), (1, "a"), (1, "b")], bond_cap, issuer_cap)
