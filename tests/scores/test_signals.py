import pytest

from support.ledgers import lines


def line(share=None, asset="building", **fields):
    return {"asset": asset, "share": share, **fields}


def test_the_published_sdg_example_gives_3_point_7(rating):
    sdg = rating(expected=[line(70, sdg={"7": 4, "13": 4}), line(30, sdg={"11": 3})])["sdg"]
    assert sdg["score"] == "3.7"
    assert sdg["goals"] == {str(goal): "2" for goal in range(1, 18)} | {"7": "3.4", "13": "3.4", "11": "2.3"}


@pytest.mark.parametrize(
    ("scores", "score"),
    [([3, 4, 2], "4"), ([1.5, 1, 2], "1"), ([4, 3, 1.5], "2.75"), ([3, 1], "2"), ([2], "2"), ([], "2")],
)
def test_a_line_takes_its_highest_score_its_lowest_or_the_mean_of_both(rating, scores, score):
    assert rating(expected=[line(100, sdg=dict(enumerate(scores, 1)))])["sdg"]["score"] == score


@pytest.mark.parametrize(
    ("fields", "score"),
    [
        ({"expected": [line(40, "wind"), line(), line(None, "fossil-fuel")]}, "2.8"),
        ({"expected": lines(wind=40)}, "2.8"),
        ({"expected": lines(wind=100), "reported": lines(building=50)}, "2.5"),
        ({"expected": [line(asset="wind", amount=125)]}, "2.5"),
        ({"expected": [line(asset="wind", amount=125)], "amount": None}, "4"),
    ],
)
def test_unsized_lines_split_the_rest_and_a_bare_rest_has_no_net_impact(rating, fields, score):
    assert rating(**fields)["sdg"]["score"] == score


def test_the_published_intensity_example(rating):
    first, second = {"1": 44.22, "2": 4.56, "3": 154.13}, {"1": 203.18, "2": 28.61, "3": 4635.78}
    result = rating(expected=[line(70, intensity={"evic": first}), line(30, intensity={"evic": second})])
    assert result["intensity"]["evic"] == {"1": "91.908", "2": "11.775", "3": "1498.625"}
    assert result["intensity"]["revenue"] == {"1": None, "2": None, "3": None}


def test_intensity_comes_from_the_industry_or_for_an_improvement_from_the_issuer(load, rating):
    load("industry,basis,scope_1,scope_2\nwind,assets,10,1\nReal Estate,assets,40,")
    own = {"assets": {"1": 100}}
    uses = [line(20, "wind"), line(20, industry="real estate"), line(10, "wind", purpose="operational-improvement")]
    result = rating(expected=[*uses, line(50, "bus")], issuer_intensity=own)
    assert result["intensity"]["assets"] == {"1": "40", "2": "1", "3": None}
    assert result["intensity_covered"]["assets"] == {"1": "50", "2": "20", "3": "0"}
    assert rating(labels=["slb"], issuer_intensity=own)["intensity"]["assets"]["1"] == "100"


@pytest.mark.parametrize("pae", [4000, {"kind": "solution", "intensity": 4000}])
def test_the_published_pae_example_gives_4000_on_70(rating, pae):
    assert rating(expected=[line(70, "wind", pae=pae), line(30)])["pae"] == {
        "intensity": "4000",
        "share": "70",
        "solutions": {"intensity": "4000", "share": "70"},
        "enablers": {"intensity": None, "share": "0"},
    }


def test_pae_compares_a_green_product_with_its_market(load, rating):
    load("""
        product,company,revenue_share,intensity
        wind,Alder,60,100
        wind,Birch,20,500
        solar,Alder,40,100
        fossil-power,Cedar,90,5200
    """)
    load("product,brown_share\nwind,80")
    result = rating(expected=[*lines(wind=30, solar=40), line(10, "renewable-supply-chain", pae=800)])
    assert result["pae"] == {
        "intensity": "3200",
        "share": "40",
        "solutions": {"intensity": "4000", "share": "30"},
        "enablers": {"intensity": "800", "share": "10"},
    }
    wind, solar, _ = (each["pae"] for each in result["proceeds"]["lines"])
    assert (wind["green"], wind["baseline"], solar["missing"]) == ("200", "4200", "no market share for solar")


def test_the_eu_taxonomy_share_adds_up_what_the_lines_say(rating):
    result = rating(
        expected=[line(40, eu_taxonomy=True), line(20, eu_taxonomy=50), line(10, eu_taxonomy=False), line()]
    )
    assert (result["eu_taxonomy"], result["eu_taxonomy_covered"]) == ("50", "70")


def flags(result):
    return result["flags"]["pab"], result["flags"]["ctb"]


@pytest.mark.parametrize(
    ("activity", "clear", "excluded", "ctb"),
    [
        ("controversial-weapons", "0", "0.000001", True),
        ("tobacco", "0", "0.000001", True),
        ("coal", "0.999999", "1", False),
        ("oil", "9.999999", "10", False),
        ("gas", "49.999999", "50", False),
        ("high-carbon-power", "49.999999", "50", False),
    ],
)
def test_each_activity_excludes_from_its_threshold_on(rating, activity, clear, excluded, ctb):
    assert flags(rating(labels=["slb"], involvement={activity: clear})) == (False, False)
    assert flags(rating(labels=["slb"], involvement={activity: excluded})) == (True, ctb)
    assert flags(rating(reported=[line(99, "wind"), line(1, activity=activity)])) == (True, ctb)


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"eu_green_bond": True, "norms_violation": True}, (False, False)),
        ({"norms_violation": True, "reported": lines(wind=100)}, (True, True)),
        ({"reported": lines(wind=100), "involvement": {"coal": 90}}, (False, False)),
        ({"reported": lines(wind=99, fossil_efficiency=1)}, (True, False)),
        ({"reported": lines(wind=100, fossil_fuel=0)}, (False, False)),
        ({"expected": lines(fossil_fuel=100), "involvement": {}}, (False, False)),
        ({"labels": ["slb"], "reported": lines(wind=100), "involvement": {"oil": 10}}, (True, False)),
        ({"issue_date": None, "involvement": {}}, (None, None)),
        ({}, (None, None)),
    ],
)
def test_the_first_step_that_applies_sets_the_flags(rating, fields, expected):
    assert flags(rating(**fields)) == expected


@pytest.mark.parametrize(("as_of", "pab"), [("2023-02-27", None), ("2023-02-28", True)])
def test_a_bond_with_no_report_is_assessable_18_months_after_issue(rating, as_of, pab):
    assert rating(as_of, date="2021-08-31", involvement={"coal": 5})["flags"]["pab"] is pab
