"""The status periods that a bond's steps add up to."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from bondledger.domain.answer import Scheme
from bondledger.domain.events import MarkedPending, Reclassified, Step, Verdict, Withdrawn
from bondledger.domain.values import FOREVER, Day


class Period(NamedTuple):
    """Half-open: the status holds on `start` and no longer on `end`."""

    scheme: Scheme
    start: Day
    end: Day
    database: str
    tier: str | None
    reasons: tuple[str, ...]
    methodology: str
    deadline: Day | None
    announced: Day | None
    """Set when a reclassification began the period."""
    withdrawn: Day | None
    """Set when that reclassification was called off. The period is then empty."""
    event: int
    """The verdict: its version in the aggregate, its position in a projection."""

    def holds_on(self, day: Day) -> bool:
        return self.start <= day < self.end


def periods_of(steps: Mapping[int, Step]) -> list[Period]:
    """By scheme, then by start."""
    withdrawals = {(s.scheme, s.announced): s.effective for s in steps.values() if type(s) is Withdrawn}
    verdicts = sorted(
        # With no notice, a reclassification can start on the day of a first verdict, and follows it.
        (step.scheme, step.effective, step.announced if type(step) is Reclassified else "", version, step)
        for version, step in steps.items()
        if isinstance(step, Verdict)
    )
    periods = []
    ends: dict[Scheme, Day] = {}
    for scheme, start, announced, version, step in reversed(verdicts):
        withdrawn = withdrawals.get((scheme, announced))
        end = start if withdrawn else ends.get(scheme, FOREVER)
        if not withdrawn:
            ends[scheme] = start
        deadline = step.deadline if type(step) is MarkedPending else None
        verdict = (step.database, step.tier, step.reasons, step.methodology, deadline)
        periods.append(Period(scheme, start, end, *verdict, announced or None, withdrawn, version))
    periods.reverse()
    return periods


def period_on(periods: Iterable[Period], scheme: Scheme, day: Day) -> Period | None:
    return next((period for period in periods if period.scheme == scheme and period.holds_on(day)), None)


class Move(NamedTuple):
    """The first day on which two accounts of a bond differ in one scheme, and what each says then."""

    scheme: Scheme
    day: Day
    before: Period | None
    after: Period | None


def first_moves(before: Sequence[Period], after: Sequence[Period]) -> list[Move]:
    moves: dict[Scheme, Move] = {}
    for scheme, day in sorted({(period.scheme, period.start) for period in (*before, *after)}):
        if scheme not in moves:
            old, new = period_on(before, scheme, day), period_on(after, scheme, day)
            if (old and (old.database, old.tier)) != (new and (new.database, new.tier)):
                moves[scheme] = Move(scheme, day, old, new)
    return list(moves.values())
