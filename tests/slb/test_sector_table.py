"""Every row of the sector table. The figures here are typed from the methodology, not read from our data."""

from decimal import Decimal

import pytest

from support.slb import POWER, absolute, intensity, said, screen, shipped

YEARS = (2025, 2030, 2040, 2050)
# Sector: must cover, whether the 80% rule applies, pathway covers, unit, values.
ROWS = {
    "cement": ([1], False, [1, 2, 3], "tCO2/t", "0.539 0.463 0.219 0.032"),
    "steel-primary": ([1, 2], False, [1, 2], "tCO2/t", "2.09 1.81 0.90 0.12"),
    "steel-secondary": ([1, 2], False, [1, 2], "tCO2/t", "0.54 0.32 0.12 0.12"),
    "electric-utilities": ([1], True, [1], "tCO2/MWh", "0.288 0.138 0 -0.005"),
    "oil-gas": ([1, 2, 3], False, [1, 2, 3], "gCO2/MJ", "51.52 40.95 16.87 5.85"),
    "automobiles": ([3], True, [3], "gCO2/km", "85.69 30.68 2.67 0.44"),
    "airlines": ([1], True, [1], "gCO2/RTK", "1071 616 309 108"),
    "shipping": ([1], True, [1], "gCO2/tkm", "5.63 4.31 1.58 0.40"),
    "mining": ([1, 2, 3], True, [1, 2, 3], "tCO2/t (copper equivalent)", "49.79 41.54 17.56 1.63"),
    "aluminium": ([1, 2], True, [1, 2], "tCO2/t", "4.004 3.069 1.739 0.996"),
    "pulp-paper": ([1, 2], True, [1, 2], "tCO2/t", "0.427 0.353 0.172 0.056"),
    "real-estate-residential": ([1, 2, 3], True, [1, 2, 3], "kgCO2/m2", "26.4 19.6 9.0 1.6"),
    "real-estate-commercial": ([1, 2, 3], True, [1, 2, 3], "kgCO2/m2", "59.6 43.8 19.2 3.0"),
}
COVERAGE = {sector: row[:2] for sector, row in ROWS.items()} | {
    "chemicals": ([1, 2, 3], False),
    "forest-land-agriculture": ([1, 2, 3], False),
    "other": ([1, 2, 3], True),
    "airports": ([1, 2, 3], False),
    "sovereign": ([1], False),
}
NDC = {"base_year": 2010, "target_year": 2030, "reduction": 40}
HAIR = Decimal("1e-20")
SHORT = "exclude below-pathway"


def test_the_table_here_has_every_shipped_sector():
    assert set(COVERAGE) == set(shipped().sectors)


@pytest.mark.parametrize("sector", ROWS)
def test_a_target_on_the_pathway_is_in_line_and_one_a_hair_above_is_not(sector):
    scopes, _, _, unit, values = ROWS[sector]
    a, b, c, d = map(Decimal, values.split())
    between = {2023: a + (a - b) * 2 / 5, 2027: a + (b - a) * 2 / 5, 2035: (b + c) / 2, 2045: (c + d) / 2, 2070: d}
    for year, value in (dict(zip(YEARS, (a, b, c, d), strict=True)) | between).items():
        no_plan = {"transition_plan": {"governance": False}}
        assert said(screen(sector, intensity(scopes, unit, {year: value}), **no_plan)) == "fully-aligned"
        assert said(screen(sector, intensity(scopes, unit, {year: value + HAIR}), **no_plan)) == SHORT


@pytest.mark.parametrize("sector", ROWS)
def test_an_absolute_target_must_match_the_pathways_relative_cut(sector):
    scopes, *_, values = ROWS[sector]
    start, end = map(Decimal, values.split()[:2])
    cut = round(100 * (start - end) / start, 22)
    assert said(screen(sector, absolute(scopes, 2025, {2030: cut + HAIR}))) == "fully-aligned"
    assert said(screen(sector, absolute(scopes, 2025, {2030: cut - HAIR}))) == SHORT


