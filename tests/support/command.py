"""Runs the real command in a process of its own."""

import json
import subprocess
import sys

COMMAND = [sys.executable, "-c", "from bondledger.api.cli.app import main; main()"]


def run(db, *words, **options):
    call = [*COMMAND, "--db", str(db), *map(str, words)]
    return subprocess.run(call, capture_output=True, encoding="utf-8", timeout=300, **options)


def ask(db, *words):
    """The JSON result of a command that must succeed."""
    done = run(db, *words, "--format", "json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def write_facts(path, facts):
    path.write_text("".join(json.dumps(fact) + "\n" for fact in facts), encoding="utf-8")
    return path
