"""Checks a proof file with a public key alone. Nothing here opens a ledger."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeAlias

import orjson

from bondledger.domain.errors import invalid
from bondledger.domain.values import Json, counted, quoted
from bondledger.ledger.audit.faults import Faults
from bondledger.ledger.audit.files import FilePath, read_text
from bondledger.ledger.audit.merkle import extends, includes
from bondledger.ledger.audit.notes import Checkpoint, PublicKey, from_base64, to_base64
from bondledger.ledger.audit.proofs import PROOF_FORMAT
from bondledger.ledger.store.tree import leaf_hash
from bondledger.projections.announcements import PUBLIC

Evidence: TypeAlias = Mapping[str, Any] | FilePath
"""What `checkpoint` or `prove` gave, or a file that holds it, or a file with a bare note."""


def read_public_key(key: FilePath) -> PublicKey:
    """The key itself, or a file that holds it."""
    given = os.fspath(key).strip()
    is_file = "+" not in given or os.path.isfile(given)  # noqa: PTH113 (Path raises for an overlong name)
    with _reading(given if is_file else "public key"):
        return PublicKey.parse(read_text(key) if is_file else given)


def read_checkpoints(sources: Iterable[Evidence], key: PublicKey | None, faults: Faults) -> list[Checkpoint]:
    return [_checkpoint(*_document(source), key, faults) for source in sources]


def check_proof(source: Evidence, key: PublicKey, earlier: Evidence | None) -> Json:
    faults, (document, place) = Faults(), _document(source)
    checkpoint = _checkpoint(document, place, key, faults)
    events: list[Json] = []
    warnings = []
    before = read_checkpoints([] if earlier is None else [earlier], key, faults)
    with _reading(place):
        for old in before:
            _check_consistency(checkpoint, old, document.get("consistency"), faults)
        if document.get("consistency") and not before:
            warnings.append("its consistency proof was not checked, since no earlier checkpoint was given")
        if "bond" in document or "events" in document:
            events = _check_events(document, checkpoint, faults)
            left_out = events[-1]["version"] - len(events) if events and not faults.count else 0
            gap = f"the proof leaves out {counted(left_out, 'event')} before the last that it shows"
            if left_out and document.get("audience") != PUBLIC:
                after = next(event for version, event in enumerate(events, 1) if event["version"] != version)
                faults.add("events", after["position"], gap)
            elif left_out:
                warnings.append(f"{gap}; a partner's proof has them all")
    return faults.result() | {
        "origin": checkpoint.origin,
        "size": checkpoint.size,
        "root": to_base64(checkpoint.root),
        "extends": before[0].size if before and not faults.count else None,
        "bond": document.get("bond"),
        "events": [] if faults.count else events,
        "warnings": warnings,
    }


@contextmanager
def _reading(place: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise invalid("", str(error), place) from None


def _field(holder: object, name: str, kind: type) -> Any:
    if not isinstance(holder, Mapping) or type(holder.get(name)) is not kind:
        raise ValueError(f'is not a whole proof: "{name}" is missing or of the wrong kind')
    return holder[name]


def _document(source: Evidence) -> tuple[Mapping[str, Any], str]:
    place = "proof" if isinstance(source, Mapping) else os.fspath(source)
    with _reading(place):
        if not isinstance(source, Mapping):
            text = read_text(source)
            if not text.startswith("{"):
                return {"checkpoint": text + "\n"}, place
            try:
                source = dict(orjson.loads(text))
            except orjson.JSONDecodeError as error:
                raise invalid("", f"is not valid JSON: {error.msg}", f"{place}:{error.lineno}") from None
        if source.get("format") != PROOF_FORMAT:
            raise ValueError(f'is not a proof that this release reads: its "format" must be "{PROOF_FORMAT}"')
        return source, place


def _checkpoint(document: Mapping[str, Any], place: str, key: PublicKey | None, faults: Faults) -> Checkpoint:
    with _reading(place):
        checkpoint = Checkpoint.parse(_field(document, "checkpoint", str))
    if key and not key.has_signed(checkpoint):
        faults.add("signature", None, f"the checkpoint in {place} does not bear the signature of {key}")
    # People read these copies, so they must not be able to say something else.
    copies = {"origin": checkpoint.origin, "size": checkpoint.size, "root": to_base64(checkpoint.root)}
    for name, signed in copies.items():
        if document.get(name, signed) != signed:
            faults.add("signature", None, f'"{name}" in {place} differs from the signed checkpoint')
    return checkpoint


def _path(holder: object) -> list[bytes]:
    return [from_base64(node) for node in _field(holder, "path", list)]


def _check_consistency(new: Checkpoint, old: Checkpoint, proof: object, faults: Faults) -> None:
    if old.origin != new.origin:
        cause = f"the earlier checkpoint is of another ledger, {quoted(old.origin)}"
    elif old.size > new.size:
        cause = f"the earlier checkpoint covers {old.size} events, and this one only {new.size}"
    elif old.size < new.size and (proof is None or _field(proof, "since", int) != old.size):
        raise ValueError(f"holds no consistency proof from size {old.size}; ask for one with --since {old.size}")
    elif not extends(new.root, new.size, old.root, old.size, _path(proof) if old.size < new.size else []):
        cause = f"the history up to position {old.size} is not the one in the earlier checkpoint"
    else:
        return
    faults.add("checkpoint", None, cause)


def _check_events(document: Mapping[str, Any], checkpoint: Checkpoint, faults: Faults) -> list[Json]:
    bond, entries = _field(document, "bond", str), _field(document, "events", list)
    events: list[Json] = []
    if not entries:
        faults.add("events", None, "the proof holds no event")
    for entry in entries:
        position, leaf = _field(entry, "position", int), _field(entry, "leaf", str).encode()
        if not includes(checkpoint.root, checkpoint.size, position - 1, leaf_hash(leaf), _path(entry)):
            faults.add("events", position, "this event is not the one that the checkpoint covers")
            continue
        event = orjson.loads(leaf)
        version, state = _field(event, "version", int), _field(event, "state", dict)
        if event.get("stream") != bond:
            faults.add("events", position, f"this event belongs to {quoted(event.get('stream'))}")
        elif version <= (events[-1]["version"] if events else 0):
            faults.add("events", position, "this event is repeated or out of order")
        else:
            fact = state.get("fact") or {}
            events.append(
                {"position": position, "version": version, "type": _field(event, "topic", str).partition(".")[0]}
                | {"effective": state.get("effective") or fact.get("date"), "database": state.get("database")}
                | {"recorded": state.get("timestamp"), "by": state.get("by")}
            )
    return events
