"""Public data and worked cases that lie beside the checkout, not in it."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("BONDLEDGER_SHARED", ROOT.parent / "shared"))
IDB_FILES = [SHARED / "data/idb/gbt_bonds.csv", SHARED / "data/idb/gbt_allocations.csv"]

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the public data and worked cases are not here")