@pytest.mark.parametrize("sector", ROWS)
@pytest.mark.parametrize("scope", [1, 2, 3])
def test_a_scope_outside_the_pathway_is_held_to_contraction(sector, scope):
    kpi = screen(sector, absolute([scope], 2020, {2030: 50})).figures["kpis"][0]
    assert kpi["held_to"]["type"] == ("pathway" if scope in ROWS[sector][2] else "contraction")


@pytest.mark.parametrize("sector", COVERAGE)
def test_each_required_scope_is_needed_unless_the_80_percent_rule_applies(sector):
    required, share_rule = COVERAGE[sector]

    def covers(scopes, **fields):
        kpi = absolute(scopes, 2020, {2030: 100}, includes_flights=True)
        return screen(sector, kpi, ndc=NDC, **fields).figures["coverage"][0].get("reason", "met")

    assert covers(required) == "met"
    for left_out in required:
        rest = [scope for scope in (1, 2, 3) if scope != left_out]
        over = {left_out: "19.99", rest[0]: "80", rest[1]: "0.01"}
        assert covers(rest, emissions_share=over) == ("met" if share_rule else "scope-coverage")
        assert covers(rest, emissions_share={left_out: 20, rest[0]: 80}) == "scope-coverage"
        assert covers(rest) == ("insufficient-information" if share_rule else "scope-coverage")


@pytest.mark.parametrize(
    ("sector", "scopes", "year", "required", "fields"),
    [
        ("forest-land-agriculture", [1, 2, 3], 2030, "30.3", {}),
        ("other", [1, 2], 2031, "46.2", {"emissions_share": {1: 90, 3: 10}}),
        ("other", [3], 2030, "25", {"emissions_share": {1: 10, 3: 90}}),
        ("other", [1, 2, 3], 2030, "28.4", {"emissions_share": {1: 15, 2: 5, 3: 80}}),
        ("other", [2, 3], 2030, "26.7", {"emissions_share": {1: 10, 2: 9, 3: 81}}),
        ("other", [1, 2], 2050, "100", {"emissions_share": {1: 100}}),
        ("electric-utilities", [1], 2050, "100", {}),
        ("sovereign", [1], 2030, "25", {"ndc": NDC}),  # The line is at 80 in 2020, and at 60 in 2030.
        ("sovereign", [1], 2035, "37.5", {"ndc": NDC}),
    ],
)
def test_the_required_cut_from_2020_is_met_exactly(sector, scopes, year, required, fields):
    assert said(screen(sector, absolute(scopes, 2020, {year: required}), **fields)) == "fully-aligned"
    assert said(screen(sector, absolute(scopes, 2020, {year: Decimal(required) - HAIR}), **fields)) == SHORT


@pytest.mark.parametrize(
    ("cut", "expected"),
    [
        ("42", "fully-aligned"),
        ("41.99", "undecided insufficient-information"),
        ("25", "undecided insufficient-information"),
        ("24.99", SHORT),
    ],
)
def test_contraction_across_all_scopes_is_open_between_the_two_rates_without_shares(cut, expected):
    assert said(screen("other", absolute([1, 2, 3], 2020, {2030: cut}))) == expected


def test_scopes_with_no_emissions_are_held_to_the_stricter_rate():
    kpis = absolute([1], 2020, {2030: 42}), absolute([2, 3], 2020, {2030: 41})
    assert said(screen("other", *kpis, emissions_share={1: 100})) == SHORT


@pytest.mark.parametrize(
    ("sector", "kpi"),
    [
        ("chemicals", intensity([1, 2, 3], "tCO2/t", {2030: 0})),
        ("chemicals", absolute([1, 2, 3], 2020, {2030: 100})),
        ("other", intensity([1, 2, 3], "tCO2/t", {2030: 0})),
        ("forest-land-agriculture", intensity([1, 2, 3], "tCO2/t", {2030: 0})),
        ("sovereign", intensity([1], "tCO2/person", {2030: 0})),
        ("airlines", intensity([1], "gCO2/pkm", {2030: 0})),
        ("electric-utilities", absolute([1], 2040, {2050: 100})),
    ],
)
def test_a_kpi_that_no_pathway_fits_needs_review(sector, kpi):
    assert said(screen(sector, kpi, ndc=NDC)) == "undecided needs-review"


