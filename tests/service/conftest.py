import pytest

from support.ledgers import green, issued, linked
from support.receiver import Receiver
from support.server import serving


@pytest.fixture(autouse=True)
def own_signing_key(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    monkeypatch.delenv("BONDLEDGER_SIGNING_KEY", raising=False)


@pytest.fixture
def stocked(ledger):
    """B and C are green, S is an aligned SLB, and P is pending."""
    ledger.record([green("B", amount_usd=600), green("C", amount_usd=400), linked("S"), issued("P", "2024-06-01")])
    return ledger


@pytest.fixture
def server(stocked):
    with serving(stocked) as running:
        yield running


@pytest.fixture
def receiver():
    with Receiver() as started:
        yield started
