import pytest

from bondledger.domain.errors import InvalidInput
from bondledger.domain.slb.facts import MAX_KPIS, MAX_TARGETS
from support.slb import POWER, facts


def kpi(**changes):
    return {"kpis": [POWER | changes]}


@pytest.mark.parametrize(
    ("fields", "place", "cause"),
    [
        ({"sector": "cemnt"}, "sector", 'unknown sector "cemnt"; did you mean "cement"?'),
        (kpi(sector="steel"), "kpis[0].sector", "unknown sector"),
        (kpi(scopes=[1, 2, 3, 4]), "kpis[0].scopes[3]", 'unknown scope "4"'),
        (kpi(scopes=[True]), "kpis[0].scopes[0]", "unknown scope"),
        (kpi(kind="relative"), "kpis[0].kind", "unknown kind"),
        (kpi(scope=[1]), "kpis[0].scope", 'did you mean "scopes"'),
        (kpi(base_year=2031), "kpis[0]", "2030, is before base_year 2031"),
        (kpi(base_year=2030), "kpis[0]", "it must be later"),
        (kpi(base_value=0), "kpis[0]", "must be above zero"),
        (kpi(offsets=101), "kpis[0].offsets", "above 100"),
        (kpi(targets=[{"value": 1}]), "kpis[0].targets[0].year", "is required"),
        (kpi(targets=[{"year": 2030, "value": 1, "reduction": 1}]), "kpis[0].targets[0]", "not both"),
        (kpi(targets=[{"year": 2030, "reduction": -30}]), "kpis[0].targets[0].reduction", "negative"),
        (kpi(targets=[{"year": 2030, "value": "NaN"}]), "kpis[0].targets[0].value", "not a finite number"),
        (kpi(targets=[{"year": 2030}] * (MAX_TARGETS + 1)), "kpis[0].targets", "at most 100"),
        ({"kpis": [POWER] * (MAX_KPIS + 1)}, "kpis", "at most 50"),
        ({"emissions_share": {"1": 60, "2": 25, "3": "14.9"}}, "emissions_share", "add up to 99.9, not 100"),
        ({"emissions_share": {}}, "emissions_share", "add up to 0, not 100"),
        ({"emissions_share": {"1": 60, "4": 40}}, "emissions_share.4", "unknown scope"),
        ({"emissions_share": {"1": 100, "2": -1}}, "emissions_share.2", "negative"),
        ({"ndc": {"base_year": 2030, "target_year": 2030}}, "ndc", "must be after base_year"),
        ({"mechanism": {"coupons_per_year": 5}}, "mechanism.coupons_per_year", "not one of 1, 2, 3, 4, 6, 12"),
        ({"transition_plan": {"governance": "yes"}}, "transition_plan.governance", "true or false"),
        ({"slb_certified": "yes"}, "slb_certified", "aligned"),
        ({"contacted": "last week"}, "contacted", "true, false or the day"),
    ],
)
def test_bad_input_is_refused_with_its_place_and_cause(fields, place, cause):
    with pytest.raises(InvalidInput) as refusal:
        facts(**fields)
    [problem] = refusal.value.problems
    assert problem.field == place
    assert cause in problem.cause


def test_the_same_statement_has_one_stored_spelling():
    loose = kpi(scopes=["2", 1, 2], base_year="2020", base_value="400.0", offsets=None, product="Nitric Acid")
    assert facts(**loose, sector="Oil Gas", emissions_share={1: 100.0}) == facts(
        **kpi(scopes=[1, 2], product="nitric-acid"), sector="oil-gas", emissions_share={"1": "100"}
    )


@pytest.mark.parametrize("contacted", [True, "2023-09-20"])
def test_contacted_is_a_flag_or_a_day(contacted):
    assert facts(contacted=contacted)["contacted"] == contacted
