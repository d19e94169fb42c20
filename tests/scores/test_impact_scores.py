import pytest

from support.scores import grid, project

ISSUERS = """
    issuer,sub_industry,sector,country,direct_cost,indirect_cost,revenue
    Alder,Power,Utilities,DE,10,90,1000
    Birch,Power,Utilities,FR,40,20,2000
    Cedar,Power,Utilities,US,20,0,1000
    Elm,Power,Utilities,US,50,0,1000
    Fir,Gas,Utilities,DE,1,0,1000
"""


@pytest.mark.parametrize(
    ("fields", "score", "proxy"),
    [
        ({"issuer": "alder"}, "70", None),
        ({"issuer": "Birch"}, "50", None),  # It ties with Cedar among its peers.
        ({"issuer": "Fir"}, "100", None),  # It has no peers.
        ({"ultimate_parent": "Elm", "industry": "Power", "country": "DE"}, "7.5", "ultimate parent Elm"),
        ({"industry": "Power", "country": "PL"}, "58.5", "average of power in europe"),
        ({"industry": "Utilities", "country": "CA"}, "26", "average of utilities in north-america"),
        ({"industry": "Power", "country": "JP"}, None, None),
        ({}, None, None),
    ],
)
def test_a_company_ranks_among_its_peers_and_among_all(load, impact, fields, score, proxy):
    load(ISSUERS)
    result = impact(**fields)
    assert (result["scores"]["issuer"], result["issuer_score"].get("proxy")) == (score, proxy)
    assert ("missing" in result["issuer_score"]) == (score is None)


def test_a_sovereign_ranks_in_its_income_group_and_among_sovereigns(load, impact):
    load(ISSUERS)
    load("country,income_group,territorial,imported\nDE,high,200,400\nPL,high,400,50\nIndia,lower middle,900,0")
    assert impact(issuer_type="Sovereign", country="DE")["scores"]["issuer"] == "85"
    proxy = impact(issuer_type="sovereign", country="FR", income_group="high")
    assert (proxy["scores"]["issuer"], proxy["issuer_score"]["proxy"]) == ("55", "average of high in europe")


def test_net_benefit_is_a_decile_averaged_over_the_region_and_blended_with_the_tier(load, impact):
    # Ten technologies in three countries: solar is the second lowest of each ten, so 2nd, 12th and 22nd of 30.
    load(grid([2021], FR=50, DE=400, IN=900))
    europe, asia = (impact(project(technology="solar-pv", country=country)) for country in ("DE", "IN"))
    assert (europe["projects"][0]["impact"]["net_benefit"], europe["scores"]["impact"]) == ("25", "81.25")
    assert (asia["projects"][0]["impact"]["net_benefit"], asia["scores"]["impact"]) == ("80", "95")
    assert asia["projects"][0]["impact"]["indicators_without_factors"] == ["water", "waste"]
    anywhere = impact(project(technology="solar-pv", country=None, region="global"))
    assert anywhere["projects"][0]["impact"]["net_benefit"] == "43.333333"


def test_power_weighs_carbon_water_and_waste_70_20_10(load, impact):
    load(grid([2021], DE=400))
    load("technology,indicator,lifecycle,baseline\nsolar-pv,water,1,2\nhydro,water,9,2")
    assert impact(project(technology="solar-pv"))["projects"][0]["impact"]["indicators"] == {
        "carbon": {"score": "20", "weight": "77.777778"},
        "water": {"score": "100", "weight": "22.222222"},
    }
    load("technology,indicator,lifecycle,baseline\nsolar-pv,waste,5,6\nhydro,waste,1,6")
    assert impact(project(technology="solar-pv"))["projects"][0]["impact"]["net_benefit"] == "39"


@pytest.mark.parametrize(
    ("technology", "score"),
    {
        "energy-management": "87.5",
        "electric-rail": "78",
        "refurbishment": "69.5",
        "fossil-efficiency": "20",
        "wastewater-treatment": "87.5",
        "efficient-irrigation": "67.5",
        "desalination": "58.75",
        "water-conservation": "50",
    }.items(),
)
def test_each_tier_has_its_score_and_weight(load, ledger, impact, technology, score):
    load(f"technology,lifecycle,baseline\n{technology},5,10")
    category = next(row for row in ledger.factors("technologies")["rows"] if row["technology"] == technology)[
        "category"
    ]
    load(f"technology,category\nrival,{category}")
    load("technology,lifecycle,baseline\nrival,1,10")
    assert impact(project(technology=technology))["scores"]["impact"] == score


@pytest.mark.parametrize(
    ("fields", "tier"),
    [
        ({"country": "NO"}, "carbon-1"),
        ({"country": "CO", "large_scale": False}, "carbon-1"),
        ({"country": "CO", "large_scale": True}, "carbon-4"),
        ({"country": "BR", "large_scale": True, "tropical": False}, "carbon-1"),
        ({"country": "BR", "large_scale": True}, None),
    ],
)
def test_large_hydro_in_the_tropics_has_a_lower_tier(load, impact, fields, tier):
    load(grid([2021], NO=30, CO=200))
    (working,) = impact(project(technology="hydro", **fields))["projects"]
    assert (working["impact"] or {}).get("tier") == tier
    assert working["missing"].get("impact") == (None if tier else "the tier of hydro depends on tropical")


def test_the_impact_score_averages_the_covered_projects_by_share(load, impact):
    load(grid([2021], DE=400))
    projects = project(share=60), project(technology="solar-pv", share=20), project(technology="nuclear", share=20)
    result = impact(*projects)
    assert (result["scores"]["impact"], result["scores"]["impact_covered"]) == ("95", "80")
    assert result["missing"] == ["no tier for nuclear"]


def test_governance_is_the_mean_of_four_means_and_silence_counts_as_no(impact):
    answers = {"project_disclosure": 50, "aggregate_disclosure": 100, "framework": True, "criteria": False}
    result = impact(governance=answers | {"ringfenced": True, "audited": True})
    assert result["governance"] == {"use_of_proceeds": "50", "process": "50", "management": "100", "reporting": "0"}
    assert result["scores"]["governance"] == "50"
