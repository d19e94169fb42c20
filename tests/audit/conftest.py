import pytest

from support.ledgers import decision, green, issued, linked, report


@pytest.fixture
def key(tmp_path, monkeypatch):
    """The public half of the key that signs in this test."""
    from bondledger.ledger import Ledger

    monkeypatch.setenv("BONDLEDGER_SIGNING_KEY", str(tmp_path / "signing.key"))
    return Ledger.create_signing_key(tmp_path / "signing.key", "example.org/bonds")["public_key"]


@pytest.fixture
def fill():
    """Gives a ledger three writes, with enough events for stored tree nodes."""

    def fill(ledger):
        ledger.record([green(f"G{n:02}", source="Framework") for n in range(20)], by="loader")
        ledger.record([issued("P"), linked("S"), green("Ü/1")], by="loader")
        ledger.record(
            [report("G03", "2022-05-02", wind=50, working_capital=50), decision("P", "2021-03-01", "included")]
        )
        return ledger

    return fill
