"""A bond's terms as the impact figures show them, and those figures as one flat row of a list."""

from bondledger.domain.facts import Facts
from bondledger.domain.impact.breakdown import UNDISCLOSED, USES
from bondledger.domain.impact.exact import exact
from bondledger.domain.impact.facts import REGIONS
from bondledger.domain.index.dollars import Dollars
from bondledger.domain.values import Json, rounded

_TERMS = ("name", "aliases", "labels", "issuer_type", "country", "instrument", "coupon", "issue_date", "maturity_date")
_WORKING = ("method", "issuer_score", "projects")


def terms(facts: Facts, dollars: Dollars | None) -> Json:
    amount, rate = facts.get("amount"), dollars and dollars.rate
    if dollars and not rate and amount and exact(amount):
        rate = rounded(exact(dollars.amount) / exact(amount), 12)
    return {name: facts.get(name) for name in (*_TERMS, "currency", "amount")} | {
        "amount_usd": dollars and dollars.amount,
        "usd_per_unit": rate,
        "ecb_rate_date": dollars and dollars.rate_date,
    }


def flat_row(impact: Json) -> Json:
    """The same columns for every bond. Sectors and technologies are open sets, so each takes one cell."""
    row = {name: value for name, value in impact.items() if name not in _WORKING and not isinstance(value, dict)}
    scores, proceeds, emissions = impact["scores"], impact["proceeds"], dict(impact["emissions"])
    per_unit = emissions.pop("lifetime_per_unit")
    notes = {name: "; ".join(row.pop(name)) or None for name in ("missing", "sources", "fact_sources")}
    return {
        **row,
        **_prefixed("avoided", impact["avoided"]),
        **_prefixed("disclosed", {name: value for name, value in impact["disclosed"].items() if name != "projects"}),
        "issuer_score": scores["issuer"],
        "issuer_proxy": impact["issuer_score"].get("proxy"),
        "impact_score": scores["impact"],
        "impact_covered": scores["impact_covered"],
        "governance_score": scores["governance"],
        **_prefixed("governance", impact["governance"]),
        **{f"share_{use}": proceeds[use] for use in USES},
        "largest_sector": proceeds["largest_sector"],
        **{
            name: [f"{code}={share}" for code, share in proceeds[name].items()]
            for name in ("by_sector", "by_technology")
        },
        **{
            f"region_{region.replace('-', '_')}": proceeds["by_region"].get(region, "0")
            for region in (*REGIONS, UNDISCLOSED)
        },
        **impact["physical"]["all"],
        **_prefixed("aligned", impact["physical"]["aligned"]),
        **{f"emissions_{part}_{span}": tonnes for part, spans in emissions.items() for span, tonnes in spans.items()},
        **_prefixed("emissions_per", per_unit),
        **notes,
    }


def _prefixed(prefix: str, figures: Json) -> Json:
    return {f"{prefix}_{name}": value for name, value in figures.items()}
