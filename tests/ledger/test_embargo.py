from functools import partial

import pytest

from bondledger.ledger import Embargoed, Ledger
from support.ledgers import Clock, decision, green, report

TIGHTER = {"name": "labels-2024", "extends": "green-2018-09", "labels": ["green", "social"]}
UNSEEN = ("position", "recorded", "next", "cursor")


def seen_by_public(ledger):
    def without_positions(value):
        if isinstance(value, dict):
            return {key: without_positions(item) for key, item in value.items() if key not in UNSEEN}
        return [without_positions(item) for item in value] if isinstance(value, list) else value

    public = ledger.public()
    answers = [public.show("B"), public.history("B"), public.timeline(), public.query("all").bonds, public.feed()]
    return without_positions(answers)


def test_a_decision_under_notice_changes_nothing_that_the_public_sees(any_ledger, clock):
    any_ledger.record([green()])
    before = seen_by_public(any_ledger)
    any_ledger.decide("B", "excluded", reason="Secret dispute")
    assert seen_by_public(any_ledger) == before
    assert any_ledger.show("B")["verdicts"][0]["notice"]["effective"] == "2024-06-10"
    clock.set("2024-06-10")
    assert [event["type"] for event in any_ledger.public().history("B")["events"][2:]] == [
        "InfoReceived",
        "Reclassified",
    ]


@pytest.mark.parametrize("undo", ["decide", "retract"])
def test_a_decision_that_is_undone_during_its_notice_is_never_shown(ledger, clock, undo):
    ledger.record([green()])
    clock.set("2024-08-01")
    before = seen_by_public(ledger)
    clock.set("2024-06-03")
    position = ledger.decide("B", "excluded", reason="Secret dispute")["position"]
    clock.set("2024-06-05")
    if undo == "decide":
        ledger.decide("B", None, reason="Settled")
    else:
        ledger.retract(position - 1, reason="Mistake")
    clock.set("2024-08-01")
    assert seen_by_public(ledger) == before
    public = ledger.public()
    assert public.query("green", as_of="2024-06-09", position=position).count == 1
    for ask in (partial(public.show, "B"), partial(public.history, "B"), public.timeline, public.feed):
        assert "excluded" not in str(ask(position=position))
    with pytest.raises(Embargoed):
        public.query("all", position=position)


def test_an_old_position_stays_open_to_the_public_when_its_notice_took_effect(ledger, clock):
    position = ledger.record([green(), decision("B", "2024-06-03", "excluded")])["position"]
    clock.set("2024-08-01")
    ledger.record([green("C")])
    assert ledger.public().query("excluded", position=position).count == 1


def test_a_report_is_public_but_what_follows_from_it_is_not(ledger):
    ledger.record([green(), report("B", "2024-06-03", road=100)])
    (verdict,) = ledger.public().show("B")["verdicts"]
    assert (verdict["latest"], verdict["notice"]) == (None, None)
    assert [event["type"] for event in ledger.public().history("B")["events"]] == [
        "Identified",
        "Included",
        "InfoReceived",
    ]


def test_a_new_version_does_not_show_whom_it_will_move(tmp_path):
    def history(label):
        with Ledger(tmp_path / f"{label}.db", clock=Clock()) as ledger:
            ledger.record([green(labels=[label])])
            ledger.adopt_methodology(TIGHTER, effective="2024-06-03")
            return [event | {"position": None} for event in ledger.public().history("B")["events"][2:]]

    assert history("social") == history("blue") != []


def test_a_decision_that_took_effect_stays_public_after_its_retraction(ledger):
    position = ledger.record([green(), decision("B", "2022-01-03", "excluded")])["position"]
    ledger.retract(position - 1, reason="Mistake")
    assert len(ledger.public().history("B")["events"]) == len(ledger.history("B")["events"])


@pytest.mark.parametrize(
    "ask",
    [
        lambda public: public.query("green", as_of="2024-06-04"),
        lambda public: public.show("B", as_of="2024-06-04"),
        lambda public: public.feed(as_of="2024-06-04"),
        lambda public: public.feed("partners"),
        lambda public: public.worklist(),
        lambda public: public.preview_methodology(TIGHTER),
        lambda public: public.record([green("C")]),
        lambda public: public.decide("B", "excluded", reason="No"),
        lambda public: public.rebuild(),
    ],
)
def test_the_public_is_refused_the_future_and_any_write(ledger, ask):
    ledger.record([green()])
    with pytest.raises(Embargoed):
        ask(ledger.public())
