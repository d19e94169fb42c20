"""A bond's events as people read them."""

from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Any

from bondledger.domain.events import (
    Event,
    FactEvent,
    MarkedPending,
    MethodologyChanged,
    Reclassified,
    Retracted,
    Step,
    Verdict,
    Withdrawn,
)
from bondledger.domain.facts import ABOUT_THE_FACT, Fact
from bondledger.domain.green.shares import BASES
from bondledger.domain.values import Json

_ENVELOPE = ("originator_id", "originator_version", "timestamp", "by", "write")
_MOST_VALUES = 4  # that a summary spells out
_EFFECTS = {
    "unchanged": "no change",
    "grandfathered": "the bond keeps its place under an earlier version",
    "decided": "it gave the bond a verdict",
    "reclassified": "it led to a reclassification",
    "withdrawn": "it called off a reclassification",
}


def time_text(moment: datetime) -> str:
    """A UTC time in the one spelling that sorts."""
    return moment.replace(tzinfo=None).isoformat(timespec="microseconds") + "Z"


def status_text(database: str, tier: str | None) -> str:
    return f"{database} ({tier})" if tier else database


def history(events: Sequence[Event], positions: Sequence[int], embargoed: Collection[int] | None = None) -> list[Json]:
    """The entries for a stream from its start. With `embargoed` versions, even none, this is the public's copy."""
    public = embargoed is not None
    entries: dict[int, Json] = {}
    for event, position in zip(events, positions, strict=True):
        if embargoed and event.originator_version in embargoed:
            continue
        entry = entries[event.originator_version] = _entry(event, position, public)
        if isinstance(event, Retracted):
            entries[event.retracts]["retracted_by"] = position
            entry["retracts"] = positions[event.retracts - 1]
            entry["summary"] = f"Retracted the fact at position {entry['retracts']}: {event.reason}"
        elif isinstance(event, Step):
            replaced = [entries[version] for version in event.supersedes if version in entries]
            if public:
                replaced = [old for old in replaced if old["type"] != MethodologyChanged.__name__]
            entry["supersedes"] = [old["position"] for old in replaced]
            for old in replaced:
                old["superseded_by"] = position
            # Replacing what was only scheduled corrects nothing.
            entry["correction"] = any(old["effective"] <= entry["recorded"][:10] for old in replaced)
    return list(entries.values())


def _entry(event: Event, position: int, public: bool) -> Json:
    entry: Json = {"position": position, "type": type(event).__name__, "effective": None}
    entry |= {"recorded": time_text(event.timestamp), "by": event.by, "source": None, "summary": None}
    entry |= {k: list(v) if isinstance(v, tuple) else v for k, v in vars(event).items() if k not in _ENVELOPE}
    # A gap in the versions would show that something is being kept back.
    entry["version"] = None if public else event.originator_version
    if isinstance(event, FactEvent):
        entry |= {"effective": event.fact["date"], "source": event.fact.get("source"), "retracted_by": None}
        entry["summary"] = _fact_summary(event.fact)
    elif isinstance(event, MethodologyChanged) and public:
        entry |= {"summary": f"Version {event.methodology} took effect", "effect": None, "source": None}
    elif isinstance(event, Step):
        entry["summary"] = _step_summary(event)
    if isinstance(event, Step):
        entry["superseded_by"] = None
    return entry


def _fact_summary(fact: Fact) -> str:
    parts = []
    stated = {name: value for name, value in fact.items() if name not in ABOUT_THE_FACT and value is not None}
    statements = [f"{basis} proceeds: {_lines_summary(stated.pop(basis))}" for basis in BASES if basis in stated]
    if stated:
        few = len(stated) <= _MOST_VALUES
        parts.append("stated " + ", ".join(_with_value(*field) if few else field[0] for field in stated.items()))
    parts += statements
    if cleared := [name for name, value in fact.items() if name not in ABOUT_THE_FACT and value is None]:
        parts.append(f"cleared {', '.join(cleared)}")
    if (decision := fact.get("decision")) and (status := decision.get("status")):
        verdict = status_text(status, decision.get("tier"))
        parts.append(f"analyst's decision in {decision['scheme']}: {verdict}: {decision['reason']}")
    elif "decision" in fact:
        parts.append("handed back to the rules")
    if note := fact.get("note"):
        parts.append(f"note: {note}")
    text = "; ".join(parts) or "nothing new"
    return text[0].upper() + text[1:]


def _with_value(name: str, value: object) -> str:
    if isinstance(value, bool):
        return f"{name} {str(value).lower()}"
    return f"{name} {value}" if isinstance(value, str) else name


def _lines_summary(lines: Any) -> str:
    sizes = (f" {line['share']}%" if "share" in line else f" {line.get('amount', '')}".rstrip() for line in lines)
    shown = [line["asset"] + size for line, size in zip(lines[:_MOST_VALUES], sizes, strict=False)]
    more = f" and {len(lines) - _MOST_VALUES} more" if len(lines) > _MOST_VALUES else ""
    return ", ".join(shown) + more or "none"


def _step_summary(step: Step) -> str:
    if isinstance(step, Verdict):
        status, why = status_text(step.database, step.tier), ", ".join(step.reasons)
        if isinstance(step, MarkedPending):
            return f"Pending in {step.scheme} until {step.deadline}: {why}"
        if isinstance(step, Reclassified):
            return (
                f"From {status_text(step.from_database, step.from_tier)} to {status}, announced {step.announced}: {why}"
            )
        return f"Listed as {status}: {why}"
    if isinstance(step, Withdrawn):
        return f"The reclassification announced {step.announced} was called off: {', '.join(step.reasons)}"
    if isinstance(step, MethodologyChanged):
        return f"Version {step.methodology} in force: {_EFFECTS[step.effect]}"
    return f"Earlier {step.scheme} steps no longer hold"
