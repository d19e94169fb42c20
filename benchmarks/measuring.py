"""Timing, memory and child processes."""

import http.client
import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

COMMAND = [sys.executable, "-c", "from bondledger.api.cli.app import main; main()"]


@dataclass
class Figure:
    seconds: list[float]
    peak_mib: float | None = None

    @property
    def median(self) -> float:
        return statistics.median(self.seconds)

    def __str__(self) -> str:
        """The median, then the middle half of many runs or the range of a few."""
        scale, unit = (1, "s") if self.median >= 1 else (1000, "ms")
        many = len(self.seconds) >= 8
        low, _, high = statistics.quantiles(self.seconds) if many else (min(self.seconds), 0, max(self.seconds))
        spread = f" ({_short(low * scale)}-{_short(high * scale)})" if len(self.seconds) > 1 else ""
        return f"{_short(self.median * scale)} {unit}{spread}" + (
            f", {self.peak_mib:,.0f} MiB" if self.peak_mib else ""
        )


def _short(number: float) -> str:
    return f"{number:.0f}" if number >= 100 else f"{number:.3g}"


def timed(work: Callable[[Any], object], inputs: Iterable[object]) -> Figure:
    seconds = []
    for one in inputs:
        started = time.perf_counter()
        work(one)
        seconds.append(time.perf_counter() - started)
    return Figure(seconds)


def peak_mib(pid: int | str = "self") -> float:
    """The most that a process has held in memory. Linux only."""
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmHWM")) / 1024


def child(*words: object) -> dict[str, Any]:
    """Runs a job in a process of its own, so that its memory is its own, and gives the JSON that it prints."""
    done = subprocess.run(list(map(str, words)), stdout=subprocess.PIPE, check=True)
    return dict(json.loads(done.stdout))


def figure_of(*runs: dict[str, Any]) -> Figure:
    return Figure([each for run in runs for each in run["seconds"]], max(run["peak_mib"] for run in runs))


class Client:
    def __init__(self, port: int, pid: int) -> None:
        self.port, self.pid = port, pid
        self._connection = http.client.HTTPConnection("127.0.0.1", port, timeout=600)

    def get(self, path: str) -> bytes:
        try:
            self._connection.request("GET", path)
            response = self._connection.getresponse()
        except ConnectionError:  # The server closes a connection that has been idle.
            self._connection.close()
            self._connection.request("GET", path)
            response = self._connection.getresponse()
        body = response.read()
        if response.status != 200:
            raise RuntimeError(f"{path} answered {response.status}: {body[:300]!r}")
        return body


@contextmanager
def server(db: Path) -> Iterator[Client]:
    """`bondledger serve` on loopback."""
    log = db.with_name("server.log")
    with log.open("w") as errors:
        process = subprocess.Popen([*COMMAND, "--db", str(db), "serve", "--port", "0"], stderr=errors)
    try:
        while not (lines := [line for line in log.read_text().split("\n")[:-1] if '"listening"' in line]):
            if process.poll() is not None:
                raise RuntimeError(log.read_text())
            time.sleep(0.05)
        yield Client(int(json.loads(lines[0])["url"].rpartition(":")[2].strip("/")), process.pid)
    finally:
        process.terminate()
        process.wait()
