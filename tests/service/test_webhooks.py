import socket
import ssl
from datetime import UTC, datetime, timedelta

import pytest
from cloudevents.core.bindings.http import HTTPMessage, from_http_event
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from standardwebhooks import Webhook, WebhookVerificationError

from bondledger.api.http.settings import Settings
from bondledger.ledger.service import subscriptions
from bondledger.ledger.service.keys import Keys
from support.ledgers import decision, green
from support.receiver import Receiver
from support.server import eventually, loopback_only, serving

TODAY = "2024-06-03"
LOCAL = {"allow_webhooks_to": ["127.0.0.1"], "webhook_retry_seconds": [0.01, 0.01]}


@pytest.fixture
def server(stocked):
    with serving(stocked, **LOCAL) as running:
        yield running


class Hook:
    """A subscription, as its partner sees it."""

    def __init__(self, server, url, role="partner", **fields):
        self._client = server.client(role)
        made = self._client.post("/v1/subscriptions", json={"url": url, **fields}).raise_for_status().json()
        self.secret, self.path = made["secret"], f"/v1/subscriptions/{made['id']}"

    def once(self, **state):
        """The subscription, once it is in this state."""

        def reached():
            now = self._client.get(self.path).json()
            return now if state.items() <= now.items() else None

        return eventually(reached, str(state))

    def log(self):
        return self._client.get(f"{self.path}/deliveries").json()["deliveries"][::-1]

    def post(self, action, **body):
        return self._client.post(f"{self.path}/{action}", json=body)


def bonds(entries):
    return [entry["bond"] for entry in entries]


def test_a_delivery_is_a_cloud_event_that_standardwebhooks_verifies(any_ledger, receiver):
    any_ledger.record([green("Bö")])
    with serving(any_ledger, **LOCAL) as server:
        hook = Hook(server, f"{receiver.url}/hook?desk=1", audience="partners")
        any_ledger.record([decision("Bö", TODAY, "excluded")])
        receiver.accepted(1)
    (call,) = receiver.calls
    Webhook(hook.secret).verify(call.body, call.headers)
    with pytest.raises(WebhookVerificationError):
        Webhook(hook.secret).verify(call.body.replace(b"excluded", b"included"), call.headers)
    event = from_http_event(HTTPMessage(call.headers, call.body))
    assert (event.get_specversion(), event.get_type(), event.get_subject()) == ("1.0", "bondledger.reclassified", "Bö")
    assert event.get_data() == any_ledger.feed("partners")["entries"][-1]
    assert event.get_time() == datetime.fromisoformat(any_ledger.status()["recorded"])
    assert call.path == "/hook?desk=1"


def test_each_subscription_gets_its_own_audience_and_filters(server, stocked, receiver, clock):
    Hook(server, f"{receiver.url}/public")
    Hook(server, f"{receiver.url}/all", audience="partners", after="0")
    Hook(server, f"{receiver.url}/some", audience="partners", bonds=["C"], databases=["excluded"])
    stocked.record([decision("B", TODAY, "excluded"), decision("C", TODAY, "excluded")])
    stocked.record([green("N", TODAY)])
    entries = stocked.feed("partners")["entries"]
    assert receiver.accepted(len(entries), "/all") == entries
    assert bonds(receiver.accepted(1, "/some")) == ["C"]
    assert bonds(receiver.accepted(1, "/public")) == ["N"]
    clock.set("2024-06-10")
    assert bonds(receiver.accepted(3, "/public")) == ["N", "B", "C"]
    assert b'"time":"2024-06-10T00:00:00.000000Z"' in receiver.calls[-1].body  # Not the time of the decision.


def test_a_failed_entry_is_retried_before_any_later_one_and_a_redirect_is_not_followed(server, stocked, receiver):
    receiver.answers += [(500, {}), (307, {"Location": f"{receiver.url}/elsewhere"})]
    hook = Hook(server, f"{receiver.url}/hook")
    stocked.record([green("M"), green("N")])
    hook.once(cursor=receiver.accepted(2)[-1]["cursor"], failures=0)
    assert [(call.path, call.entry["bond"]) for call in receiver.calls] == [("/hook", bond) for bond in "MMMN"]
    assert len({call.headers["webhook-id"] for call in receiver.calls}) == 2
    assert [attempt["status"] for attempt in hook.log()] == [500, 307, 204, 204]


