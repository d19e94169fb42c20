import pytest

from bondledger.ledger import InvalidInput
from support.ledgers import green
from support.shared import IDB_FILES, SHARED, needs_shared

HEADER = "bond_handle,nomenclature,project,indicator,unit,planned_value,measured_value"


def row(year=2021, planned="NA", measured=100, bond="B", name="Farm", kind="CBI", indicator="tCO2e avoided", unit="t"):
    return f"{bond},{kind},{name},{indicator},{unit},{planned},{measured},{year}-01-01T00:00:00Z,{year}-12-31T00:00:00Z"


@pytest.fixture
def read(ledger, tmp_path):
    def read(*rows):
        path = tmp_path / "indicators.csv"
        path.write_text("\n".join([f"{HEADER},measurement_period_start,measurement_period_end", *rows]))
        return ledger.import_files([path])

    ledger.record([green()])
    return read


def test_a_figure_counts_once_per_project_and_period_from_the_day_the_period_ends(ledger, read):
    rows = [
        row(2021, planned=90),
        row(2021, planned=90, kind="ICMA"),
        row(2021, indicator="MWh energy generated", measured=7777),
        row(2022, measured=120),
        row(2022, name="Park", planned=30, measured="NA"),
        row(2024, planned=999, measured="NA"),
        row(bond="programme"),
    ]
    warnings = " ".join(read(*rows)["warnings"])
    assert "have not ended" in warnings and '"programme"' in warnings
    days = ("2021-12-30", "2021-12-31", "2024-06-01")
    assert [ledger.impact("B", as_of=day)["disclosed"]["annual"] for day in days] == [None, "100", "150"]
    assert ledger.impact("B")["disclosed"]["annual_planned"] == "30"
    assert read(*rows)["events"] == 0


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([row(), row(measured=101, kind="ICMA")], r":3: measured_value: differs from .*:2"),
        ([row(unit="kilogram")], ':2: unit: is "kilogram"'),
        ([row(measured="many")], ':2: measured_value: "many" is not a number'),
        ([row(bond="nobody")], ':2: bond_handle: "nobody" is no bond'),
    ],
)
def test_a_faulty_figure_is_refused(ledger, read, rows, message):
    with pytest.raises(InvalidInput, match=message):
        read(*rows)
    assert ledger.impact("B")["disclosed"]["annual"] is None


@needs_shared
def test_all_166_idb_bonds_are_rated_and_17_disclose_avoided_emissions(ledger):
    ledger.import_files([SHARED / "data/idb/gbt_key_performance_indicators.csv", *IDB_FILES])
    ratings = ledger.ratings()["bonds"]
    assert len(ratings) == 166
    assert all(1 <= float(each["score"]) <= 4 for each in ratings)
    assert len({each["grade"] for each in ratings}) > 3
    assert sum(each["disclosed_annual"] is not None for each in ledger.impacts()["bonds"]) == 17
    # Its three projects reported 157,700 t, 10,616 t, and 26,936 t in the last 122 days of 2020.
    assert ledger.impact("US00105DAG07", as_of="2021-06-30")["disclosed"]["annual"] == "248958.409836"
    assert ledger.impact("US00105DAG07")["disclosed"]["annual"] == "259263"
    assert ledger.query("green", as_of="2022-12-31").count == 23
