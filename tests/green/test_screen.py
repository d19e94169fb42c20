import json
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bondledger.domain.errors import InvalidInput
from bondledger.domain.green.explain import open_points
from support.green import CURRENT, EARLIER, amounts, screen, shares, variant

WIND = shares(wind=100)


def split(**facts):
    """Aligned, review, not aligned, unknown."""
    return "/".join(screen(**facts).figures["shares"].values())


def test_certification_outranks_the_label_and_the_proceeds():
    assert screen(certified=True, labels=[], expected=shares(road=100))[:2] == ("include", ("certified",))
    assert screen(certified=False, expected=shares(road=100)).outcome == "exclude"


@pytest.mark.parametrize(
    "label",
    [
        *("Green Bond", "Climate_Awareness", "climate", "renewable energy", "Energy-Efficiency bond"),
        *("environmental", "ESG", "SDG Bond", "sustainability"),
    ],
)
def test_a_label_is_eligible_however_it_is_spelt(label):
    for rules in (CURRENT, EARLIER):
        assert screen(rules, labels=["social", label], expected=WIND).outcome == "include"


@pytest.mark.parametrize("label", ["solar", "PACE", "green rating"])
def test_three_labels_are_eligible_only_from_2018(label):
    assert screen(CURRENT, labels=[label], expected=WIND).outcome == "include"
    assert screen(EARLIER, labels=[label], expected=WIND).reasons == ("label-not-eligible",)


@pytest.mark.parametrize("facts", [{"labels": []}, {"labels": None}, {"labels": ["blue"]}, {"label_public": False}])
def test_a_bond_needs_an_eligible_public_label(facts):
    assert screen(expected=WIND, **facts)[:2] == ("exclude", ("label-not-eligible",))


@pytest.mark.parametrize(
    ("lines", "outcome", "reasons"),
    [
        (shares(wind=95, social=5), "include", "proceeds-aligned"),
        (shares(wind=95, logistics=2, grid=3), "include", "proceeds-aligned"),
        (shares(wind=31.7, solar=33.4, bus=29.9, social=5), "include", "proceeds-aligned"),
        (shares(wind="94.999", social="5.001"), "exclude", "proceeds-not-aligned"),
        (shares(wind="94." + "9" * 30, social="5." + "0" * 29 + "1"), "exclude", "proceeds-not-aligned"),
        (shares(logistics=94, social=6), "exclude", "proceeds-not-aligned"),
        (shares(wind="94." + "9" * 30, social=5), "undecided", "insufficient-information"),
        (shares(wind=90, logistics=10), "undecided", "needs-review"),
        (shares(wind=80, logistics=10), "undecided", "needs-review insufficient-information"),
        (shares(wind=80, logistics=0), "undecided", "insufficient-information"),
        (shares(logistics=None), "undecided", "needs-review insufficient-information"),
        ([], "undecided", "insufficient-information"),
    ],
)
def test_the_threshold_is_exact(lines, outcome, reasons):
    assert screen(expected=lines)[:2] == (outcome, tuple(reasons.split()))


def test_amounts_are_shares_of_the_amount_issued_or_of_their_larger_total():
    assert split(amount=200, expected=amounts(wind=100, social=10)) == "50/0/5/45"
    assert split(amount=100, expected=amounts(wind=190, social=10)) == "95/0/5/0"
    assert split(amount=0, expected=amounts(wind=1)) == "100/0/0/0"
    assert split(amount=0, expected=amounts(wind=0)) == "0/0/0/100"


def test_amounts_with_no_amount_issued_are_all_unknown():
    assert split(reported=amounts(wind=5, social=None), expected=WIND) == "0/0/0/100"
    assert split(reported=shares(wind=40), expected=amounts(wind=5)) == "40/0/0/60"


def test_a_total_a_little_above_100_is_scaled():
    assert screen(expected=shares(wind="95.475", social="5.025")).outcome == "include"
    assert screen(expected=shares(wind="95.4", social="5.1")).outcome == "exclude"


@pytest.mark.parametrize(
    ("unsized", "expected"),
    [
        ("solar bus", "100/0/0/0"),
        ("social road", "40/0/60/0"),
        ("solar social", "40/0/0/60"),
        ("solar grid", "40/0/0/60"),
        ("social logistics", "40/0/0/60"),
    ],
)
def test_lines_with_no_size_hold_the_remainder_together(unsized, expected):
    rest = shares(**dict.fromkeys(unsized.split()))
    assert split(expected=shares(wind=40) + rest) == expected
    assert split(amount=10, reported=amounts(wind=4) + rest, expected=shares(logistics=100)) == expected