def test_the_default_retries_are_those_of_the_specification():
    assert timedelta(seconds=sum(Settings().webhook_retry_seconds)) == timedelta(hours=75, minutes=35, seconds=5)


def test_retry_after_is_heeded_and_a_replay_cuts_the_wait_short(server, stocked, receiver):
    receiver.answers.append((429, {"Retry-After": "3600"}))
    hook = Hook(server, receiver.url)
    stocked.record([green("N")])
    wait = datetime.fromisoformat(hook.once(failures=1)["next_attempt"]) - datetime.now(UTC)
    assert timedelta(minutes=55) < wait <= timedelta(hours=1)
    hook.post("replay")
    assert bonds(receiver.accepted(1)) == ["N"]


@pytest.mark.parametrize(("answers", "why"), [([410], "gone"), ([503] * 3, "failing")])
def test_a_disabled_subscription_is_sent_nothing_and_loses_nothing(server, stocked, receiver, answers, why):
    receiver.answers += [(status, {}) for status in answers]
    hook = Hook(server, f"{receiver.url}/hook")
    stocked.record([green("M")])
    hook.once(disabled=why)
    Hook(server, f"{receiver.url}/witness")
    stocked.record([green("N")])
    receiver.accepted(1, "/witness")
    assert len(receiver.calls) == len(answers) + 1
    assert hook.post("replay").json()["disabled"] is None
    assert bonds(receiver.accepted(2, "/hook")) == ["M", "N"]


def test_a_replay_sends_again_from_a_cursor(server, stocked, receiver):
    hook = Hook(server, receiver.url)
    stocked.record([green(name) for name in "LMN"])
    first, *_, last = receiver.accepted(3)
    hook.once(cursor=last["cursor"])
    assert hook.post("replay", after="2030" + last["cursor"][4:]).status_code == 422
    hook.post("replay", after=first["cursor"])
    assert bonds(receiver.accepted(5)) == list("LMNMN")


def test_the_old_secret_signs_for_a_day_after_a_rotation(server, stocked, receiver, monkeypatch):
    hook = Hook(server, receiver.url)
    second = hook.post("secret").json()["secret"]
    stocked.record([green("M")])
    receiver.accepted(1)
    monkeypatch.setattr(subscriptions, "OLD_SECRET_SECONDS", 0)
    third = hook.post("secret").json()["secret"]
    stocked.record([green("N")])
    receiver.accepted(2)
    during, after = receiver.calls
    for secret, call in ((hook.secret, during), (second, during), (third, after)):
        Webhook(secret).verify(call.body, call.headers)
    with pytest.raises(WebhookVerificationError):
        Webhook(second).verify(after.body, after.headers)
    assert "whsec_" not in server.client("admin").get("/v1/subscriptions").text


def test_revoking_a_key_ends_its_webhooks_even_in_the_middle_of_a_backlog(server, stocked, receiver):
    hook = Hook(server, f"{receiver.url}/slow", audience="partners")
    stocked.record([green("M"), decision("B", TODAY, "excluded")])
    receiver.accepted(1)
    Keys(stocked).revoke("the partner")
    receiver.released.set()
    Hook(server, f"{receiver.url}/witness", "admin", audience="partners")
    stocked.record([decision("C", TODAY, "excluded")])
    receiver.accepted(1, "/witness")
    assert bonds(receiver.accepted(path="/slow")) == ["M"]
    assert server.client("admin").get(hook.path).json()["disabled"] == "key-revoked"
    assert server.client("admin").post(f"{hook.path}/replay").status_code == 409


def test_a_subscription_is_unknown_to_other_keys_but_an_admins(server, receiver):
    hook, other = Hook(server, receiver.url), server.client("analyst")
    assert other.get("/v1/subscriptions").json() == {"subscriptions": []}
    for method, action in (
        ("GET", ""),
        ("GET", "/deliveries"),
        ("POST", "/secret"),
        ("POST", "/replay"),
        ("DELETE", ""),
    ):
        assert other.request(method, hook.path + action).status_code == 404
    assert server.client("admin").delete(hook.path).status_code == 200
    assert server.client("partner").get(hook.path).status_code == 404


