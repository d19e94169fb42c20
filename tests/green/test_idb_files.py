"""The published IDB files, through the real command."""

import shutil
from collections import Counter

import pytest

from support.command import ask
from support.shared import IDB_FILES, needs_shared

pytestmark = needs_shared


@pytest.fixture(scope="module")
def imported(tmp_path_factory):
    db = tmp_path_factory.mktemp("idb") / "ledger.db"
    return db, ask(db, "import", *IDB_FILES)


@pytest.mark.parametrize(
    ("day", "green", "excluded", "pending"),
    [("2018-12-31", 5, 20, 6), ("2020-06-30", 12, 55, 13), ("2021-12-31", 23, 108, 25), ("2022-12-31", 23, 143, 0)],
)
def test_the_lists_have_their_known_sizes(imported, day, green, excluded, pending):
    rows = ask(imported[0], "query", "all", "--as-of", day)["bonds"]
    assert Counter(row["database"] for row in rows) == Counter(green=green, excluded=excluded, pending=pending)


def test_the_import_says_what_it_left_out_or_assumed(imported):
    result = imported[1]
    assert result["bonds_added"] == 166
    counts = {"is not an ISIN": 9, "a programme and not a bond": 1, "no publication dates": 1, "UVA": 1}
    assert {words: sum(words in str(warning) for warning in result["warnings"]) for words in counts} == counts


def test_a_bond_is_pending_then_excluded_then_green(imported):
    bond = ask(imported[0], "history", "US00105DAG07")["id"]
    periods = [(p["from"], p["database"]) for p in ask(imported[0], "timeline")["periods"] if p["id"] == bond]
    assert periods == [("2019-10-07", "pending"), ("2020-04-01", "excluded"), ("2021-10-07", "green")]


def test_importing_again_writes_nothing_even_renamed_or_alone(imported, tmp_path):
    db, first = imported
    renamed = [shutil.copy(file, tmp_path / f"{number}.csv") for number, file in enumerate(reversed(IDB_FILES))]
    for files in (renamed, IDB_FILES[1:]):
        again = ask(db, "import", *files)
        assert (again["events"], again["position"]) == (0, first["position"])
