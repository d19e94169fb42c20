import json
import stat
from pathlib import Path

import pytest

from bondledger.ledger import Conflict, Embargoed, InvalidInput, Ledger, NotFound
from support.command import ask, run
from support.ledgers import Clock, decision, green, report


def test_a_proof_checks_with_only_the_public_key(any_ledger, fill, key):
    proof = fill(any_ledger).prove("G03")
    result = Ledger.verify_proof(proof, key)
    assert result["ok"]
    assert [(e["position"], e["type"]) for e in result["events"]] == [
        (e["position"], e["type"]) for e in any_ledger.history("G03")["events"]
    ]
    assert result["root"] == any_ledger.verify()["root"]


def edit_leaf(proof):
    proof["events"][1]["leaf"] = proof["events"][1]["leaf"].replace('"green"', '"excluded"')


FORGERIES = {
    "an edited event": edit_leaf,
    "a dropped event": lambda proof: proof["events"].pop(1),
    "a repeated event": lambda proof: proof["events"].append(proof["events"][-1]),
    "no events": lambda proof: proof["events"].clear(),
    "a short path": lambda proof: proof["events"][0]["path"].pop(),
    "another position": lambda proof: proof["events"][0].update(position=1),
    "another bond": lambda proof: proof.update(bond="G04"),
    "another size beside the note": lambda proof: proof.update(size=999),
    "another size in the note": lambda proof: proof.update(checkpoint=proof["checkpoint"].replace("\n", "\n1", 1)),
}


@pytest.mark.parametrize("forgery", FORGERIES)
def test_a_forged_proof_fails(ledger, fill, key, forgery):
    proof = fill(ledger).prove("G03")
    FORGERIES[forgery](proof)
    result = Ledger.verify_proof(proof, key)
    assert (result["ok"], result["events"]) == (False, [])


def test_the_key_inside_a_proof_is_never_trusted(ledger, fill, key, tmp_path):
    Ledger.create_signing_key(tmp_path / "other.key", "example.org/bonds")
    proof = fill(ledger).prove("G03", key=tmp_path / "other.key")
    assert [fault["check"] for fault in Ledger.verify_proof(proof, key)["faults"]] == ["signature"]


@pytest.mark.parametrize("change", [{"events": None}, {"events": [3]}, {"checkpoint": 1}, {"format": "other"}])
def test_a_malformed_proof_is_refused(ledger, fill, key, change):
    with pytest.raises(InvalidInput, match="proof"):
        Ledger.verify_proof(fill(ledger).prove("G03") | change, key)


def test_a_partner_notices_a_rewritten_past_from_checkpoints_alone(ledger, fill, key, tmp_path):
    earlier = fill(ledger).checkpoint()
    ledger.record([green("NEW")])
    assert Ledger.verify_proof(ledger.checkpoint(since=earlier["size"]), key, earlier=earlier)["extends"]
    assert ledger.checkpoint(position=earlier["size"]) == earlier
    with pytest.raises(InvalidInput, match=f"--since {earlier['size']}"):
        Ledger.verify_proof(ledger.checkpoint(), key, earlier=earlier)
    assert not Ledger.verify_proof(earlier, key, earlier=ledger.checkpoint())["ok"]
    with pytest.raises(NotFound):
        ledger.checkpoint(since=10_000)
    with Ledger(tmp_path / "rewritten.db", clock=Clock("2024-06-04")) as rewritten:
        fill(rewritten).record([green("NEW")])
        result = Ledger.verify_proof(rewritten.checkpoint(since=earlier["size"]), key, earlier=earlier)
    assert [fault["check"] for fault in result["faults"]] == ["checkpoint"]


def test_the_default_key_is_made_once_outside_the_database(ledger, fill, tmp_path, monkeypatch):
    monkeypatch.delenv("BONDLEDGER_SIGNING_KEY", raising=False)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    first, second = fill(ledger).signing_key(), ledger.signing_key()
    assert first == second | {"created": True} and not second["created"]
    assert stat.S_IMODE(Path(first["path"]).stat().st_mode) == 0o600
    assert Ledger.verify_proof(ledger.checkpoint(), first["public_key"])["ok"]
    with pytest.raises(Conflict, match="never replaced"):
        Ledger.create_signing_key(first["path"], "example.org/bonds")
    with pytest.raises(InvalidInput, match="cannot be read"):
        ledger.checkpoint(key=tmp_path / "mistyped.key")
    with pytest.raises(InvalidInput, match="is a private key"):
        Ledger.verify_proof(ledger.checkpoint(), first["path"])


def public_view(ledger):
    """All that the public learns of a bond, less the positions and hashes that any write moves."""
    leaves = [json.loads(event["leaf"]) for event in ledger.public().prove("B")["events"]]
    statuses = ledger.public().audit("B")["statuses"]
    return [(leaf["version"], leaf["topic"]) for leaf in leaves], [(s["state"], s["until"]) for s in statuses]


