import pytest

from bondledger.domain.green.explain import explain, open_points
from support.green import amounts, screen, shares


def words(**facts):
    answer = screen(**facts)
    return explain(answer.reasons, answer.figures)


def points(**facts):
    return [f"{kind}: {text}" for kind, text in open_points(screen(**facts).figures)]


def test_an_open_case_shows_each_line_the_shares_and_what_would_settle_it():
    reported = [{"asset": "hydro", "name": "Upper dam", "amount": 40, "power_density": 5}]
    assert words(amount=100, reported=reported, expected=shares(bus=50, grid=50)) == [
        'Reported hydro "Upper dam" (40% of proceeds): needs review; power_density is 5.',
        "What the report leaves over is split as the expected statement is.",
        "Expected bus (30% of proceeds): aligned.",
        "Expected grid (30% of proceeds): unknown; integrates_renewables not stated.",
        "In all: 30% aligned, 40% needs review, 0% not aligned, 30% unknown.",
        "30% is known to be aligned, short of the 95% threshold but able to reach it.",
        'To settle: review reported hydro "Upper dam" (40% of proceeds), as power_density is 5.',
        "To settle: state integrates_renewables for expected grid (30% of proceeds).",
    ]


@pytest.mark.parametrize(
    ("facts", "last"),
    [
        ({"certified": True}, "certified under the Climate Bonds Standard"),
        ({"labels": ["blue"]}, 'labelled "blue"; it needs one of: green, climate-awareness'),
        ({"labels": []}, "has no label"),
        ({"label_public": False}, "not in public"),
        ({"expected": shares(wind=96, grid=4)}, "96% is aligned, which meets the 95% threshold"),
        ({"expected": shares(road=6, grid=94)}, "6% is not aligned, above the 5% that a 95% threshold allows"),
    ],
)
def test_a_definite_answer_ends_with_its_ground_and_has_nothing_open(facts, last):
    assert last in words(**facts)[-1]
    assert points(**facts) == []
    figures = screen(**facts).figures
    assert explain(["insufficient-information"], figures) == words(**facts)
    assert explain(["analyst-decision"], figures) == ["The rules alone find:", *words(**facts)]


def test_empty_figures_have_nothing_to_say():
    assert explain(["analyst-decision"], {}) == open_points({}) == []


@pytest.mark.parametrize(
    ("facts", "expected"),
    [
        ({}, ["missing: state the use of proceeds"]),
        ({"reported": shares(wind=60)}, ["missing: state the use of the other 40%"]),
        ({"reported": amounts(wind=60)}, ["missing: state amount, the amount issued"]),
        ({"expected": shares(wind=None, social=None)}, ["missing: state a share or amount for each expected line"]),
        ({"expected": shares(wind=None, grid=None)}, ["missing: state integrates_renewables for expected grid"]),
        ({"expected": shares(grid=25) * 4}, ["missing: state integrates_renewables for 4 expected grid lines"]),
        ({"expected": shares(logistics=100, grid=0, hydro=None)}, ["review: review expected logistics"]),
        ({"expected": shares(logistics=None)}, ["review: review expected logistics"]),
    ],
)
def test_the_open_points_are_the_ones_that_hold_proceeds(facts, expected):
    found = points(**facts)
    assert len(found) == len(expected)
    assert all(map(str.startswith, found, expected)), found


def test_a_name_cannot_send_control_characters_to_a_terminal():
    assert all(line.isprintable() for line in words(expected=[{"asset": "grid", "name": "a\x1b[2J\nb"}]))
