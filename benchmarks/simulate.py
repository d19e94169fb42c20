"""Runs random operations against a simple model of the lists and feeds. Stops at the first disagreement."""

import argparse
import sys
import time
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from simulation.simulator import Simulator

OPERATIONS_A_LEDGER = 400


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--operations", type=int, default=100_000)
    parser.add_argument("--seed", type=int, default=0, help="of the first ledger; each further one takes the next")
    options = parser.parse_args()
    started, counts = time.monotonic(), Counter[str]()
    for seed, done in enumerate(range(0, options.operations, OPERATIONS_A_LEDGER), options.seed):
        with TemporaryDirectory() as folder:
            counts += Simulator(Path(folder, "ledger.db"), seed).run(
                min(OPERATIONS_A_LEDGER, options.operations - done)
            )
    for name, count in counts.most_common():
        print(f"{count:>8,}  {name.replace('_', ' ')}")
    print(f"{options.operations:,} operations agreed with the model, in {time.monotonic() - started:.0f} s.")


if __name__ == "__main__":
    main()