def test_the_public_cannot_tell_a_bond_under_notice_from_one_that_is_not(ledger, clock, key, tmp_path):
    with Ledger(tmp_path / "quiet.db", clock=clock) as quiet:
        for each in (ledger, quiet):
            each.record([green()])
        clock.set("2024-07-01")
        ledger.record([decision("B", "2024-07-01", "excluded")])
        for day in ("2024-07-01", "2024-07-02", "2024-07-07"):
            clock.set(day)
            for each in (ledger, quiet):  # Its version number would show a gap.
                each.record([{"bond": "B", "date": day, "amount": 600}])
            assert public_view(ledger) == public_view(quiet)
    assert "Reviewed" not in json.dumps([ledger.public().prove("B"), ledger.public().audit("B")])
    assert "Reviewed" in json.dumps(ledger.prove("B"))
    clock.set("2024-07-08")
    result = Ledger.verify_proof(ledger.public().prove("B"), key)
    assert [e["database"] for e in result["events"] if e["database"]] == ["green", "excluded"]


def test_a_public_proof_leaves_out_a_withdrawn_notice_and_what_a_version_did(ledger, clock, key):
    facts = [report("B", "2022-05-02", working_capital=100), report("B", "2022-05-04", wind=100)]
    ledger.record([green(date="2017-05-02"), *facts])
    assert {"Withdrawn", "MethodologyChanged"} <= {event["type"] for event in ledger.history("B")["events"]}
    result = Ledger.verify_proof(ledger.public().prove("B"), key)
    assert {event["type"] for event in result["events"]} == {"Identified", "InfoReceived", "Included"}
    assert result["ok"] and "leaves out" in result["warnings"][0]
    assert [status["state"] for status in ledger.public().audit("B")["statuses"]] == ["current"]
    assert [status["state"] for status in ledger.audit("B")["statuses"]] == ["current", "withdrawn"]


@pytest.mark.parametrize("method", ["backup", "export_events", "restore", "move", "signing_key"])
def test_the_public_cannot_copy_a_ledger(ledger, fill, tmp_path, method):
    with pytest.raises(Embargoed):
        getattr(fill(ledger).public(), method)(tmp_path / "copy")


def test_the_report_says_who_gave_each_status_and_what_corrected_it(ledger, clock, tmp_path):
    ledger.record([green(source="Framework")], by="loader")
    wrong = report("B", "2022-05-02", working_capital=100) | {"source": "Another issuer's report"}
    before = ledger.record([wrong], by="analyst")["position"]
    clock.set("2024-07-01")
    ledger.retract(before - 1, reason="Wrong bond", by="checker")
    first, second = ledger.audit("B")["statuses"]
    assert (first["state"], first["by"], first["source"], first["until"]) == ("current", "loader", "Framework", None)
    assert (second["state"], second["effective"], second["by"]) == ("corrected", "2022-05-09", "analyst")
    assert second["superseded"]["by"] == "checker" and "Wrong bond" in second["superseded"]["causes"][0]["summary"]
    assert [status["state"] for status in ledger.audit("B", position=before)["statuses"]] == ["ended", "current"]
    text = run(tmp_path / "ledger.db", "audit", "B").stdout
    assert "Corrected 2024-07-01 09:00:01 UTC by checker" in text and "Source: Another issuer's report" in text


def test_a_reclassification_called_off_after_the_lists_showed_it_is_reported_as_corrected(ledger):
    ledger.record([green(), report("B", "2022-05-02", working_capital=100)])
    ledger.record([report("B", "2022-05-04", wind=100)], by="latecomer")
    for reader in (ledger, ledger.public()):
        status = reader.audit("B")["statuses"][1]
        assert (status["state"], status["superseded"]["by"]) == ("corrected", "latecomer")


def test_an_auditor_checks_files_saved_on_windows_with_no_ledger(ledger, fill, key, tmp_path):
    db, size = tmp_path / "ledger.db", fill(ledger).status()["position"]
    (tmp_path / "old.txt").write_text(run(db, "checkpoint").stdout, encoding="utf-16", newline="\r\n")
    ledger.record([green("NEW")])
    proof = run(db, "prove", "Ü/1", "--since", size).stdout
    (tmp_path / "proof.json").write_text(proof, encoding="utf-8-sig")
    call = (tmp_path / "none.db", "verify", tmp_path / "proof.json", "--public-key", key)
    result = ask(*call, "--checkpoint", tmp_path / "old.txt")
    assert (result["bond"], result["extends"], len(result["events"])) == ("Ü/1", size, 2)
    (tmp_path / "proof.json").write_text(proof.replace("Invented", "Another"), encoding="utf-8")
    failed = run(*call)
    assert failed.returncode == 1 and f"at position {result['events'][0]['position']}" in failed.stderr
    assert not (tmp_path / "none.db").exists()
