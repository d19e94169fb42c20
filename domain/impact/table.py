"""A bond's terms as the impact figures show them, and those figures as one flat row of a list."""

from bondledger.domain.facts import Facts
from bondledger.domain.impact.breakdown import UNDISCLOSED, USES
from bondledger.domain.impact.exact import exact
from bondledger.domain.impact.facts import REGIONS
from bondledger.domain.values import Json, rounded

_TERMS = ("name", "aliases", "labels", "issuer_type", "country", "instrument", "coupon", "issue_date", "maturity_date")
_WORKING = ("method", "issuer_score", "projects")


def terms(facts: Facts) -> Json:
    currency, amount = facts.get("currency"), facts.get("amount")
    in_usd = amount if amount and currency == "USD" else facts.get("amount_usd")
    rate = rounded(exact(in_usd) / exact(amount), 12) if in_usd and amount and exact(amount) else None
    figures = {"currency": currency, "amount": amount, "amount_usd": in_usd, "usd_per_unit": rate}
    return {name: facts.get(name) for name in _TERMS} | figures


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
