"""A finding says what it does to the figures that the project leads with."""

import pytest

import rumodel
from tests.support.packages import Package


def audit(package, tmp_path):
    return rumodel.audit(package.save(tmp_path / "changed.xlsx"))


def test_net_debt_and_a_dscr_that_are_typed_over(farm, tmp_path):
    net_debt, dscr = (
        farm.cell_of("Valuation", "capacity.net_debt"),
        farm.cell_of("Debt", "capacity.dscr_q4", 2030),
    )
    shown, lowest = (
        farm.cell_of("Summary", "capacity.value"),
        farm.saved.value(farm.named("out_capacity_min_dscr")),
    )
    farm.cell(net_debt, f"<v>{farm.saved.value(net_debt) - 5e8}</v>").cell(dscr, "<v>0.9</v>")
    farm.cell(shown, f"<v>{farm.saved.value(shown) + 1e9}</v>")
    found = audit(farm, tmp_path)
    effects = found.faults.set_index("line").filter(regex="capacity_(value|equity_value|min_dscr)_effect")
    assert list(effects.loc["capacity.net_debt"]) == pytest.approx([0, 5e8, 0])
    assert list(effects.loc["capacity.dscr_q4"]) == pytest.approx([0, 0, 0.9 - lowest])
    assert list(effects.loc["capacity.value"]) == pytest.approx([1e9, 0, 0])
    assert "Effect: Equity value +500,000,000 rub" in str(found)
    assert "NPV" not in str(found)
    assert "premium" not in str(found).lower()
    headers = [cell.value for (row, _), cell in found.to_book().sheets[0].cells.items() if row == 3]
    assert [text.partition(",")[0] for text in headers[6:]] == [
        "Effect: Enterprise value",
        "Effect: Equity value",
        "Effect: Lowest DSCR",
    ]


@pytest.mark.sweep
def test_an_altered_formula_has_its_effect_without_saved_results(farm, tmp_path):
    where = farm.cell_of("Valuation", "capacity.value")
    farm.formula(where, farm.saved.cells(where.sheet)[where[1:]] + "*1.2", 0).without_results()
    (effect,) = audit(farm, tmp_path).faults["capacity_equity_value_effect"]
    assert effect == pytest.approx(0.2 * farm.saved.value(where))


@pytest.mark.parametrize(("kind", "kinds"), [("risk", ["outdated"]), ("solve", [])])
@pytest.mark.sweep(keep=1)
def test_pasted_results_are_out_of_date_once_an_input_changes(written, tmp_path, kind, kinds):
    package = Package(written(kind))
    found = audit(package.cell(package.named("in_capacity_mw"), "<v>12</v>").without_results(), tmp_path)
    assert list(found.faults["kind"]) == kinds
    assert "is out of date" in found.verdict


@pytest.mark.parametrize("sheet", ["Valuation", "Summary"])
@pytest.mark.sweep(keep=1)
def test_a_lost_reference_with_its_old_result_saved_has_an_unknown_effect(farm, tmp_path, sheet):
    where = farm.cell_of(sheet, "capacity.value")
    found = audit(farm.formula(where, "#REF!", farm.saved.value(where)), tmp_path)
    assert [(fault.kind, effect) for fault, effect in found.findings] == [("altered", {})]
    assert "The effect is unknown" in str(found)
