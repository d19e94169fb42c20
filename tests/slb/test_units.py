from fractions import Fraction

import pytest

from bondledger.domain.slb.units import factor
from support.slb import intensity, said, screen


@pytest.mark.parametrize(
    ("source", "target", "expected"),
    [
        ("gCO2e/kWh", "tCO2/MWh", "0.001"),
        ("g/kWh", "tCO2/MWh", "0.001"),
        ("kg CO₂-eq per MWh", "tCO2/MWh", "0.001"),
        ("tonnes of CO2 equivalent / GWh", "tCO2/MWh", "0.001"),
        ("lb CO2/MWh", "tCO2/MWh", "0.00045359237"),
        ("gCO2/MJ", "tCO2/MWh", "0.0036"),
        ("tCO2e/TJ", "gCO2/MJ", "1"),
        ("kg/t", "tCO2/t", "0.001"),
        ("kgCO2/kg", "tCO2/tonne", "1"),
        ("gCO2/km", "gCO2/mile", "1.609344"),
        ("gCO2/t-km", "gCO2/RTK", "1"),
        ("gCO2/tkm", "gCO2/t·nm", "1.852"),
        ("kgCO2e/m²/year", "kgCO2e/sq ft", "0.09290304"),
        ("kgCO2/hectolitre", "tCO2/hectolitre", "0.001"),
    ],
)
def test_units_convert_exactly(source, target, expected):
    assert factor(source, target) == Fraction(expected)


@pytest.mark.parametrize(
    ("source", "target"),
    [
        ("tCO2/EURm", "tCO2/t"),
        ("gCO2/pkm", "gCO2/RTK"),
        ("gCO2/km", "gCO2/tkm"),
        ("tCO2/ton", "tCO2/t"),
        ("MtCO2/t", "tCO2/t"),
        ("tCH4/t", "tCO2/t"),
        ("tC/t", "tCO2/t"),
        ("tCO2e", "tCO2/t"),
        ("kWh/m2", "kgCO2/m2"),
        ("kgCO2/m2/month", "kgCO2/m2"),
        ("%", "tCO2/t"),
    ],
)
def test_a_unit_that_differs_or_is_ambiguous_does_not_convert(source, target):
    assert factor(source, target) is None


@pytest.mark.parametrize(
    ("unit", "expected"),
    [("kg CO2 per tonne of cementitious product", "fully-aligned"), ("kgCO2/t clinker", "undecided needs-review")],
)
def test_a_unit_may_name_only_the_pathways_own_output(unit, expected):
    assert said(screen("cement", intensity([1], unit, {2030: 463}))) == expected


def test_a_converted_target_is_compared_exactly():
    def per_mile(value):
        return said(screen("automobiles", intensity([3], "g/mi", {2030: value}, base=(2025, 50))))

    assert (per_mile("49.37467392"), per_mile("49.374673920001")) == ("fully-aligned", "exclude below-pathway")
