"""A workbook that `rumodel run` refuses is never told that its figures are the engine's."""

import pytest

import rumodel
from rumodel.core.messages import in_terminal
from tests.support.packages import Package

EDITS = {
    "a mid-month date": {"in_valuation_date": 46371},  # 15 December 2026
    "a target DSCR beside a balance": {"in_debt_target_dscr": 1.3},
    "accounts after the date": {"in_accounts_year": 2028},
}


@pytest.mark.parametrize("name", EDITS)
@pytest.mark.sweep(keep=1)
def test_the_audit_gives_runs_message(written, tmp_path, name):
    package = Package(written("operating")).without_results()
    for handle, value in EDITS[name].items():
        package.cell(package.named(handle), f"<v>{value}</v>")
    path = package.save(tmp_path / "refused.xlsx")
    with pytest.raises(rumodel.InputError) as refused:
        rumodel.run(path)
    found = rumodel.audit(path)
    ((fault, _),) = found.findings
    assert (fault.kind, fault.where) == ("refused", package.named(handle))
    assert in_terminal(refused.value.messages[0]).replace(str(path), path.name) in fault.found
    assert (found.checks["run"], found.checks["figures"]) == (1, None)


@pytest.mark.sweep
def test_a_cleared_year_that_the_model_needs_is_refused(farm, tmp_path):
    year = farm.cell_of("Market", "inflation", 2022).column
    cleared = farm.named("row_given_inflation")._replace(column=year)
    found = rumodel.audit(farm.cell(cleared, "").without_results().save(tmp_path / "blank.xlsx"))
    assert [(fault.kind, fault.where) for fault, _ in found.findings] == [("refused", cleared)]