def test_lines_with_no_size_hold_nothing_when_nothing_remains():
    assert split(expected=shares(wind=100, social=None)) == "100/0/0/0"


def test_what_a_report_leaves_over_is_split_as_the_expected_statement_is():
    assert split(reported=shares(wind=60), expected=shares(bus=50, logistics=25, social=10)) == "80/10/4/6"
    assert split(amount=50, reported=amounts(social=2), expected=amounts(wind=25)) == "48/0/4/48"
    assert split(reported=[], expected=WIND) == "100/0/0/0"
    assert split(reported=shares(wind=60)) == "60/0/0/40"


def test_a_full_report_leaves_the_expected_statement_out():
    answer = screen(reported=shares(grid=100), expected=shares(logistics=100))
    assert answer.reasons == ("insufficient-information",)
    assert "expected" not in answer.figures


def test_a_shown_share_never_rounds_across_the_threshold():
    assert split(amount=10**12, expected=amounts(wind=95 * 10**10 - 1, social=5 * 10**10 + 1)) == "94.9999/0/5.0001/0"


OUTCOME_OF = {"wind": "aligned", "logistics": "review", "road": "not_aligned", "grid": "unknown"}
SIZED = st.lists(st.tuples(st.sampled_from(sorted(OUTCOME_OF)), st.integers(0, 60) | st.integers(0, 3)), max_size=4)


@given(SIZED, SIZED, st.integers(1, 120), st.sampled_from(["95", "100", "66.6667", "50"]))
def test_the_verdict_and_its_figures_agree_with_fractions(reported, expected, issued, threshold):
    exact, left = dict.fromkeys(OUTCOME_OF.values(), Fraction(0)), Fraction(100)
    for lines in (reported, expected):
        unit = left / max(issued, sum(size for _, size in lines))
        for asset, size in lines:
            exact[OUTCOME_OF[asset]] += size * unit
            left -= size * unit
    exact["unknown"] += left
    fails, passes = exact["not_aligned"] > 100 - Fraction(threshold), exact["aligned"] >= Fraction(threshold)

    answer = screen(
        variant(min_aligned_share=threshold),
        amount=issued,
        reported=[{"asset": asset, "amount": size} for asset, size in reported],
        expected=[{"asset": asset, "amount": size} for asset, size in expected],
    )

    assert answer.outcome == ("exclude" if fails else "include" if passes else "undecided")
    assert all(abs(Fraction(answer.figures["shares"][name]) - exact[name]) < Fraction(1, 10**4) for name in exact)
    assert bool(open_points(answer.figures)) == (answer.outcome == "undecided")
    assert json.loads(json.dumps(answer.figures)) == answer.figures


@pytest.mark.parametrize(
    ("since", "deadline"),
    [
        ("2021-01-01", "2021-06-30"),
        ("2021-03-31", "2021-06-30"),
        ("2021-04-01", "2021-09-30"),
        ("2021-09-30", "2021-12-31"),
        ("2021-12-31", "2022-03-31"),
    ],
)
def test_the_deadline_ends_the_next_quarter(since, deadline):
    assert CURRENT.deadline(since) == deadline


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (shares(wind=60, solar="40.51"), "expected: shares add up to 100.51"),
        (shares(wind="100.5", solar="1e-30"), "expected: shares add up to 100.500000000000000000000000000001"),
        (shares(wind=1) + amounts(solar=0), "expected: mixes shares and amounts"),
        ([{"asset": "wind", "share": 1, "amount": 1}], "expected[0]: gives both a share and an amount"),
        (shares(wind=-1), "expected[0].share: -1 is negative"),
        (amounts(wind="NaN"), 'expected[0].amount: "NaN" is not a finite number'),
        (shares(solr=1), 'expected[0].asset: unknown asset "solr"; did you mean "solar"'),
        ([{"share": 1}], "expected[0].asset: is required"),
        ([{"asset": "hydro", "run_of_rivers": True}], 'unknown field; did you mean "run_of_river"'),
        ([{"asset": "hydro", "run_of_river": "no"}], "expected[0].run_of_river: must be true or false"),
        ([{"asset": "freight-rail", "fossil_share": 101}], "expected[0].fossil_share: 101 is above 100"),
        (shares(wind=None) * 10_001, "at most 10000 items"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_impossible_statement_is_refused(lines, message):
    with pytest.raises(InvalidInput) as refusal:
        screen(expected=lines)
    assert message in str(refusal.value)
