import csv
import io
from urllib.parse import quote

from prometheus_client.parser import text_string_to_metric_families
from python_calamine import CalamineWorkbook

from bondledger.ledger import Ledger
from support.ledgers import Clock, green, ids
from support.server import serving


def test_routes_answer_as_the_ledger_does(server, stocked):
    get = server.client("partner").get
    assert get("/v1/databases/all?as_of=2024-01-01").content == stocked.query("all", as_of="2024-01-01").to_json()
    assert get("/v1/databases/green?format=csv").content == stocked.query("green").to_csv()
    assert get("/v1/databases/all?currency=usd&currency=eur&sort=-id&min_amount=1").json()["bonds"][0]["id"] == "S"
    assert get("/v1/bonds/S").json() == stocked.show("S")
    assert get("/v1/bonds/B/history").json() == stocked.history("B")
    assert get("/v1/timeline").json() == stocked.timeline()
    assert get("/v1/changes?from=2022-01-01&to=2024-01-01").json() == stocked.changes("2022-01-01", "2024-01-01")
    assert get("/v1/announcements?kind=included&bond=B").json() == stocked.feed(kinds=["included"], bonds=["B"])
    assert get("/v1/checkpoint?format=note").text == stocked.checkpoint()["checkpoint"]
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(get("/v1/databases/green?format=xlsx").content))
    assert [row[0] for row in workbook.get_sheet_by_index(0).to_python()] == ["id", "B", "C"]
    rebalance = server.client().post("/v1/rebalance?date=2024-05-31", content="databases: [green]\nselection_lag: 0")
    assert [(row["id"], float(row["weight"])) for row in rebalance.json()["constituents"]] == [("B", 60), ("C", 40)]
    proof = get("/v1/bonds/B/proof").json()
    assert Ledger.verify_proof(proof, stocked.signing_key()["public_key"])["ok"]


def test_pages_stay_at_their_position_and_day_while_the_ledger_moves(server, stocked, clock):
    expected, seen, following = ids(stocked.query("all")), [], "/v1/databases/all?limit=3&known_at=2030-01-01"
    while following:
        response = server.client().get(following)
        page = response.json()
        seen += [row["id"] for row in page["bonds"]]
        following = page["next"]
        assert (page["total"], page["as_of"]) == (4, "2024-06-03")
        assert response.links.get("next", {}).get("url") == following
        stocked.record([green(f"A{len(seen)}")])
        clock.set("2024-07-01")
    assert seen == expected


def test_an_etag_holds_until_the_answer_can_change(server, stocked, clock):
    def unchanged(url, etag):
        response = server.client().get(url, headers={"If-None-Match": f'"other", W/{etag}'})
        return response.status_code == 304 and not response.content

    pinned = f"/v1/databases/green?as_of=2024-01-01&position={stocked.status()['position']}"
    urls = ["/v1/databases/green", "/v1/databases/green?format=csv", "/v1/databases/all", "/v1/timeline", pinned]
    etags = {url: server.client().get(url).headers["etag"] for url in urls}
    assert len(set(etags.values())) == len(urls) and all(unchanged(*pair) for pair in etags.items())
    clock.set("2024-06-04")
    assert not unchanged(urls[0], etags[urls[0]])
    stocked.record([green("N")])
    assert [url for url in urls if unchanged(url, etags[url])] == [pinned]


def test_head_gives_the_headers_of_get_and_no_body(server, stocked):
    stocked.record([green(f"{number:0200}", name="Long " * 700) for number in range(200)])  # Sent in several pieces.
    head, get = (server.client().request(method, "/v1/databases/green?format=csv") for method in ("HEAD", "GET"))
    assert (head.status_code, head.content, head.headers["etag"]) == (200, b"", get.headers["etag"])
    assert get.content == stocked.query("green").to_csv() and int(head.headers["content-length"]) == len(get.content)


def test_another_history_of_the_same_length_has_another_etag(tmp_path):
    etags = set()
    for name in "XY":
        with Ledger(tmp_path / f"{name}.db", clock=Clock()) as ledger, serving(ledger) as server:
            ledger.record([green(name)])
            etags.add(server.client().get("/v1/databases/green").headers["etag"])
    assert len(etags) == 2


def test_any_key_of_a_bond_can_be_asked_for(server, stocked):
    names = ["B/history", "4.5% 2031", "a%2Fb", "Émetteur?#1"]
    stocked.record([green(name) for name in names])
    for name in names:
        path = f"/v1/bonds/{quote(name, safe='')}"
        assert "facts" in (shown := server.client().get(path).json()) and shown["id"] == name
        assert server.client().get(f"{path}/history").json()["id"] == name


def test_metrics_count_requests_by_route_and_keep_webhooks_from_readers(server):
    for path in ("/v1/bonds/B", "/v1/bonds/C", "/v1/bonds/missing"):
        server.client().get(path)
    families = {each.name: each for each in text_string_to_metric_families(server.client().get("/metrics").text)}
    counts = {
        (sample.labels["route"], sample.labels["status"]): sample.value
        for sample in families["bondledger_requests"].samples
    }
    assert counts == {("/v1/bonds/{id}", "200"): 2, ("/v1/bonds/{id}", "404"): 1}
    assert "bondledger_webhook_attempts" not in families
    assert "bondledger_webhook_attempts" in server.client("partner").get("/metrics").text


def test_a_server_with_no_ledger_creates_none_and_serves_one_once_it_is_there(ledger, tmp_path):
    with serving(ledger) as server:
        assert server.client().get("/healthz").json() == {"status": "empty"}
        refused = server.client().get("/v1/databases/green")
        assert refused.status_code == 503 and "no ledger yet" in refused.text and str(tmp_path) not in refused.text
        assert not (tmp_path / "ledger.db").exists()
        ledger.record([green()])
        assert server.client().get("/v1/databases/green").json()["count"] == 1


def test_every_route_that_answers_in_json_takes_the_commands_format_flag(server):
    for path, operations in server.app.openapi()["paths"].items():
        for operation in operations.values():
            answers = next(answer for status, answer in operation["responses"].items() if status.startswith("2"))
            if path.startswith("/v1/") and "application/json" in answers["content"]:
                assert "format" in {parameter["name"] for parameter in operation["parameters"]}, path
    for path in ("/v1/timeline", "/v1/bonds/B", "/v1/bonds/B/history", "/v1/announcements", "/v1/status"):
        assert server.client().get(f"{path}?format=json").json() == server.client().get(path).json()
    assert server.client().get("/v1/bonds/B?format=csv").json()["errors"][0]["field"] == "format"


def test_the_timeline_history_and_feed_come_as_csv_too(server):
    for path, key, column in (
        ("/v1/timeline", "periods", "database"),
        ("/v1/bonds/B/history", "events", "type"),
        ("/v1/announcements", "entries", "cursor"),
    ):
        rows = csv.DictReader(server.client().get(f"{path}?format=csv").text.splitlines())
        assert [row[column] for row in rows] == [row[column] for row in server.client().get(path).json()[key]]


def test_each_format_of_a_list_has_its_own_etag(server):
    tags = {server.client().get(f"/v1/databases/green?format={form}").headers["etag"] for form in ("json", "csv")}
    assert len(tags) == 2


def test_a_time_may_have_an_offset_whose_plus_was_not_escaped(server, stocked):
    for time, position in (("09:30:00+01:00", 0), ("10:30:00.5+01:00", stocked.status()["position"])):
        assert server.client().get(f"/v1/timeline?known_at=2024-06-03T{time}").json()["position"] == position
