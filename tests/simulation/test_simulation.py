import pytest
from simulation.simulator import WEIGHTS, Simulator


@pytest.mark.parametrize("seed", range(3))
def test_the_ledger_agrees_with_a_simple_model(tmp_path, seed):
    counts = Simulator(tmp_path / "ledger.db", seed).run(500)
    assert sum(counts[name] for name in WEIGHTS) == 500
    assert all(counts[name] for name in ("writes cut short", "reclassified entries", "corrected entries"))


def test_it_agrees_on_postgresql_too(new_postgres_database):
    assert Simulator(new_postgres_database(), seed=3).run(300)["writes cut short"]