def test_an_airports_flights_follow_airlines_and_the_rest_contraction():
    def airport(flights, ground):
        kpi = intensity([3], "gCO2/RTK", {2030: flights}, base=(2025, 700), includes_flights=True)
        return said(screen("airports", kpi, absolute([1, 2], 2020, {2030: ground})))

    assert (airport(616, 42), airport(617, 42), airport(616, 41)) == ("fully-aligned", SHORT, SHORT)


def test_an_airport_without_flights_fails_coverage():
    assert said(screen("airports", absolute([1, 2, 3], 2020, {2030: 90}))) == "exclude scope-coverage"


@pytest.mark.parametrize("ndc", [None, {"base_year": 2010, "reduction": 40}])
def test_a_sovereign_waits_for_its_whole_ndc(ndc):
    assert said(screen("sovereign", absolute([1], 2020, {2030: 90}), ndc=ndc)) == "undecided insufficient-information"


def test_a_sovereign_kpi_with_its_own_sector_uses_that_row():
    assert said(screen("sovereign", POWER | {"sector": "electric-utilities"})) == "fully-aligned"


def test_each_segment_meets_its_own_row():
    def steel(scopes):
        return intensity(scopes, "tCO2/t", {2030: "1.81"}, sector="steel-primary")

    assert said(screen("electric-utilities", POWER, steel([1, 2]))) == "fully-aligned"
    assert said(screen("electric-utilities", POWER, steel([2]))) == "exclude scope-coverage"


def test_a_utility_that_sells_fuel_is_held_to_oil_and_gas_outside_scope_1():
    def utility(value):
        gas = intensity([2, 3], "gCO2/MJ", {2030: value}, base=(2025, 42))
        return said(screen("electric-utilities", POWER, gas, sells_fossil_fuels=True))

    assert (utility("40.95"), utility("40.96")) == ("fully-aligned", SHORT)


def test_a_utility_that_sells_fuel_has_no_80_percent_rule():
    kpis = POWER, absolute([3], 2020, {2030: 90})
    answer = screen("electric-utilities", *kpis, sells_fossil_fuels=True, emissions_share={1: 90, 2: 1, 3: 9})
    assert said(answer) == "exclude scope-coverage"


@pytest.mark.parametrize("shares", [None, {1: 98, 3: 2}])
def test_a_fossil_seller_must_cover_scope_3_whatever_its_share(shares):
    answer = screen("other", absolute([1, 2], 2020, {2030: 42}), sells_fossil_fuels=True, emissions_share=shares)
    assert said(answer) == "exclude scope-coverage"


def test_a_fossil_seller_that_covers_scope_3_keeps_its_sectors_80_percent_rule():
    answer = screen("other", absolute([3], 2020, {2030: 25}), sells_fossil_fuels=True, emissions_share={1: 9, 3: 91})
    assert said(answer) == "fully-aligned"


def test_a_fossil_seller_may_cover_scope_3_in_another_segment():
    gas = intensity([1, 2, 3], "gCO2/MJ", {2030: 40}, sector="oil-gas")
    assert said(screen("electric-utilities", POWER, gas, sells_fossil_fuels=True)) == "fully-aligned"


@pytest.mark.parametrize(
    ("sector", "kpi", "extrapolated"),
    [
        ("electric-utilities", POWER, False),
        ("electric-utilities", intensity([1], "gCO2/kWh", {2024: 100}), True),
        ("electric-utilities", intensity([1], "gCO2/kWh", {2030: 200}, base=(2020, 900)), True),
        ("electric-utilities", absolute([1], 2024, {2030: 90}), True),
        ("electric-utilities", absolute([1], 2025, {2060: 100}), False),
        ("sovereign", absolute([1], 2010, {2030: 90}), False),
        ("sovereign", absolute([1], 2010, {2031: 90}), True),
    ],
)
def test_figures_are_marked_when_they_rest_on_an_extended_line(sector, kpi, extrapolated):
    assert screen(sector, kpi, ndc=NDC).figures.get("extrapolated", False) is extrapolated
