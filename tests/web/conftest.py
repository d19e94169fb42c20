import pytest

from support.ledgers import green, issued, lines, linked, report
from support.pages import Visitor
from support.server import serving


@pytest.fixture(autouse=True)
def own_signing_key(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))


@pytest.fixture
def market(ledger):
    """Today is 2024-06-03."""
    ledger.record(
        [
            green("WIND", "2021-02-10", issuer="Zephyr (invented)", country="DE", amount=500e6, amount_usd=600e6),
            green("TURNED", "2022-03-01", issuer="Alder (invented)", country="BR", currency="USD", amount=90e6),
            report("TURNED", "2023-05-01", wind=88, road=12),
            issued("OPEN", "2024-05-20", issuer="Marsh (invented)", currency="COP", expected=lines(wind=60)),
            linked("LINKED", issuer="Kestrel (invented)", amount=200e6, amount_usd=220e6),
        ]
    )
    return ledger


@pytest.fixture
def server(market):
    with serving(market) as server:
        yield server


@pytest.fixture
def visitor(server):
    """Gives a visitor signed in with a role, or not signed in."""
    made = []

    def make(role=None):
        made.append(Visitor(server, role))
        return made[-1]

    yield make
    for each in made:
        each.client.close()
