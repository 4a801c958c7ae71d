"""What an analyst does to a workbook in good faith is no fault, and one insertion is at most one finding."""

import random

import pytest

import rumodel
from rumodel.sheets.saved import Formula, Location
from tests.support.packages import COMMANDS, Package


def audit(package, tmp_path):
    return rumodel.audit(package.save(tmp_path / "changed.xlsx"))


@pytest.mark.sweep
def test_rows_above_the_title_and_a_column_of_notes_are_no_faults(farm, tmp_path):
    value = farm.named("in_capacity_mw")
    farm.insert("Summary", row=0).insert("Summary", row=0).add_text(Location("Summary", 0, 0), "Draft")
    farm.insert("Inputs", column=value.column).insert("Sensitivity", column=5).insert("Debt", column=1)
    for row in range(3, 30):
        farm.add_text(Location("Inputs", row, value.column), f"Checked {row}")
    found = audit(farm, tmp_path)
    assert (found.findings, found.edits, len(found.additions), found.against_engine) == ([], [], 28, True)


@pytest.mark.sweep
def test_a_formula_that_did_not_follow_an_insertion_is_shown_as_it_should_be(farm, tmp_path):
    where, source = farm.cell_of("Summary", "capacity.value"), farm.named("out_capacity_value")
    written = farm.saved.cells("Summary")[where[1:]]
    farm.insert(source.sheet, row=0).formula(where, written, 0)
    ((fault, _),) = audit(farm, tmp_path).findings
    assert (fault.expected, fault.found) == (
        written.replace(f"${source.row + 1}", f"${source.row + 2}"),
        written,
    )


@pytest.mark.sweep
def test_a_column_among_the_years_is_one_finding(farm, tmp_path):
    year = farm.cell_of("Operations", "generation", 2030)
    farm.insert(year.sheet, column=year.column).add_text(year, "note")
    assert list(audit(farm, tmp_path).faults["kind"]) == ["inserted"]


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.sweep
def test_any_inserted_row_is_no_fault_and_any_column_at_most_one(written, tmp_path, seed):
    chance = random.Random(seed)
    package = Package(written(chance.choice(list(COMMANDS))))
    sheet = chance.choice([name for name in package.saved.sheet_names if name != "rumodel"])
    row, column = chance.choice(list(package.saved.cells(sheet)))
    package.insert(sheet, **({"column": column} if seed % 2 else {"row": row}))
    assert list(audit(package, tmp_path).faults["kind"]) in ([], ["inserted"] * (seed % 2))


def test_a_row_inserted_above_a_sheets_last_is_no_fault(farm, tmp_path):
    last = max(row for row, _ in farm.saved.cells("Notes"))
    assert audit(farm.insert("Notes", row=last), tmp_path).findings == []


@pytest.mark.parametrize(("tampered", "kinds"), [(False, []), (True, ["fixed"])])
def test_a_ranking_may_be_sorted(written, tmp_path, tampered, kinds):
    package = Package(written("portfolio"))
    cells = package.saved.cells("Рейтинг")
    rows = sorted({row for (row, _), value in cells.items() if type(value) is float})
    by_name = sorted(rows, key=lambda row: cells[row, 0])
    assert by_name != rows
    for (row, column), value in cells.items():
        if row in rows:
            where = Location("Рейтинг", rows[by_name.index(row)], column)
            if type(value) is str:
                package.text(where, value)
            else:
                package.cell(where, f"<v>{value + (tampered and (row, column) == (rows[0], 4))}</v>")
    assert list(audit(package.without_results(), tmp_path).faults["kind"]) == kinds


def test_another_programs_normal_distribution_is_no_forgery(written, tmp_path):
    """ONLYOFFICE gives 0.00069287678 for 0.00069286357."""
    package = Package(written("paradox")).without_results()
    approximated = [
        (Location(sheet, *at), formula)
        for sheet in package.saved.sheet_names
        for at, formula in package.saved.cells(sheet).items()
        if isinstance(formula, Formula) and "NORMSDIST" in formula
    ]
    where, formula = min(
        (each for each in approximated if package.saved.value(each[0]) > 1e-4),
        key=lambda each: package.saved.value(each[0]),
    )
    exact = package.saved.value(where)
    assert audit(package.formula(where, formula, exact + 0.00069287678 - 0.00069286357), tmp_path).ok
    assert list(audit(package.formula(where, formula, exact * 1.1), tmp_path).faults["kind"]) == ["stale"]


def test_a_date_stored_as_iso_text_is_read(farm, tmp_path):
    farm.cell(farm.named("in_valuation_date"), "<v>2027-06-30T00:00:00</v>", ' t="d"').without_results()
    found = audit(farm, tmp_path)
    assert (found.ok, list(found.inputs["key"])) == (True, ["valuation.date"])
    assert str(rumodel.load(found.path).settings.valuation.date) == "2027-06-30"
