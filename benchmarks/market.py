"""A seeded, invented market: green bonds and SLBs, with taps, reports, decisions, corrections and a new version."""

import json
import random
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from stdnum import isin

FIRST_DAY, LAST_DAY = date(2014, 1, 1), date(2025, 12, 31)
VERSION = {"name": "house-2024", "extends": "green-2018-09", "min_aligned_share": 97}
VERSION_DAY = "2024-01-01"

_PLACES = [("DE", "EUR", 1.1), ("FR", "EUR", 1.1), ("US", "USD", 1), ("CN", "CNY", 0.14), ("SE", "SEK", 0.1)]
_PLACES += [("GB", "GBP", 1.3), ("JP", "JPY", 0.007), ("BR", "BRL", 0.2), ("US", "USD", 1), ("NL", "EUR", 1.1)]
_ALIGNED = [{"asset": asset} for asset in ("solar", "wind", "passenger-rail", "water-treatment", "recycling")]
_ALIGNED += [{"asset": "building", "energy_saving": 30}, {"asset": "hydro", "power_density": 8.5}]
_DOUBTFUL = [{"asset": asset} for asset in ("grid", "building", "logistics")]
_FAILING = [{"asset": asset} for asset in ("working-capital", "road", "social")]
_KPIS = {
    "electric-utilities": ([1], "gCO2e/kWh", 400, 138),
    "cement": ([1], "kgCO2/t", 620, 463),
    "steel-primary": ([1, 2], "kgCO2/t", 2300, 1810),
}

Fact = dict[str, Any]


def bond_key(number: int) -> str:
    return f"INV-{number:07d}"


def write_market(folder: Path, bonds: int, seed: int = 1) -> tuple[Path, Path]:
    """The facts, and corrections to about one bond in fifty that arrive afterwards."""
    chance = random.Random(seed)
    paths = folder / "facts.jsonl", folder / "corrections.jsonl"
    with paths[0].open("w") as facts, paths[1].open("w") as corrections:
        # Real identifiers do not arrive in order.
        for number in chance.sample(range(bonds), bonds):
            story = list(_story(chance, number, bonds))
            facts.writelines(json.dumps(fact) + "\n" for fact in story)
            if chance.random() < 0.02:
                late = {"bond": story[0]["bond"], "date": story[0]["date"], "expected": _statement(chance)}
                corrections.write(json.dumps(late | {"source": "Invented erratum"}) + "\n")
    return paths


def _story(chance: random.Random, number: int, bonds: int) -> Iterator[Fact]:
    linked = chance.random() < 0.12
    first = date(2020, 1, 1) if linked else FIRST_DAY
    day = first + timedelta(int((LAST_DAY - first).days * chance.random() ** 0.6))  # The market grows.
    country, currency, rate = chance.choice(_PLACES)
    amount = chance.randrange(10, 1500) * 1_000_000
    stem = f"XS{number:09d}"
    fact: Fact = {"bond": bond_key(number), "date": str(day), "isin": stem + isin.calc_check_digit(stem)}
    fact |= {"issuer": f"Invented Issuer {chance.randrange(bonds // 8 + 1)}", "country": country, "instrument": "bond"}
    fact |= {"labels": ["green"], "currency": currency, "amount": amount, "amount_usd": round(amount * rate)}
    fact |= {"issue_date": str(day), "maturity_date": str(day + timedelta(chance.randrange(1000, 7000)))}
    fact |= {"coupon": chance.randrange(5, 70) / 10, "coupon_type": "fixed", "source": "Invented prospectus"}
    if linked:
        fact |= _targets(chance) | {"labels": ["sustainability-linked"]}
    has_proceeds = not linked or chance.random() < 0.1
    if linked and has_proceeds:
        fact["labels"] = ["green", "sustainability-linked"]
    if has_proceeds and chance.random() < 0.85:
        fact |= {"certified": True} if chance.random() < 0.1 else {"expected": _statement(chance)}
    yield fact

    for _ in range(chance.choice((0, 1, 1, 2, 2, 3, 3))):
        day += timedelta(chance.randrange(30, 500))
        if day > LAST_DAY:
            return
        later, kind = {"bond": fact["bond"], "date": str(day)}, chance.random()
        if kind < 0.25 or not has_proceeds:
            amount += chance.randrange(10, 300) * 1_000_000
            yield later | {"amount": amount, "amount_usd": round(amount * rate), "source": "Invented tap notice"}
        elif kind < 0.28:
            status = chance.choice(("included", "excluded"))
            yield later | {"decision": {"scheme": "green", "status": status, "reason": "Invented review"}}
        else:
            yield later | {"reported": _statement(chance), "source": "Invented allocation report"}


def _statement(chance: random.Random) -> list[Fact]:
    first, second, last = chance.sample(_ALIGNED, 3)
    kind, share, rest = chance.random(), chance.randrange(20, 60), chance.choice((4, 10, 20))
    if kind > 0.75:
        last = chance.choice(_DOUBTFUL if kind < 0.87 else _FAILING)
    return [first | {"share": share}, second | {"share": 100 - share - rest}, last | {"share": rest}]


def _targets(chance: random.Random) -> Fact:
    sector = chance.choice(list(_KPIS))
    scopes, unit, base, pathway = _KPIS[sector]
    target = {"year": 2030, "value": round(pathway * chance.uniform(0.8, 1.15))}
    kpi = {"kind": "intensity", "scopes": scopes, "unit": unit, "base_year": 2019, "base_value": base}
    plan = dict.fromkeys(("action_plan", "financing_plan", "governance"), chance.random() < 0.5)
    return {"sector": sector, "kpis": [kpi | {"targets": [target]}], "transition_plan": plan}
