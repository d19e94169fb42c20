"""The event-store peers, as a user of the stock library would write them. Runs in an environment of its own,
since eventsourcing-sqlalchemy needs an older SQLAlchemy. Prints one JSON object.

    peer_events.py store|recorder|command|replay LEDGER FOLDER [DAY...]
"""

import json
import random
import sqlite3
import sys
import time
from itertools import groupby, islice
from pathlib import Path
from uuid import NAMESPACE_URL, uuid5

from eventsourcing.application import Application
from eventsourcing.domain import Aggregate, event
from eventsourcing.persistence import StoredEvent
from measuring import peak_mib

BATCH = 1000  # bonds a save
TERMS = ("currency", "amount", "amount_usd", "issue_date", "maturity_date", "name")


class Bond(Aggregate):
    """It stores what it is given: no checks, screening, projections or hashes."""

    @staticmethod
    def create_id(key, **_):
        return uuid5(NAMESPACE_URL, key)

    def __init__(self, key, state):
        self.key, self.facts, self.steps = key, [state["fact"]], {}

    @event("Noted")
    def note(self, state):
        if "fact" in state:
            self.facts.append(state["fact"])
        else:
            for version in state["supersedes"]:
                del self.steps[version]
            self.steps[self.version + 1] = state

    def green_row(self, day):
        steps = [step for step in self.steps.values() if step["scheme"] == "green"]
        withdrawn = {step["announced"] for step in steps if "announced" in step and "database" not in step}
        verdicts = [
            s for s in steps if "database" in s and s["effective"] <= day and s.get("announced") not in withdrawn
        ]
        verdict = max(verdicts, key=lambda step: step["effective"], default=None)
        if not verdict or verdict["database"] != "green":
            return None
        held = {}
        for fact in sorted(self.facts, key=lambda fact: fact["date"]):
            if fact["date"] <= day:
                held |= fact
        status = ["green", "green", None, verdict["effective"], None, verdict["reasons"], verdict["methodology"]]
        return [self.key, *map(held.get, ("isin", "issuer", "country")), *status, *map(held.get, TERMS)]


def streams(ledger):
    rows = sqlite3.connect(ledger).execute(
        "SELECT stream, state FROM events WHERE stream != '' ORDER BY stream, version"
    )
    return [(key, [state for _, state in own]) for key, own in groupby(rows, lambda row: row[0])]


def application(module, path):
    """SQLite in WAL mode with its default, full, synchronisation: the durability of a ledger."""
    settings = {"SQLALCHEMY_URL": f"sqlite:///{path}", "SQLITE_DBNAME": str(path)}
    return Application(env={"PERSISTENCE_MODULE": module, **settings})


def new_application(module, path):
    for old in path.parent.glob(f"{path.name}*"):
        old.unlink()
    return application(module, path)


def save_all(app, bonds):
    seconds, waiting = 0.0, iter(bonds)
    while batch := [(key, [json.loads(state) for state in states]) for key, states in islice(waiting, BATCH)]:
        started, aggregates = time.perf_counter(), []
        for key, (first, *later) in batch:
            aggregates.append(Bond(key, first))
            for state in later:
                aggregates[-1].note(state)
        app.save(*aggregates)
        seconds += time.perf_counter() - started
    return seconds


def store(ledger, folder):
    bonds, app = streams(ledger), new_application("eventsourcing_sqlalchemy", folder / "peer.db")
    return {"seconds": [save_all(app, bonds)], "events": app.recorder.max_notification_id()}


def recorder(ledger, folder):
    """The floor: the events are already bytes, and only the inserts are timed."""
    app = new_application("eventsourcing_sqlalchemy", folder / "peer-recorder.db")
    seconds, waiting = 0.0, iter(streams(ledger))
    while batch := list(islice(waiting, BATCH)):
        events = [
            StoredEvent(Bond.create_id(key), version, "Noted", state)
            for key, states in batch
            for version, state in enumerate(states, 1)
        ]
        started = time.perf_counter()
        app.recorder.insert_events(events)
        seconds += time.perf_counter() - started
    return {"seconds": [seconds], "events": app.recorder.max_notification_id()}


def command(ledger, folder):
    app, times = application("eventsourcing_sqlalchemy", folder / "peer.db"), []
    keys = [key for key, _ in streams(ledger)]
    for key in random.Random(1).sample(keys, 300):
        started = time.perf_counter()
        bond = app.repository.get(Bond.create_id(key))
        bond.note({"fact": {"bond": key, "date": "2026-01-05", "amount": "5000000000"}})
        app.save(bond)
        times.append(time.perf_counter() - started)
    return {"seconds": times}


def replay(ledger, folder, *days):
    bonds, app = streams(ledger), new_application("eventsourcing.sqlite", folder / "peer-stock.db")
    save_all(app, bonds)
    ids, times, lists = [Bond.create_id(key) for key, _ in bonds], [], {}
    for day in days:
        started = time.perf_counter()
        lists[day] = [row for bond_id in ids if (row := app.repository.get(bond_id).green_row(day))]
        times.append(time.perf_counter() - started)
    return {"seconds": times, "lists": lists}


if __name__ == "__main__":
    job, ledger, folder, *days = sys.argv[1:]
    result = {"store": store, "recorder": recorder, "command": command, "replay": replay}[job](
        ledger, Path(folder), *days
    )
    json.dump(result | {"peak_mib": peak_mib()}, sys.stdout)
