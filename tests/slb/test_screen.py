import pytest

from support.slb import PLAN, POWER, absolute, intensity, said, screen, version

UTILITY = "electric-utilities"
OPEN = "undecided insufficient-information"
SHORT = "exclude below-pathway"
DIVERSITY = {"kind": "other", "targets": [{"year": 2026, "value": 40}]}


def power(values, base=(2025, 300), **more):
    return intensity([1], "gCO2/kWh", values, base, **more)


@pytest.mark.parametrize(
    "label",
    ["SLB", "Sustainability-Linked Bond", "ESG linked", "sdg_linked", "performance-linked", "Transition-Linked"],
)
def test_every_linked_label_is_eligible_however_it_is_spelled(label):
    assert said(screen(UTILITY, POWER, labels=[label])) == "fully-aligned"


@pytest.mark.parametrize("fields", [{"labels": ["green"]}, {"labels": None}, {"label_public": False}])
def test_a_bond_without_a_public_linked_label_is_excluded_even_if_certified(fields):
    assert said(screen(UTILITY, POWER, slb_certified="aligned", **fields)) == "exclude label-not-eligible"


def test_a_loan_is_not_tracked():
    assert said(screen(UTILITY, POWER, instrument="Loan", slb_certified="aligned")) == "exclude loan-not-tracked"


@pytest.mark.parametrize(("level", "tier"), [("aligned", "fully-aligned"), ("transition-aligned", "strongly-aligned")])
def test_certification_includes_a_bond_with_no_further_test(level, tier):
    answer = screen(None, amount=None, slb_certified=level)
    assert (answer.outcome, answer.reasons, answer.tier) == ("include", ("certified",), tier)


@pytest.mark.parametrize("field", ["amount", "issue_date", "maturity_date", "instrument", "kpis"])
def test_a_missing_disclosure_leaves_the_bond_open(field):
    answer = screen(UTILITY, POWER, **{field: None})
    assert (said(answer), answer.figures["missing"]) == (OPEN, [field])


def test_a_perpetual_needs_no_maturity_date():
    assert said(screen(UTILITY, POWER, maturity_date=None, perpetual=True)) == "fully-aligned"
    assert said(screen(UTILITY, POWER, maturity_date=None, perpetual=False)) == OPEN


def test_ambition_and_coverage_wait_for_the_sector():
    assert said(screen(None, absolute([2], 2020, {2030: 1}))) == OPEN


@pytest.mark.parametrize(
    ("call", "protected", "expected"),
    [
        ("2031-01-01", False, "fully-aligned"),
        ("2030-12-31", False, "exclude callable-before-observation"),
        ("2030-12-31", None, "undecided call-protection-unconfirmed"),
        ("2030-12-31", True, "fully-aligned"),
    ],
)
def test_a_call_by_the_observation_date_needs_protection(call, protected, expected):
    assert said(screen(UTILITY, POWER, first_call_date=call, call_protection=protected)) == expected


def test_the_call_is_compared_with_the_stated_observation_dates_of_linked_targets_only():
    targets = [
        {"year": 2030, "value": 1, "observation_date": "2030-03-31"},
        {"year": 2040, "value": 0, "linked": False},
    ]
    answer = screen(UTILITY, POWER | {"targets": targets}, first_call_date="2030-04-01", call_protection=False)
    assert said(answer) == "fully-aligned"


@pytest.mark.parametrize(
    ("kpis", "expected"),
    [
        ([], "exclude no-ghg-target"),
        ([DIVERSITY], "exclude no-ghg-target"),
        ([power({}, unlinked={2030: 1})], "exclude no-ghg-target"),
        ([POWER | {"kind": "economic-intensity"}], "exclude no-ghg-target economic-intensity"),
        ([POWER | {"offsets": "10.01"}], "exclude no-ghg-target offsets"),
        ([POWER | {"offsets": 10}], "fully-aligned"),
        ([POWER, DIVERSITY, power({2030: 299}, offsets=50)], "fully-aligned"),
    ],
)
def test_only_accepted_kpis_count(kpis, expected):
    assert said(screen(UTILITY, *kpis)) == expected


def test_a_kpi_that_is_not_accepted_covers_nothing():
    kpis = absolute([1], 2025, {2030: 50}), absolute([2], 2025, {2030: 50}, offsets=11)
    assert said(screen("steel-primary", *kpis)) == "exclude scope-coverage"


def test_every_test_that_fails_or_stays_open_is_reported():
    answer = screen("steel-primary", absolute([1], 2025, {2030: 1}), amount=None, first_call_date="2026-01-01")
    assert said(answer) == "exclude scope-coverage below-pathway insufficient-information call-protection-unconfirmed"


