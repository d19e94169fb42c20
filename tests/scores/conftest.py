from functools import partial

import pytest

from support import scores


@pytest.fixture
def load(ledger, tmp_path):
    return partial(scores.load, ledger, tmp_path)


@pytest.fixture
def impact(ledger):
    return partial(scores.impact_of, ledger)


@pytest.fixture
def rating(ledger):
    return partial(scores.rating_of, ledger)
