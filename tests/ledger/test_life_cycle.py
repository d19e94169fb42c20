from support.ledgers import decision, green, ids, issued, lines, linked, report, story


def test_a_deadline_shows_in_the_lists_with_no_write_since(ledger, clock):
    ledger.record([issued(date="2024-06-03")])
    clock.set("2024-09-30")
    assert ledger.query("pending").bonds[0]["deadline"] == "2024-09-30"
    clock.set("2024-10-01")
    assert (ids(ledger.query("pending")), ids(ledger.query("excluded"))) == ([], ["B"])


def test_a_third_verdict_withdraws_a_notice_and_starts_another(ledger):
    weaker = linked(value=300, transition_plan=dict.fromkeys(("action_plan", "financing_plan", "governance"), False))
    certified = {"bond": "S", "date": "2024-01-13", "slb_certified": "transition-aligned"}
    ledger.record([linked(), weaker | {"date": "2024-01-10"}, certified])
    periods = [(period["from"], period["tier"]) for period in ledger.timeline()["periods"]]
    assert periods == [("2023-09-01", "fully-aligned"), ("2024-01-20", "strongly-aligned")]
    kinds = [entry["kind"] for entry in ledger.feed("partners", bonds=["S"])["entries"]]
    assert kinds == ["included", "reclassified", "withdrawn", "reclassified"]


def test_a_fact_on_the_effective_day_is_too_late_to_withdraw(ledger):
    ledger.record([green(), report("B", "2022-03-01", road=100), report("B", "2022-03-08", wind=100)])
    assert story(ledger) == [("2021-02-10", "green"), ("2022-03-08", "excluded"), ("2022-03-15", "green")]


def test_facts_of_one_day_apply_together_and_the_later_wins(ledger):
    ledger.record([green(), report("B", "2022-03-01", road=100), report("B", "2022-03-01", wind=100)])
    assert story(ledger) == [("2021-02-10", "green")]


def test_null_clears_a_field(ledger):
    ledger.record([issued(certified=True), {"bond": "B", "date": "2022-01-03", "certified": None, "labels": []}])
    assert "certified" not in ledger.show("B")["facts"]
    assert ledger.query("excluded").bonds[0]["reasons"] == ["label-not-eligible"]


def test_a_bond_stays_in_a_scheme_whose_label_it_loses(ledger):
    ledger.record([linked(), {"bond": "S", "date": "2024-01-10", "labels": ["green"], "certified": True}])
    assert [(row["database"], row["since"]) for row in ledger.query("all").bonds] == [
        ("green", "2024-01-10"),
        ("not-aligned", "2024-01-17"),
    ]


def test_a_linked_loan_is_recorded_and_enters_no_list(ledger):
    result = ledger.record([linked(instrument="Loan")])
    assert (result["bonds_added"], ledger.query("all").count) == (1, 0)
    assert "enters no SLB list" in result["warnings"][0]


def test_handing_a_bond_back_to_the_rules_ends_a_decision(ledger):
    ledger.record([green(), decision("B", "2022-01-03", "excluded"), decision("B", "2022-06-01", None)])
    assert story(ledger) == [("2021-02-10", "green"), ("2022-01-10", "excluded"), ("2022-06-08", "green")]


def test_a_change_of_tier_alone_does_not_end_a_decision(ledger):
    certified = {"bond": "S", "date": "2024-02-01", "slb_certified": "transition-aligned"}
    ledger.record([linked(), decision("S", "2024-01-03", "not-aligned", "slb"), certified])
    assert story(ledger, "S") == [("2023-09-01", "slb"), ("2024-01-10", "not-aligned")]


def test_a_decision_in_a_scheme_that_the_bond_is_not_in_is_a_warning(ledger):
    result = ledger.record([green(), decision("B", "2022-01-03", "not-aligned", "slb")])
    assert "fact 2: decision: has no effect" in result["warnings"][0]


def test_a_row_has_the_terms_of_its_day(ledger):
    ledger.record([green(), {"bond": "B", "date": "2022-01-03", "amount": "750.50", "issuer": "Renamed"}])
    rows = [ledger.query("green", as_of=day).bonds[0] for day in ("2022-01-02", "2022-01-03")]
    assert [(row["issuer"], row["amount"], row["since"]) for row in rows] == [
        ("Invented Issuer", "500", "2021-02-10"),
        ("Renamed", "750.5", "2021-02-10"),
    ]


def test_outstanding_runs_from_issue_until_maturity_or_redemption(ledger):
    redeemed = {"bond": "R", "date": "2022-01-03", "redeemed_date": "2022-02-01"}
    ledger.record([green("M", issue_date="2021-03-01", maturity_date="2023-01-02"), green("R"), redeemed])
    days = ("2021-02-28", "2021-03-01", "2022-02-01", "2023-01-02")
    assert [ids(ledger.query("green", as_of=day, outstanding=True)) for day in days] == [["R"], ["M", "R"], ["M"], []]
    assert ids(ledger.query("green", as_of="2023-01-02")) == ["M", "R"]


def test_rows_are_sorted_by_code_point_also_after_later_writes(any_ledger):
    names = ["b", "B", "é", "a-1", "a1", "Z", "😀", "\uff21"]
    for name in names:
        any_ledger.record([green(name)])
        assert ids(any_ledger.query("green")) == sorted(names[: names.index(name) + 1])
    assert [period["id"] for period in any_ledger.timeline()["periods"]] == sorted(names)


def test_show_names_the_fact_that_would_settle_the_case_as_it_stands_that_day(ledger):
    ledger.record([issued(), {"bond": "B", "date": "2021-03-01", "expected": lines(grid=100)}])
    (verdict,) = ledger.show("B", as_of="2021-04-01")["verdicts"]
    assert "integrates_renewables" in verdict["latest"]["open"][0]["text"]
    (verdict,) = ledger.show("B")["verdicts"]
    assert "deadline of 2021-06-30" in verdict["explanation"][0]
    assert "integrates_renewables" in " ".join(verdict["explanation"])


def test_history_says_what_each_fact_changed(ledger):
    tap = {"bond": "B", "date": "2022-01-03", "amount": 750, "certified": False, "coupon": None}
    ledger.record([green(), tap, report("B", "2022-03-01", wind=96, social=4)])
    assert [event["summary"] for event in ledger.history("B")["events"][2:]] == [
        "Stated amount 750, certified false; cleared coupon",
        "Reported proceeds: wind 96%, social 4%",
    ]