@pytest.mark.parametrize(
    ("linked", "unlinked", "expected"),
    [
        ({2026: 258, 2030: 138}, {2040: 100}, "fully-aligned"),
        ({2026: 299, 2030: 138}, {}, "strongly-aligned"),
        ({2026: 299}, {2030: 138}, "strongly-aligned"),
        ({2026: 299}, {2031: 0}, SHORT),
        ({2030: 299}, {2030: 138}, SHORT),
        ({2026: 258, 2030: 299}, {}, SHORT),
        ({2026: 299, 2030: 138, 2035: 299}, {}, SHORT),
    ],
)
def test_a_later_target_in_line_by_2030_excuses_earlier_misses(linked, unlinked, expected):
    assert said(screen(UTILITY, power(linked, unlinked=unlinked), transition_plan=PLAN)) == expected


@pytest.mark.parametrize(
    ("value", "plan", "expected"),
    [
        ("1.5", PLAN, "aligning"),
        ("2", PLAN, "aligning"),
        ("2.001", PLAN, SHORT),
        ("2.001", None, SHORT),
        ("1.5", None, OPEN),
        ("1.5", PLAN | {"governance": None}, OPEN),
        ("1.5", {"action_plan": False}, "exclude transition-plan"),
    ],
)
def test_the_published_example_is_aligning_given_the_plan(value, plan, expected):
    pathway = {"unit": "tCO2/t", "values": {2020: 2, 2030: 1, 2040: "0.5", 2050: 0}}
    rules = version(sectors={"example": {"must_cover": [1], "pathway_covers": [1], "pathway": pathway}})
    answer = screen("example", intensity([1], "tCO2/t", {2030: value}, (2020, 4)), rules=rules, transition_plan=plan)
    assert said(answer) == expected
    if value == "1.5":
        target = answer.figures["kpis"][0]["targets"][0]
        assert (target["cut"], target["required_cut"], target["pathway"]) == ("62.5", "50", "1")


def test_an_absolute_kpi_is_never_aligning():
    assert said(screen(UTILITY, absolute([1], 2025, {2030: 52}), transition_plan=PLAN)) == SHORT


def test_a_bond_takes_the_lowest_tier_of_its_kpis():
    assert said(screen(UTILITY, POWER, power({2030: 200}, (2025, 900)), transition_plan=PLAN)) == "aligning"


def test_one_accepted_kpi_below_its_pathway_excludes():
    assert said(screen(UTILITY, POWER, absolute([3], 2020, {2030: 24}))) == SHORT


def test_a_target_may_be_a_value_or_a_reduction_for_either_kind():
    as_cut = POWER | {"targets": [{"year": 2030, "reduction": "65.5"}]}
    as_value = absolute([3], 2020, {}, base_value=800) | {"targets": [{"year": 2030, "value": 600}]}
    assert said(screen(UTILITY, as_cut, as_value)) == "fully-aligned"
    assert said(screen(UTILITY, as_cut, as_value | {"base_value": 799})) == SHORT


@pytest.mark.parametrize(
    ("kpi", "missing"),
    [
        (POWER | {"unit": None}, ["unit"]),
        (POWER | {"scopes": None}, ["scopes"]),
        (POWER | {"targets": [{"year": 2030}]}, ["targets[0].value"]),
        (power({2030: 200}, (None, None)), ["base_value", "base_year"]),
        (power({2030: 200}, (None, 900)), ["base_year"]),
        (absolute([1], None, {2030: 90}), ["base_year"]),
        (absolute([1], 2020, {}) | {"targets": [{"year": 2030, "value": 5}]}, ["base_value"]),
    ],
)
def test_a_missing_figure_leaves_ambition_open_and_is_named(kpi, missing):
    answer = screen(UTILITY, kpi, transition_plan=PLAN)
    assert (said(answer), answer.figures["kpis"][0]["missing"]) == (OPEN, missing)


def test_a_tier_that_is_certain_is_given_though_a_missing_figure_could_raise_it():
    kpi = POWER | {"base_value": None, "targets": [{"year": 2030, "reduction": 90}]}
    assert said(screen(UTILITY, kpi, transition_plan=PLAN)) == "aligning"


def test_review_coupon_and_mechanism_decide_nothing():
    extras = {"external_review": False, "coupon_type": "floating", "mechanism": {"step_bps": 0}}
    assert screen(UTILITY, POWER, **extras) == screen(UTILITY, POWER)
