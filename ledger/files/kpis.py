"""Reads issuers' own avoided emissions from the indicator file of the IDB Green Bond Transparency Platform."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from bondledger.domain.checking import Caution, Submission
from bondledger.domain.errors import Problem
from bondledger.domain.values import Day, Json, plain, quoted
from bondledger.ledger.files.cells import Numbers, fold
from bondledger.ledger.files.idb import SOURCE, IdbDays, IdbRow, cells_in
from bondledger.ledger.files.table import Table

_START, _END = "measurement_period_start", "measurement_period_end"
COLUMNS = ("bond_handle", "project", "indicator", "unit", "planned_value", "measured_value", _START, _END)
_AVOIDED = "tco2e avoided"
_TONNES = ("metric ton", "metric tons", "tonne", "tonnes", "t")


class _Period(NamedTuple):
    end: Day
    start: Day
    project: str


class _Figure(NamedTuple):
    place: str
    entry: Json


def is_indicators(header: Collection[str]) -> bool:
    return len({"bond_handle", "indicator", "planned_value", "measured_value"}.intersection(header)) >= 3


def read(
    tables: Sequence[Table],
    issue_date_of: Callable[[str], str | None],
    today: Day,
    *,
    date_order: str | None = None,
    decimal_mark: str | None = None,
) -> Iterator[Submission | Problem | Caution]:
    """One `disclosed` fact for each day on which a period ends. `issue_date_of` must know this import's bonds too."""
    figures: dict[str, dict[_Period, _Figure]] = defaultdict(dict)
    faulty: dict[str, str] = {}
    for table in tables:
        if missing := [column for column in COLUMNS if column not in table.header]:
            place = table.place(table.header_line)
            yield from (Problem(place, column, "this column of the IDB file is missing") for column in missing)
            return
        rows = [IdbRow(table.place(line), cells) for line, cells in table.rows]
        dates = IdbDays(cells_in(rows, _START, _END), date_order)
        numbers = Numbers(cells_in(rows, "planned_value", "measured_value"), decimal_mark)
        avoided = [row for row in rows if fold(row.cells.get("indicator", "")) == _AVOIDED]
        if not avoided:
            yield Caution(table.name, 'has no row of the indicator "tCO2e avoided", the only one that is read')
        for row in avoided:
            if row.cells.keys().isdisjoint(("planned_value", "measured_value")):
                yield Caution(row.place, "has neither a planned nor a measured value; left out")
            elif handle := row.read("bond_handle", str, required=True):
                _read_figure(row, dates, numbers, figures[handle])
                if row.problems:
                    faulty.setdefault(handle, row.place)
            yield from row.problems
    for handle, place in faulty.items():
        # A total with a project missing would understate the issuer's figure.
        del figures[handle]
        yield Caution(place, f"no indicator of {quoted(handle)} is read until this is mended")
    yield from _facts(figures, issue_date_of, today)


def _read_figure(row: IdbRow, dates: IdbDays, numbers: Numbers, figures: dict[_Period, _Figure]) -> None:
    if fold(unit := row.cells.get("unit", _TONNES[0])) not in _TONNES:
        row.refuse("unit", f"is {quoted(unit)}, not metric tons")
    column = "measured_value" if "measured_value" in row.cells else "planned_value"
    tonnes, project = row.read(column, numbers), row.read("project", str, required=True)
    start, end = row.read(_START, dates, required=True), row.read(_END, dates, required=True)
    if tonnes is None or not (project and start and end):
        return
    if end < start:
        row.refuse(_END, f"{end} is before the start of the period, {start}")
    entry: Json = {"project": project, "avoided": plain(tonnes), "start": start, "end": end}
    if column == "planned_value":
        entry["planned"] = True
    # The file repeats each figure once for each nomenclature.
    first = figures.setdefault(_Period(end, start, project), _Figure(row.place, entry))
    if first.entry != entry:
        row.refuse(column, f"differs from {first.place}, which is for the same project and period")


def _facts(
    figures: dict[str, dict[_Period, _Figure]], issue_date_of: Callable[[str], str | None], today: Day
) -> Iterator[Submission | Problem | Caution]:
    issue_dates = {handle: issue_date_of(handle) for handle in figures}
    unfinished = []
    for handle, periods in figures.items():
        place = next(iter(periods.values())).place
        if issued := issue_dates[handle]:
            unfinished += [figure.place for period, figure in periods.items() if period.end > today]
            yield from _statements(handle, issued, {key: periods[key] for key in periods if key.end <= today})
        elif any(issue_dates.values()):
            yield Caution(place, f"skipped the indicators of {quoted(handle)}: a programme, or not in the ledger")
        else:
            cause = f"{quoted(handle)} is no bond with an issue date; import it with the bond file that lists it"
            yield Problem(place, "bond_handle", cause)
    if unfinished:
        yield Caution(unfinished[0], f"periods that have not ended are left out ({len(unfinished)} in all)")
    if any(issue_dates.values()):
        yield Caution("", "Each avoided-emissions figure is dated on the end of its period, or on a later issue date.")


def _statements(handle: str, issued: Day, figures: dict[_Period, _Figure]) -> Iterator[Submission]:
    """Each statement holds every project's latest period so far."""
    latest: dict[str, Json] = {}
    for day, periods in groupby(sorted(figures), lambda period: max(period.end, issued)):
        for period in periods:
            place, latest[period.project] = figures[period]
        disclosed = [latest[project] for project in sorted(latest)]
        yield Submission(place, {"bond": handle, "date": day, "disclosed": disclosed, "source": SOURCE})