def test_a_receiver_that_never_answers_times_out_and_holds_up_no_other(stocked, receiver):
    with serving(stocked, **LOCAL | {"webhook_timeout_seconds": 0.5, "webhook_retry_seconds": [60]}) as server:
        slow = Hook(server, f"{receiver.url}/slow")
        Hook(server, f"{receiver.url}/quick")
        stocked.record([green("N")])
        receiver.accepted(1, "/quick")
        slow.once(failures=1)
        assert slow.log()[0]["error"] == "no answer within 0.5 seconds"


def test_an_internal_address_is_refused_when_subscribing_and_again_when_connecting(stocked, receiver):
    names = {}

    async def resolver(host):
        if host not in names:
            raise socket.gaierror
        return await loopback_only(names[host])

    with serving(stocked, resolver) as server:
        hook = Hook(server, url := f"http://receiver.invalid:{receiver.port}/")
        names["receiver.invalid"] = "127.0.0.1"
        refused = server.client("partner").post("/v1/subscriptions", json={"url": url})
        assert (refused.status_code, refused.json()["errors"][0]["field"]) == (422, "url")
        stocked.record([green("N")])
        hook.once(failures=1)
        assert "internal" in hook.log()[0]["error"] and not receiver.calls


def certificate_for(name, path):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    builder = x509.CertificateBuilder(subject, subject, key.public_key(), 1, now - timedelta(1), now + timedelta(1))
    signed = builder.add_extension(x509.SubjectAlternativeName([x509.DNSName(name)]), False).sign(key, hashes.SHA256())
    pem = serialization.Encoding.PEM
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.write_bytes(private + signed.public_bytes(pem))
    return path


def test_https_checks_the_certificate_against_the_name_and_not_the_address(stocked, tmp_path, monkeypatch):
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(path := certificate_for("receiver.invalid", tmp_path / "tls.pem"))
    monkeypatch.setenv("SSL_CERT_FILE", str(path))
    with Receiver(tls) as receiver, serving(stocked, lambda host: loopback_only("127.0.0.1"), **LOCAL) as server:
        Hook(server, f"https://receiver.invalid:{receiver.port}/")
        impostor = Hook(server, f"https://other.invalid:{receiver.port}/")
        stocked.record([green("N")])
        receiver.accepted(1)
        impostor.once(disabled="failing")
        assert "CERTIFICATE_VERIFY_FAILED" in impostor.log()[0]["error"]
        assert [call.headers["host"] for call in receiver.calls] == [f"receiver.invalid:{receiver.port}"]


def test_two_servers_on_one_database_send_each_entry_once_and_one_takes_over(any_ledger, receiver):
    any_ledger.record([green(f"B{number:02}") for number in range(20)])
    with serving(any_ledger, **LOCAL) as first:
        Hook(first, receiver.url, after="0")
        receiver.accepted(1)
        with serving(any_ledger, **LOCAL) as second:
            any_ledger.record([green(f"C{number:02}") for number in range(20)])
            receiver.accepted(43)
            senders = ["webhook_sender 1.0" in each.client().get("/metrics").text for each in (first, second)]
            assert senders == [True, False]
            first.stop()
            any_ledger.record([green("N")])
            assert receiver.accepted(44) == any_ledger.feed()["entries"]


@pytest.mark.parametrize("behind", [0, 1])
def test_a_replay_asked_for_while_an_entry_is_in_flight_is_not_lost(server, stocked, receiver, behind):
    hook = Hook(server, f"{receiver.url}/slow")
    stocked.record([green(f"N{number}") for number in range(behind + 1)])
    entries = stocked.feed()["entries"]
    in_flight = receiver.accepted(1)
    hook.post("replay", after="0").raise_for_status()
    receiver.released.set()
    hook.once(cursor=entries[-1]["cursor"])
    assert receiver.accepted() == in_flight + entries
