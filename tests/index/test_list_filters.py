import pytest

from bondledger.ledger import Embargoed, InvalidInput
from support.ledgers import decision, green, ids, issued, lines, linked, report


@pytest.fixture
def market(ledger):
    ledger.record(
        [
            green("A", issuer="Énergie Inventée", country="FR", amount=1000, aliases=["TWIN-144A"]),
            green("B", "2022-03-01", issuer="Made Up Rail", country="DE", currency="USD", amount=900),
            green("C", issuer="made-up rail", currency="COP", amount=20000, expected=lines(wind=25, solar=75)),
            issued("D", country="DE", amount=None, expected=lines(wind=10, working_capital=90)),
            linked("S", country="DE", amount_usd="550.5"),
        ]
    )
    return ledger


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        ({"country": "de"}, "BDS"),
        ({"country": ["France", "DE"], "currency": "eur"}, "ADS"),
        ({"issuer": "MADE UP RAIL"}, "BC"),
        ({"issuer": "Made Up"}, ""),
        ({"tier": ["fully aligned", "strongly-aligned", "aligning"]}, "S"),
        ({"reason": "proceeds-not-aligned"}, "D"),
        ({"search": "inventee energ"}, "A"),
        ({"search": "twin-144a"}, "A"),
        ({"search": "%"}, ""),
        ({"min_amount": 1000}, "AC"),
        ({"min_amount": 0}, "ABCS"),
        ({"min_amount_usd": "1212.7"}, "A"),  # EUR 1,000 at 1.2127
        ({"min_amount_usd": "1212.71"}, ""),
        ({"country": [], "search": " ", "tier": None}, "ABCDS"),
    ],
)
def test_filters_keep_the_rows_that_pass_all_of_them(market, filters, expected):
    assert ids(market.query("all", **filters)) == list(expected)


@pytest.mark.parametrize(
    "wrong", [{"country": "Narnia"}, {"currency": "euro"}, {"tier": "gold"}, {"min_amount": "1,000"}, {"sort": "size"}]
)
def test_a_filter_that_makes_no_sense_is_refused_by_name(market, wrong):
    with pytest.raises(InvalidInput, match=f"^{next(iter(wrong))}: "):
        market.query("all", **wrong)


def test_a_misspelt_filter_is_not_ignored(market):
    with pytest.raises(TypeError, match="country"):
        market.query("all", contry="DE")


def test_amounts_sort_as_numbers_with_blanks_last_either_way(market):
    assert ids(market.query("all", sort="amount")) == list("SBACD")
    assert ids(market.query("all", sort="-amount")) == list("CABSD")


def test_a_page_builds_no_other_rows(market):
    listing = market.query("all")
    assert ids(listing.page(1, 2)) == ["B", "C"]
    assert listing.page(10**30, 5).count == 0
    assert "bonds" not in vars(listing)
    with pytest.raises(InvalidInput, match="offset"):
        listing.page(-1, 2)


def totals(result):
    return [tuple(row.values()) for row in result["totals"]]


def test_totals_convert_at_the_issue_date_and_count_what_has_no_rate(market):
    result = market.totals("green", "year")
    assert totals(result) == [("2021", 2, "1212.7", 1), ("2022", 1, "900", 0)]
    assert (result["count"], result["amount_usd"], result["without_usd"]) == (3, "2112.7", 1)
    assert totals(market.totals("green", "country"))[-1] == (None, 1, None, 1)
    assert totals(market.totals("all", "reason", currency="USD")) == [("proceeds-aligned", 1, "900", 0)]


def test_sector_totals_split_a_bond_by_its_proceeds(ledger):
    ledger.record([green(currency="USD", expected=lines(wind=60, working_capital=40)), linked(currency="USD")])
    assert totals(ledger.totals("all", "sector")) == [
        ("electric-utilities", 1, "500", 0),
        ("energy", 1, "300", 0),
        (None, 1, "200", 0),
    ]


def test_a_hybrid_counts_once_in_totals(ledger):
    ledger.record([linked(currency="USD", labels=["green", "sustainability-linked"], expected=lines(wind=100))])
    assert ledger.query("all").count == 2
    assert totals(ledger.totals("all", "year")) == [("2023", 1, "500", 0)]


def test_changes_compare_two_days_and_pass_over_a_round_trip(market):
    market.record([report(bond, "2022-01-10", working_capital=100) for bond in "AC"])
    market.record([report("C", "2022-02-10", wind=100)])
    changes = market.changes("2021-12-31", "2022-12-31")["changes"]
    assert [(c["id"], c["from"], c["to"], c["effective"], c["reasons"]) for c in changes] == [
        ("A", "green", "excluded", "2022-01-17", ["proceeds-not-aligned"]),
        ("B", None, "green", "2022-03-01", ["proceeds-aligned"]),
    ]
    with pytest.raises(InvalidInput, match="from: 2023-01-01 is after"):
        market.changes("2023-01-01", "2022-01-01")


def test_the_public_sees_no_change_that_is_still_under_notice(market):
    market.record([decision("A", "2024-06-03", "excluded")])
    assert market.changes("2024-06-01", "2024-06-30")["count"] == 1
    assert market.public().changes("2024-06-01")["count"] == 0
    with pytest.raises(Embargoed):
        market.public().changes("2024-06-01", "2024-06-30")


def test_the_issuer_filter_tells_names_apart_as_a_cap_does(ledger):
    ledger.record([green("A", issuer="Søndre Vind A/S"), green("B", issuer="ガス電力"), green("C", issuer="カス電力")])
    assert ids(ledger.query("green", issuer=["Sondre Vind AS", "ガス電力"])) == ["A", "B"]
