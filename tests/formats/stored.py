"""What making and checking the stored ledgers share."""

import json
from pathlib import Path

TODAY = "2026-10-05"


def folder_of(version):
    return Path(__file__).with_name(f"format_{version}")


def answer(ledger, method, question):
    return json.loads(json.dumps(dict(getattr(ledger, method)(**question))))
