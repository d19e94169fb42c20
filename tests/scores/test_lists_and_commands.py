import csv

import pytest

from bondledger.api.cli.demo_scores import load_scores
from bondledger.ledger import Ledger
from support.command import ask, run
from support.ledgers import Clock


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    path = tmp_path_factory.mktemp("demo") / "ledger.db"
    with Ledger(path, clock=Clock()) as ledger:
        load_scores(ledger)
    return path


@pytest.fixture
def demo(db):
    with Ledger(db, clock=Clock()) as ledger:
        yield ledger


def test_the_demo_exercises_every_figure(demo):
    for table in (demo.impacts(), demo.ratings()):
        empty = {name for name in table["bonds"][0] if all(row[name] is None for row in table["bonds"])}
        assert empty <= {
            "isin",
            "name",
            "aliases",
            "coupon",
            "gwh_handled",
            "aligned_gwh_handled",
            "emissions_per_gwh_handled",
        }
    rows = demo.ratings()["bonds"]
    assert {row["type"] for row in rows} == {"use-of-proceeds", "linked", "hybrid"}
    assert {row["pab"] for row in rows} == {True, False, None}


def test_the_demo_marks_its_bonds_and_factors_as_invented(demo):
    assert all(row["id"].startswith("DEMO-") and "(invented)" in row["issuer"] for row in demo.ratings()["bonds"])
    loaded = demo.factor_tables()["tables"][7:]
    assert len(loaded) == 8
    assert all("(invented)" in table["source"] for table in loaded)


def test_a_list_has_one_row_a_bond_with_the_figures_of_that_bond_alone(demo):
    ratings, impacts = demo.ratings()["bonds"], demo.impacts()["bonds"]
    assert [row["id"] for row in ratings] == sorted({row["id"] for row in demo.query("all").bonds})
    assert len({tuple(row) for row in impacts}) == len({tuple(row) for row in ratings}) == 1
    for rated, assessed in zip(ratings, impacts, strict=True):
        rating, impact = demo.rating(rated["id"]), demo.impact(rated["id"])
        assert (rated["score"], rated["pab"], rated["pae"]) == (
            rating["score"],
            rating["flags"]["pab"],
            rating["pae"]["intensity"],
        )
        assert (assessed["avoided_annual"], assessed["impact_score"]) == (
            impact["avoided"]["annual"],
            impact["scores"]["impact"],
        )


def test_a_list_holds_only_its_bonds_of_that_day_and_position(demo):
    assert [row["id"] for row in demo.ratings("slb", as_of="2024-01-01")["bonds"]] == ["DEMO-LINKED"]
    assert demo.impacts("green", bonds=["DEMO-WIND", "DEMO-GAS"])["count"] == 1
    assert demo.ratings(outstanding=True, as_of="2035-01-01")["count"] == 1
    assert demo.ratings(position=0)["count"] == demo.impacts(position=0)["count"] == 0


def test_the_commands_give_what_python_gives(db, demo):
    when = ("--as-of", "2024-01-01")
    assert ask(db, "impact", "DEMO-WIND", *when) == demo.impact("DEMO-WIND", as_of="2024-01-01")
    assert ask(db, "rating", "--list", "green", *when) == demo.ratings("green", as_of="2024-01-01")
    rows = list(csv.DictReader(run(db, "impact", "--list", "all", "--format", "csv").stdout.splitlines()))
    assert (rows[-1]["id"], rows[-1]["by_technology"]) == ("DEMO-WIND", "onshore-wind=70 solar-pv=20 undisclosed=10")


def test_the_plain_output_says_what_is_missing_and_what_is_invented(db):
    impact, rating = run(db, "impact", "DEMO-HYDRO").stdout, run(db, "rating", "DEMO-GAS").stdout
    assert "Rift valley wells: no grid factor for KE" in impact
    assert "Demo grid factors (invented)" in impact
    assert "Paris-aligned: excluded; climate transition: clear (reported-proceeds, gas)" in rating


def test_a_wrong_call_exits_2_and_a_refusal_1(db):
    assert run(db, "rating").returncode == 2
    refused = run(db, "factors", "template", "gird")
    assert (refused.returncode, 'did you mean "grid"' in refused.stderr) == (1, True)


def test_the_rows_in_force_can_be_saved_edited_and_loaded(db, tmp_path):
    path = tmp_path / "assets.csv"
    path.write_text(
        run(db, "factors", "list", "assets", "--format", "csv").stdout.replace("\nwind,7=4 13=4", "\nwind,7=3")
    )
    other = tmp_path / "other.db"
    assert ask(other, "factors", "load", path, "--replace")["events"] == 1
    with Ledger(db) as before, Ledger(other) as after:
        pairs = zip(before.factors("assets")["rows"], after.factors("assets")["rows"], strict=True)
        assert [(new["asset"], new["sdg"]) for old, new in pairs if old != new] == [("wind", {"7": "3"})]
