import json
from concurrent.futures import ThreadPoolExecutor

from support.ledgers import decision, green, report
from support.server import serving

SHEET = b"Emittent;Kennung;Issue date;Currency;Amount\nInvented Issuer;X1;2021-02-10;EUR;1.234,5\n"
MAPPING = b"columns: {Emittent: issuer, Kennung: bond}\n"


def test_facts_keep_exact_numbers_and_name_the_key_that_wrote_them(server, stocked):
    body = json.dumps([green("N", amount="@")]).replace('"@"', "12345678901234567890.123456789")
    result = server.client("analyst").post("/v1/facts", content=body).json()
    assert (result["bonds_added"], result["position"]) == (1, stocked.status()["position"])
    assert stocked.show("N")["facts"]["amount"] == "12345678901234567890.123456789"
    assert {event["by"] for event in stocked.history("N")["events"]} == {"the analyst"}


def test_a_request_sent_many_times_at_once_is_done_once_on_either_database(any_ledger):
    with serving(any_ledger) as server, ThreadPoolExecutor(6) as pool:
        analyst = server.client("analyst")

        def send(facts, client=analyst):
            return client.post("/v1/facts", json=facts, headers={"Idempotency-Key": "batch-7"})

        assert send([green("N", amount=-1)]).status_code == 422  # A refusal does not use the key up.
        answers = list(pool.map(send, [[green("N")]] * 6))
        assert {answer.content for answer in answers} == {answers[0].content} and answers[0].json()["bonds_added"] == 1
        assert sum("idempotent-replayed" in answer.headers for answer in answers) == 5
        other = send([green("M")])
        assert (other.status_code, other.json()["errors"][0]["field"]) == (422, "Idempotency-Key")
        assert send([green("M")], server.client("admin")).json()["bonds_added"] == 1


def test_of_two_writes_that_expect_one_version_the_second_is_refused(server, stocked):
    post = server.client("analyst").post
    version = server.client("analyst").get("/v1/bonds/B/history").json()["events"][-1]["version"]
    expect = {"expect": [f"B:{version}", "N:0"]}
    assert post("/v1/facts", params=expect, json=[report("B", "2024-06-01", wind=100)]).status_code == 200
    position = stocked.status()["position"]
    late = post("/v1/decisions", params=expect, json={"bond": "B", "status": "excluded", "reason": "Seen"})
    assert late.status_code == 409 and f"not {version}" in late.json()["detail"]
    assert stocked.status()["position"] == position


def test_a_dry_run_writes_nothing_with_or_without_an_idempotency_key(server, stocked):
    position = stocked.status()["position"]
    for headers in ({}, {"Idempotency-Key": "try"}):
        facts = [decision("B", "2024-06-03", "excluded")]
        result = server.client("analyst").post("/v1/facts?dry_run=true", json=facts, headers=headers).json()
        assert [change["id"] for change in result["changes"]] == ["B"]
    assert stocked.status()["position"] == position
    assert server.client().get("/v1/databases/green").json()["count"] == 2


def test_files_are_imported_together_with_a_mapping_and_only_once(server, stocked):
    def upload():
        files = [("file", ("../../liste.csv", SHEET)), ("file", ("more.jsonl", json.dumps(green("N")).encode()))]
        files.append(("mapping", ("mapping.yaml", MAPPING)))
        return server.client("analyst").post("/v1/imports?label=green", files=files, headers={"Idempotency-Key": "u"})

    result = upload().json()
    assert (result["bonds_added"], result["tables"][0]["name"]) == (2, "liste.csv")
    assert stocked.show("X1")["facts"]["amount"] == "1234.5"
    assert upload().json() == result


def test_a_fault_in_an_upload_is_placed_in_the_senders_file(server):
    for route, name, content, place in (
        ("imports", "my facts.jsonl", b'\n{"bond": "B", "date": "soon"}\n', "my facts.jsonl:2"),
        ("factors", "my grid.csv", b"country,year,intensity\nDE,2020,much\n", "my grid.csv:2"),
        ("rates", "my rates.csv", b"Date,USD\n2024-01-02,-1\n", "my rates.csv:2"),
    ):
        response = server.client("admin").post(f"/v1/{route}", files={"file": (name, content)})
        assert (response.status_code, response.json()["errors"][0]["place"]) == (422, place)


def test_a_methodology_is_previewed_and_adopted_from_yaml(server, stocked):
    stocked.record([green("D", expected=[{"asset": "wind", "share": 96}, {"asset": "working-capital", "share": 4}])])
    rules = "name: house\nextends: green-2018-09\nmin_aligned_share: 100\n"
    assert server.client("analyst").post("/v1/methodology-previews", content=rules).json()["grandfathered"] == ["D"]
    adopted = server.client("admin").post("/v1/methodologies?effective=2024-07-01", content=rules).json()
    assert (adopted["announced"], adopted["grandfathered"]) == ("2024-06-03", ["D"])
    assert server.client().get("/v1/methodologies/house").json()["min_aligned_share"] == "100"


def test_text_in_place_of_rules_is_never_taken_for_a_file_on_the_server(server, tmp_path):
    (path := tmp_path / "rules.yaml").write_text("databases: [green]\nselection_lag: 0\n")
    for route in ("rebalance?date=2024-05-31", "methodology-previews"):
        response = server.client("admin").post(f"/v1/{route}", json=str(path))
        assert response.json()["detail"] == "body: must be a YAML or JSON mapping"
