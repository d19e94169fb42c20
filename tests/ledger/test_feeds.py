import pytest

from bondledger.ledger import InvalidInput
from support.ledgers import green, issued, lines, report


def kinds(feed):
    return [(entry["kind"], entry["bond"]) for entry in feed["entries"]]


def follower(ledger, audience):
    cursor = ledger.feed(audience, after="0")["next"]

    def news():
        nonlocal cursor
        feed = ledger.feed(audience, after=cursor)
        cursor = feed["next"]
        return kinds(feed)

    return news


def test_partners_hear_first_and_the_public_is_not_skipped_later(any_ledger, clock):
    any_ledger.record([green()])
    partners, public = follower(any_ledger, "partners"), follower(any_ledger, "public")
    any_ledger.record([report("B", "2024-06-03", road=100)])
    any_ledger.record([green("C", "2024-06-03")])
    assert partners() == [("reclassified", "B"), ("included", "C")]
    assert public() == [("included", "C")]
    clock.set("2024-06-10")
    assert kinds(any_ledger.feed())[-1] == ("reclassified", "B")
    assert (any_ledger.sweep()["published"], any_ledger.sweep()["events"]) == (1, 0)
    assert (public(), partners()) == ([("reclassified", "B")], [])


def test_any_write_publishes_what_fell_due(ledger, clock):
    ledger.record([issued(date="2024-06-03")])
    public = follower(ledger, "public")
    clock.set("2024-10-05")
    ledger.record([green("C", "2024-10-05")])
    assert public() == [("excluded", "B"), ("included", "C")]


def test_the_public_never_hears_of_a_withdrawn_reclassification(ledger, clock):
    ledger.record([green(), report("B", "2024-06-03", road=100)])
    partners, public = follower(ledger, "partners"), follower(ledger, "public")
    clock.set("2024-06-05")
    ledger.record([report("B", "2024-06-05", wind=100)])
    clock.set("2024-07-01")
    ledger.sweep()
    assert (partners(), public()) == ([("withdrawn", "B")], [])


def test_only_an_audience_that_saw_an_entry_hears_it_corrected(ledger):
    ledger.record([green(), report("B", "2024-06-03", road=100)])
    seen = ledger.feed("partners")["entries"][-1]
    partners, public = follower(ledger, "partners"), follower(ledger, "public")
    ledger.retract(ledger.history("B")["events"][2]["position"], reason="Wrong bond")
    assert (partners(), public()) == ([("corrected", "B")], [])
    assert ledger.feed("partners", kinds=["reclassified"])["entries"][-1]["corrects"] == seen["id"]


def test_new_figures_behind_the_same_verdict_announce_nothing(ledger):
    ledger.record([green()])
    before = ledger.feed()["entries"]
    assert ledger.record([{"bond": "B", "date": "2021-02-10", "expected": lines(solar=100)}])["events"] == 2
    assert ledger.feed()["entries"] == before


def test_a_dated_reading_can_be_continued_without_a_gap(ledger):
    ledger.record([green("A", "2021-02-10"), green("B", "2023-02-10")])
    ledger.record([green("C", "2020-02-10")])
    early = ledger.feed(as_of="2022-01-01", kinds=["included"])
    assert kinds(early) == [("included", "A"), ("included", "C")]
    assert ("included", "B") in kinds(ledger.feed(after=early["next"]))


def test_pages_of_a_feed_add_up_to_the_whole(any_ledger):
    any_ledger.record(green(f"B{number}") for number in range(7))
    entries, page = [], {"next": "0", "more": True}
    while page["more"]:
        page = any_ledger.feed(after=page["next"], limit=3)
        entries += page["entries"]
    assert entries == any_ledger.feed()["entries"]


@pytest.mark.parametrize("wrong", [{"after": "17"}, {"audience": "all"}, {"kinds": ["new"]}, {"limit": 0}])
def test_a_wrong_feed_question_is_refused(ledger, wrong):
    ledger.record([green()])
    with pytest.raises(InvalidInput):
        ledger.feed(**wrong)


def test_learning_that_a_bond_was_pending_first_corrects_nothing(ledger):
    ledger.record([green()])
    public = follower(ledger, "public")
    ledger.record([issued(date="2021-02-01")])
    assert public() == []


def test_a_correction_comes_before_what_replaces_the_entry(ledger):
    ledger.record([green()])
    public = follower(ledger, "public")
    ledger.record([green(date="2021-02-01")])
    assert public() == [("corrected", "B"), ("included", "B")]


def test_a_lone_string_is_one_filter_value(ledger):
    ledger.record([green(name) for name in ("A", "B", "AB")])
    assert kinds(ledger.feed(bonds="AB", kinds="included", after=0)) == [("included", "AB")]


def test_a_first_verdict_says_whether_the_bond_was_pending(ledger):
    ledger.record([green("A"), issued("B")])
    entries = ledger.feed(kinds=["included", "excluded"])["entries"]
    assert [(entry["from"], entry["to"]) for entry in entries] == [(None, "green"), ("pending", "excluded")]
