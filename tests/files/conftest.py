import pytest

from support.sheets import Desk


@pytest.fixture
def desk(ledger, tmp_path):
    return Desk(ledger, tmp_path)
