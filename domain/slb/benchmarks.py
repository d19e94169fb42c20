"""Which pathway, yearly rate or NDC a KPI is held to, and the cut that it then requires."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from bondledger.domain.facts import Facts
from bondledger.domain.slb.criteria import Criteria
from bondledger.domain.slb.facts import Kpi, Ndc
from bondledger.domain.slb.numbers import cut_between, exact, up
from bondledger.domain.slb.sectors import Pathway
from bondledger.domain.values import Json


class Benchmark(NamedTuple):
    figures: Json
    cut: Callable[[int, int], tuple[Fraction, Fraction]]
    """The least and the most that may be required from a base year to a year, in percent, before any cap."""
    pathway: Pathway | None = None
    span: tuple[int, int | None] | None = None
    """The years outside which the benchmark is extrapolated."""


class Unfit(NamedTuple):
    """Why a KPI cannot be judged: `missing` and a list of fields, or `review` and a cause."""

    figures: Json


def review(cause: str) -> Unfit:
    return Unfit({"review": cause})


def benchmark_for(kpi: Kpi, name: str, facts: Facts, rules: Criteria) -> Benchmark | Unfit:
    """`name` is the KPI's sector."""
    sector, scopes = rules.sectors.get(name), kpi.get("scopes")
    if sector is None:
        return review("unknown-sector")
    if not scopes:
        return Unfit({"missing": ["scopes"]})
    if sector.flights_follow and kpi.get("includes_flights"):
        return _of_sector(kpi, sector.flights_follow, facts, rules)
    if any(scope in sector.pathway_covers for scope in scopes):
        return _of_sector(kpi, name, facts, rules)
    if facts.get("sells_fossil_fuels") and sector.fossil_seller and sector.fossil_seller.other_scopes_follow:
        return _of_sector(kpi, sector.fossil_seller.other_scopes_follow, facts, rules)
    return _contraction(kpi, facts, rules)


def _of_sector(kpi: Kpi, name: str, facts: Facts, rules: Criteria) -> Benchmark | Unfit:
    sector = rules.sectors[name]
    if not sector.pathway_covers:
        return _contraction(kpi, facts, rules)
    if sector.follows_ndc:
        return _ndc(kpi, facts.get("ndc") or {})
    if sector.yearly_cut is not None:
        rate = exact(sector.yearly_cut)
        return _yearly(kpi, {"type": "rate", "sector": name}, rate, rate)
    product, country = kpi.get("product"), kpi.get("country") or facts.get("country")
    if product in sector.products:
        return _pathway(kpi, {"sector": name, "product": product}, sector.products[product])
    if country in sector.countries:
        return _pathway(kpi, {"sector": name, "country": country}, sector.countries[country])
    if sector.pathway:
        return _pathway(kpi, {"sector": name}, sector.pathway)
    if sector.products and not product:
        return Unfit({"missing": ["product"]})
    if sector.countries and not country:
        return Unfit({"missing": ["country"]})
    return review("no-pathway")


def _pathway(kpi: Kpi, figures: Json, pathway: Pathway) -> Benchmark | Unfit:
    if (base_year := kpi.get("base_year")) and pathway.at(base_year) <= 0:
        return review("nothing-to-cut")

    def cut(start: int, end: int) -> tuple[Fraction, Fraction]:
        return (pathway.cut(start, end),) * 2

    return Benchmark({"type": "pathway", **figures, "unit": pathway.unit}, cut, pathway, (pathway.years[0], None))


def _contraction(kpi: Kpi, facts: Facts, rules: Criteria) -> Benchmark | Unfit:
    rates = {str(scope): exact(rules.contraction[str(scope)]) for scope in kpi.get("scopes") or ()}
    least, most = min(rates.values()), max(rates.values())
    if least != most and (shares := facts.get("emissions_share")):
        weights = {scope: exact(shares.get(scope, "0")) for scope in rates}
        if total := sum(weights.values()):
            most = sum(rates[scope] * weights[scope] for scope in rates) / Fraction(total)
        least = most
    return _yearly(kpi, {"type": "contraction"}, least, most)


def _yearly(kpi: Kpi, figures: Json, least: Fraction, most: Fraction) -> Benchmark | Unfit:
    if kpi["kind"] == "intensity":
        return review("intensity-against-rate")
    figures["rate"] = up(most)
    if least != most:
        figures["least_rate"] = up(least)
    return Benchmark(figures, lambda start, end: (least * (end - start), most * (end - start)))


def _ndc(kpi: Kpi, ndc: Ndc) -> Benchmark | Unfit:
    if kpi["kind"] == "intensity":
        return review("intensity-against-ndc")
    first, last, reduction = ndc.get("base_year"), ndc.get("target_year"), ndc.get("reduction")
    if first is None or last is None or reduction is None:
        return Unfit(
            {"missing": [f"ndc.{name}" for name in Ndc.__annotations__ if name not in ndc] if ndc else ["ndc"]}
        )
    rate = exact(reduction) / (last - first)

    def level(year: int) -> Fraction:
        return 100 - rate * (year - first)

    if (base_year := kpi.get("base_year")) and level(base_year) <= 0:
        return review("nothing-to-cut")
    figures = {"type": "ndc", "base_year": first, "target_year": last, "reduction": reduction}
    return Benchmark(figures, lambda start, end: (cut_between(level(start), level(end)),) * 2, span=(first, last))
