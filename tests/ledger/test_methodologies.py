import json

import pytest

from bondledger.ledger import InvalidInput, NotFound
from support.ledgers import green, issued, lines, linked, report, story
from support.shared import IDB_FILES, needs_shared

STRICT = {"name": "strict", "extends": "green-2018-09", "min_aligned_share": 100}
ANY_GRID = {"name": "any-grid", "extends": "green-2018-09", "taxonomy": {"grid": {"rule": "aligned"}}}
NEARLY = lines(wind=96, social=4)


def test_tightening_spares_bonds_already_in_and_binds_new_ones(ledger, clock):
    ledger.record([green("OLD", expected=NEARLY), green("PURE")])
    assert ledger.preview_methodology(STRICT)["grandfathered"] == ["OLD"]
    ledger.adopt_methodology(STRICT, effective="2024-06-03")
    clock.set("2024-08-01")
    ledger.record([green("NEW", "2024-07-01", expected=NEARLY), report("OLD", "2024-07-01", wind=95, social=5)])
    assert (story(ledger, "OLD"), story(ledger, "NEW")) == ([("2021-02-10", "green")], [("2024-07-01", "excluded")])


def test_a_bond_that_left_the_list_must_meet_the_new_version_to_return(ledger):
    ledger.adopt_methodology(STRICT, announced="2022-01-01", effective="2022-01-01", backfill=True)
    ledger.record([green(), report("B", "2023-01-02", road=100), report("B", "2023-02-01", wind=96, social=4)])
    assert story(ledger) == [("2021-02-10", "green"), ("2023-01-09", "excluded")]


def test_grandfathering_starts_with_the_notice_of_inclusion(ledger):
    ledger.record([issued(), {"bond": "B", "date": "2024-06-01", "expected": NEARLY}])
    ledger.adopt_methodology(STRICT, effective="2024-06-04")
    assert story(ledger)[-1] == ("2024-06-08", "green")


def test_a_future_version_is_announced_at_once_and_takes_effect_by_itself(any_ledger, clock):
    any_ledger.record([green(expected=lines(grid=100))])
    result = any_ledger.adopt_methodology(ANY_GRID | {"notice_days": 14}, effective="2024-09-01")
    assert [(c["id"], c["from"], c["to"], c["effective"]) for c in result["changes"]] == [
        ("B", "excluded", "green", "2024-09-15")
    ]
    assert any_ledger.feed()["entries"][-1]["methodology"] == "any-grid"
    assert any_ledger.feed("partners")["entries"][-1]["kind"] == "methodology"
    clock.set("2024-09-15")
    assert any_ledger.query("green").bonds[0]["methodology"] == "any-grid"


def test_a_version_may_give_no_notice(ledger):
    ledger.record([green(expected=lines(grid=100), date="2024-03-01")])
    ledger.adopt_methodology(ANY_GRID | {"notice_days": 0}, effective="2024-07-01")
    assert story(ledger) == [("2024-03-01", "pending"), ("2024-07-01", "green")]


def test_a_version_can_add_an_asset_and_a_linked_label(ledger):
    kelp = {"name": "kelp", "extends": "green-2018-09", "taxonomy": {"kelp": {"sector": "land-use", "rule": "aligned"}}}
    ledger.record([linked(labels=["kpi-linked"])])
    ledger.adopt_methodology(kelp, effective="2024-06-03")
    ledger.adopt_methodology(
        {"name": "kpi", "extends": "slb-2023-06", "labels": ["kpi-linked"]}, effective="2024-06-03"
    )
    ledger.record([green(date="2024-06-03", expected=lines(kelp=100))])
    assert [(row["id"], row["database"]) for row in ledger.query("all").bonds] == [
        ("B", "green"),
        ("S", "excluded"),
        ("S", "slb"),
    ]


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("name: x\nextends: green-2018-09\nnotice_day: 3", 'notice_day: unknown field; did you mean "notice_days"'),
        ("name: green-2017\nextends: green-2018-09", 'name: "green-2017" is already adopted'),
        ("name: x\nextends: green-2019", 'extends: no version is named "green-2019"'),
        ("name: x\nname: y", 'rules.yaml:2: "name" is given twice'),
        ("name: x\nextends: green-2018-09\nmin_aligned_share: .nan", "min_aligned_share: "),
        ("name: [x\nextends: y", "rules.yaml:2: "),
        ("name: " + "[" * 100_000, "nest"),
        ("name: " + "[" * 21 + "]" * 21, "nested more than 20 deep"),
        ("a: &a [*a]", "more than 200,000 values"),
        (
            "".join(f"k{n + 1}: &k{n + 1} [{f'*k{n}, ' * 9 if n else 'x'}]\n" for n in range(9)),
            "more than 200,000 values",
        ),
        ("name: !!python/object/apply:os.getcwd []", "could not determine a constructor"),
        ("", "must be a mapping"),
    ],
    ids=range(12),
)
def test_a_faulty_file_is_refused_with_its_place_and_creates_nothing(ledger, tmp_path, text, error):
    file = tmp_path / "rules.yaml"
    file.write_text(text)
    with pytest.raises(InvalidInput) as refusal:
        ledger.adopt_methodology(file, effective="2025-01-01")
    assert str(refusal.value).startswith(str(file))
    assert error in str(refusal.value)
    assert list(tmp_path.iterdir()) == [file]


