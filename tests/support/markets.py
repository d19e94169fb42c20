"""Hypothesis strategies for small invented markets, dense enough that notices, deadlines and versions collide."""

from contextlib import contextmanager
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from hypothesis import strategies as st

from bondledger.ledger import Ledger
from support.ledgers import Clock, lines, linked

START = date(2023, 12, 20)
TODAY = "2024-08-01"
PLAN = dict.fromkeys(("action_plan", "financing_plan", "governance"), True)
LABELS = [["green"], ["green"], ["slb"], ["green", "slb"], ["social"], []]
STATEMENTS = [lines(wind=100), lines(wind=96, social=4), lines(road=100), lines(grid=100), lines(logistics=100)]


def day(offset):
    return (START + timedelta(offset)).isoformat()


days = st.builds(day, st.one_of(st.integers(0, 20), st.integers(86, 110), st.integers(188, 200)))


def _decision(scheme, status, tier=None):
    return {"decision": {"scheme": scheme, "status": status, "tier": tier, "reason": "Reviewed"}}


news = st.one_of(
    st.sampled_from([{basis: statement} for basis in ("expected", "reported") for statement in STATEMENTS]),
    st.sampled_from([{"kpis": linked(value=value)["kpis"]} for value in (100, 138, 139, 390)]),
    st.sampled_from([{"labels": labels} for labels in LABELS]),
    st.sampled_from(
        [
            *({"amount": 750}, {"issuer": "Renamed"}, {"certified": True}, {"certified": None}, {"reported": None}),
            *({"slb_certified": "transition-aligned"}, {"slb_certified": None}, {"transition_plan": PLAN}),
            *(_decision("green", status) for status in ("included", "excluded", None)),
            *(_decision("slb", "included", "aligning"), _decision("slb", "not-aligned"), _decision("slb", None)),
        ]
    ),
)


@st.composite
def markets(draw):
    """Facts with at most one for a bond on a date. Each names the issuer, so that any of them can arrive first."""
    facts = []
    for bond in "ABC"[: draw(st.integers(1, 3))]:
        first, *later = sorted(draw(st.sets(days, min_size=1, max_size=7)))
        facts.append(linked(bond, first, labels=draw(st.sampled_from(LABELS)), kpis=None) | draw(news))
        facts += [{"bond": bond, "date": when, "issuer": f"Issuer of {when}"} | draw(news) for when in later]
    return facts


TIGHTER = [
    {"extends": "green-2018-09", "min_aligned_share": 100},
    {"extends": "green-2018-09", "labels": ["climate"]},
    {"extends": "green-2018-09", "taxonomy": {"wind": {"rule": "not-aligned"}, "grid": {"rule": "not-aligned"}}},
    {"extends": "slb-2023-06", "sectors": {"electric-utilities": {"pathway": {"values": {"2030": "0.1"}}}}},
    {"extends": "slb-2023-06", "sectors": {"electric-utilities": {"must_cover": [1, 2, 3]}}},
]
LOOSER = [
    {"extends": "green-2018-09", "taxonomy": {"grid": {"rule": "aligned"}}, "notice_days": 3},
    {"extends": "green-2018-09", "labels": ["green", "social"], "notice_days": 0},
    {
        "extends": "slb-2023-06",
        "sectors": {"electric-utilities": {"pathway": {"values": {"2030": "0.2"}}}},
        "deadline_days": 40,
    },
]
versions = st.lists(st.tuples(days, st.sampled_from(TIGHTER + LOOSER)), max_size=2, unique_by=lambda v: v[0]).map(
    lambda chosen: sorted(chosen, key=lambda version: version[0])
)


def adopt(ledger, when, document):
    return ledger.adopt_methodology(document | {"name": f"v-{when}"}, announced=day(-1), effective=when, backfill=True)


@contextmanager
def new_ledger(clock=None):
    with TemporaryDirectory() as folder, Ledger(Path(folder, "ledger.db"), clock=clock or Clock(TODAY)) as ledger:
        ledger.record([])
        yield ledger
