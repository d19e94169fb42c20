"""A rating as JSON: in full with its working, or as one flat row of a list."""

from bondledger.domain.green.facts import Line
from bondledger.domain.impact.exact import shown
from bondledger.domain.rating.facts import BASES, ENABLER, SCOPES, SOLUTION
from bondledger.domain.rating.grade import BANDS, Node, shown_score
from bondledger.domain.rating.rater import Rating
from bondledger.domain.rating.signals import CELLS, NOT_COVERED, Mean, eu_taxonomy
from bondledger.domain.values import Json

_COLUMNS = {cell: f"intensity_{cell[0]}_{cell[1]}" for cell in CELLS}
_NO_INTENSITY = dict.fromkeys(_COLUMNS.values())


def summary(rating: Rating) -> Json:
    card, scores, flags = rating.scorecard, rating.scores, rating.flags
    pae = rating.rater.pae.of_proceeds(rating.proceeds)["all"]
    return {
        "type": rating.bond_type,
        "grade": rating.grade,
        "score": shown_score(rating.score),
        "informed": shown(card.informed(scores)),
        **{part.name: shown_score(part.score(scores)) for part in card.parts},
        "sdg": shown(rating.sdg),
        "pab": flags.pab,
        "ctb": flags.ctb,
        "eu_taxonomy": shown(eu_taxonomy(rating.proceeds).value),
        "pae": shown(pae.value),
        "pae_share": shown(pae.share),
        **_NO_INTENSITY,
        **{_COLUMNS[cell]: shown(mean.value) for cell, mean in rating.intensity.items()},
    }


def report(rating: Rating) -> Json:
    rater, proceeds, flags, intensity = rating.rater, rating.proceeds, rating.flags, rating.intensity
    pae, taxonomy = rater.pae.of_proceeds(proceeds), eu_taxonomy(proceeds)
    goals = rater.sdg.by_goal(proceeds) if proceeds.basis else {}
    means = {basis: {scope: intensity.get((basis, scope), NOT_COVERED) for scope in SCOPES} for basis in BASES}
    return {
        "method": rater.method["name"],
        "type": rating.bond_type,
        "grade": rating.grade,
        "band": BANDS[rating.grade[0]],
        "score": shown_score(rating.score),
        "informed": shown(rating.scorecard.informed(rating.scores)),
        "dimensions": [_dimension(part, rating) for part in rating.scorecard.parts],
        "unused": rating.unused,
        "kpis": [
            {
                "name": kpi.get("name"),
                "kind": kpi["kind"],
                "indicators": {name: shown(scores.get(name)) for name in rater.per_kpi},
            }
            for kpi, scores in zip(rating.facts.get("kpis") or (), rating.kpis, strict=False)
        ],
        "sdg": {"score": shown(rating.sdg), "goals": {goal: shown(score) for goal, score in goals.items()}},
        "intensity": {basis: {scope: shown(m.value) for scope, m in row.items()} for basis, row in means.items()},
        "intensity_covered": {
            basis: {scope: shown(m.share) for scope, m in row.items()} for basis, row in means.items()
        },
        "pae": {**_pae(pae["all"]), "solutions": _pae(pae[SOLUTION]), "enablers": _pae(pae[ENABLER])},
        "eu_taxonomy": shown(taxonomy.value),
        "eu_taxonomy_covered": shown(taxonomy.share),
        "flags": {"pab": flags.pab, "ctb": flags.ctb},
        "flags_basis": {"reason": flags.reason, "activities": list(flags.activities)},
        "proceeds": {
            "basis": proceeds.basis,
            "lines": [_line(parts, line, rating) for parts, line in proceeds.lines],
            "rest": shown(proceeds.share([proceeds.rest])),
        },
        "sources": sorted(_sources(rating)),
    }


def _dimension(dimension: Node, rating: Rating) -> Json:
    scores = rating.scores
    topics = [
        topic.figures(scores)
        | {"indicators": [part.figures(scores) | {"origin": rating.origin(part.name)} for part in topic.parts]}
        for topic in dimension.parts
    ]
    return dimension.figures(scores) | {"topics": topics}


def _pae(mean: Mean) -> Json:
    return {"intensity": shown(mean.value), "share": shown(mean.share)}


def _line(parts: int, line: Line, rating: Rating) -> Json:
    rater = rating.rater
    pae = rater.pae.of_line(line)
    intensity: Json = {}
    for (basis, scope), figure in sorted(rater.intensities.of_line(line, rating.facts).items()):
        intensity.setdefault(basis, {})[scope] = shown(figure)
    goals = rater.sdg.goals_of(line)
    return {
        "asset": line["asset"],
        "name": line.get("name"),
        "share": shown(rating.proceeds.share([parts])),
        "sdg": shown(rater.sdg.of_line(line)),
        "goals": {goal: goals[goal] for goal in sorted(goals, key=int)},
        "goals_origin": "stated" if "sdg" in line else "table" if line["asset"] in rater.assets else "no-information",
        "intensity": intensity or None,
        "pae": {"kind": pae.kind, "intensity": shown(pae.intensity), **pae.working} if pae else None,
    }


def _sources(rating: Rating) -> set[str]:
    rater = rating.rater
    sources = {rater.method["source"]}
    if rating.origin("wider-performance") == "facts":
        sources |= rater.issuers.score(rating.facts).sources
    if rating.by_law:
        sources.add(rater.high_standards[rating.facts.get("country") or ""])
    for _, line in rating.proceeds.lines:
        if "sdg" not in line and (row := rater.assets.get(line["asset"])):
            sources.add(row["source"])
        sources |= rater.intensities.sources(line)
        if pae := rater.pae.of_line(line):
            sources |= pae.sources
    return sources