@pytest.mark.parametrize(
    ("dates", "error"),
    [
        ({"announced": "2024-06-02", "effective": "2025-01-01"}, "announced: 2024-06-02 is before today"),
        ({"announced": "2024-07-01", "effective": "2024-06-30"}, "before the announcement"),
        ({"announced": "2018-01-01", "effective": "2018-09-01", "backfill": True}, "must be 2018-09-02 or later"),
    ],
)
def test_a_version_cannot_be_slipped_into_the_past(ledger, dates, error):
    with pytest.raises(InvalidInput, match=error):
        ledger.adopt_methodology(STRICT, **dates)


@pytest.mark.parametrize("name", ["green-2018-09", "slb-2023-06"])
def test_an_exported_version_can_be_adopted_again_and_moves_nothing(ledger, name):
    ledger.record([green(), linked()])
    copy = ledger.export_methodology(name) | {"name": "copy"}
    assert ledger.adopt_methodology(copy, effective="2024-06-03")["changes"] == []
    assert ledger.export_methodology("copy") == copy


def test_the_public_learns_of_a_version_on_the_day_it_is_announced(ledger):
    ledger.adopt_methodology(STRICT, announced="2024-07-01", effective="2024-08-01")
    assert "strict" not in [version["name"] for version in ledger.public().methodologies()["versions"]]
    with pytest.raises(NotFound):
        ledger.public().export_methodology("strict")


@needs_shared
def test_accepting_any_grid_brings_idb_bonds_in_and_partners_hear_first(ledger, clock):
    ledger.import_files(IDB_FILES)
    position = ledger.status()["position"]
    preview = ledger.preview_methodology(ANY_GRID, effective="2024-07-01")
    assert ledger.status()["position"] == position
    assert ledger.adopt_methodology(ANY_GRID, effective="2024-07-01")["changes"] == preview["changes"]
    moved = sorted(change["id"] for change in preview["changes"] if change["to"] == "green")
    assert len(moved) == len(preview["changes"]) > 0

    def told(audience, day):
        entries = ledger.feed(audience, as_of=day, kinds=["reclassified"])["entries"]
        return sorted(entry["bond"] for entry in entries if entry["announced"] == "2024-07-01")

    assert (told("partners", "2024-07-01"), told("public", "2024-07-07")) == (moved, [])
    assert told("public", "2024-07-08") == moved
    assert ledger.query("green", as_of="2024-07-08").count == 23 + len(moved)


@pytest.mark.parametrize("pathway", [{"values": {2025: "0.4", 2035: "0.2", 2050: 0}}, {"unit": "kgCO2/t"}])
def test_a_redrawn_pathway_cannot_keep_inherited_years_unsaid(ledger, pathway):
    version = {"name": "x", "extends": "slb-2023-06", "sectors": {"cement": {"pathway": pathway}}}
    with pytest.raises(InvalidInput, match=r"sectors\.cement\.pathway\.values: .*2030, 2040"):
        ledger.adopt_methodology(version, effective="2024-07-01")


def test_a_version_far_ahead_warns_that_it_blocks_others(ledger):
    assert "until after 2030-01-01" in ledger.adopt_methodology(STRICT, effective="2030-01-01")["warnings"][0]


def test_a_json_file_may_escape_any_character_and_indent_with_tabs(ledger, tmp_path):
    description = "Règle 🌱 \\ud83c\\udf31"
    (file := tmp_path / "rules.json").write_text(json.dumps(STRICT | {"description": description}, indent="\t"))
    ledger.adopt_methodology(file, effective="2024-07-01")
    assert ledger.export_methodology("strict")["description"] == description
