"""Decides which of a batch's facts a bond takes, given what it already has."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, cast

from bondledger.domain.bond import Bond
from bondledger.domain.consistency import first_contradiction
from bondledger.domain.errors import Problem
from bondledger.domain.facts import ABOUT_THE_FACT, Fact, held_on, identifiers_in
from bondledger.domain.methodology import Rulebook
from bondledger.domain.periods import Period
from bondledger.domain.values import FOREVER, ISIN_SHAPE, is_isin, quoted
from bondledger.ledger.intake import Checked, Intake


class Admission(NamedTuple):
    new: list[Checked]
    unchanged: list[Checked]
    rejected: list[tuple[Checked, Problem]]


def admit(bond: Bond, candidates: list[Checked], intake: Intake) -> Admission:
    admission = Admission([], [], [])
    by_day: dict[str, list[Fact]] = {}
    for candidate in sorted(candidates, key=lambda checked: checked.fact["date"]):
        fact: Fact | None = candidate.fact
        candidate.fact["bond"] = bond.id
        if candidate.only_changes and not bond.has_stated(candidate.fact):
            fact = _changes_in(candidate.fact, [*bond.facts.values(), *(earlier.fact for earlier in admission.new)])
        if fact is None or bond.has_stated(fact) or fact in by_day.get(fact["date"], ()):
            admission.unchanged.append(candidate)
        elif problem := _foreign_identifier(bond, candidate.place, fact, intake):
            admission.rejected.append((candidate, problem))
        else:
            by_day.setdefault(fact["date"], []).append(fact)
            admission.new.append(candidate if fact is candidate.fact else candidate._replace(fact=fact))
    _reject_contradictions(bond, admission)
    if not bond.version and not any(candidate.fact.get("issuer") for candidate in admission.new):
        cause = f"no bond has the identifier {quoted(bond.id)}, and a new bond needs an issuer"
        admission.rejected.extend((new, Problem(new.place, "issuer", cause)) for new in admission.new)
        admission.new.clear()
    return admission


def _changes_in(fact: Fact, earlier: list[Fact]) -> Fact | None:
    held = held_on(earlier, fact["date"])
    kept = {name: value for name, value in fact.items() if name in ABOUT_THE_FACT or held.get(name) != value}
    return cast(Fact, kept) if "decision" in kept or not ABOUT_THE_FACT.issuperset(kept) else None


def _foreign_identifier(bond: Bond, place: str, fact: Fact, intake: Intake) -> Problem | None:
    for identifier in identifiers_in(fact):
        if (owner := intake.owner(identifier)) != bond.id:
            field = "isin" if identifier == fact.get("isin") else "aliases"
            return Problem(place, field, f"{quoted(identifier)} belongs to another bond, {quoted(owner)}")
    return None


def _reject_contradictions(bond: Bond, admission: Admission) -> None:
    while found := first_contradiction([*bond.facts.values(), *(new.fact for new in admission.new)]):
        blamed = [
            (new, field)
            for fact, field in zip(found.facts, found.fields, strict=True)
            for new in admission.new
            if new.fact is fact
        ]
        candidate, field = blamed[0]  # The facts on record never contradict each other.
        admission.new.remove(candidate)
        admission.rejected.append((candidate, Problem(candidate.place, field, found.cause)))


def cautions_for(
    bond: Bond, new: list[Checked], periods: Sequence[Period], rulebook: Rulebook
) -> Iterator[tuple[str, str]]:
    """What looks odd once the bond has taken its new facts: the place, and the warning."""
    if len(new) == len(bond.facts) and ISIN_SHAPE.fullmatch(bond.id) and not is_isin(bond.id):
        yield new[0].place, "bond: the key looks like an ISIN but is not a valid one; check it for a slip"
    for _, place, fact, _ in new:
        if (decision := fact.get("decision")) and not any(
            period.scheme == decision["scheme"] and period.holds_on(fact["date"]) for period in periods
        ):
            yield place, f"decision: has no effect, since the bond is not in the {decision['scheme']} scheme that day"
    for _, place, fact, _ in new:
        if "amount" in fact and "amount_usd" not in fact:
            before = held_on((other for other in bond.facts.values() if other is not fact), fact["date"])
            if "amount_usd" in before and before.get("amount") not in (None, fact["amount"]):
                yield place, "amount: the earlier amount_usd still stands; state the new one, or clear it with null"
    slb = rulebook.in_force("slb", new[-1].fact["date"])
    if not all(map(slb.tracks, bond.facts.values())):
        held = held_on(bond.facts.values(), FOREVER)
        if slb.has_label(held) and not slb.tracks(held):
            yield new[0].place, f"instrument: a linked {held['instrument']} is recorded, but enters no SLB list"
