"""One fault of any kind, planted in a workbook's own XML, is found once. Nothing else in the file changes."""

import random
import shutil

import pytest

import rumodel
from rumodel.appraisal.readback.upgrade import recorded_blueprint
from rumodel.core import version
from rumodel.model import capacity_price, costs
from rumodel.sheets.blueprint import INPUT, OWN
from rumodel.sheets.record import read_record
from rumodel.sheets.saved import Formula, Location
from tests.support.packages import COMMANDS, Package
from tests.support.spreadsheet import edit, resave


def plant(kind, package, chance):
    """Returns where the fault is, or None if only its kind is known."""
    saved = package.saved
    sheets = recorded_blueprint(saved, read_record(saved), None).sheets

    def pick(test):
        by_sheet = [
            [
                (Location(name, *at), cell)
                for at, cell in cells.items()
                if test(cell, saved.value(Location(name, *at)))
            ]
            for name, cells in sheets.items()
        ]
        return chance.choice(chance.choice([cells for cells in by_sheet if cells]))

    where, cell = pick(
        lambda cell, value: isinstance(cell.content, Formula) and type(value) is float and abs(value) > 1
    )
    if kind == "overwritten":
        package.cell(where, f"<v>{saved.value(where) * 1.1}</v>")
    elif kind == "altered":
        package.formula(where, cell.content + "*1.1", saved.value(where) * 1.1)
    elif kind == "forged":
        package.forge(where)
    elif kind == "stale":
        package.formula(where, cell.content, saved.value(where) * 1.1)
    elif kind == "fixed":
        where, cell = pick(lambda cell, value: type(cell.content) is float and cell.role != INPUT)
        package.cell(where, f"<v>{cell.content + 1}</v>")
    elif kind == "label":
        where, cell = pick(lambda cell, value: type(cell.content) is str and not cell.role)
        package.text(where, "thousand rub")
    elif kind == "format":
        where, cell = pick(
            lambda cell, value: cell.number_format != "General" and type(value) is float and value > 1
        )
        count = (
            package.parts["xl/styles.xml"].partition("<cellXfs")[2].partition("</cellXfs>")[0].count("<xf ")
        )
        package.swap(
            "xl/styles.xml", "</numFmts>", '<numFmt numFmtId="999" formatCode="0.0,;-0.0,"/></numFmts>'
        )
        package.swap("xl/styles.xml", "</cellXfs>", '<xf numFmtId="999" fontId="0"/></cellXfs>')
        package.in_sheet(where.sheet, rf'<c r="{where.cell}" s="\d+"', f'<c r="{where.cell}" s="{count}"')
    elif kind == "hidden" and chance.random() < 0.5:
        package.in_sheet(where.sheet, f'<row r="{where.row + 1}"', r'\g<0> hidden="1"')
        return where._replace(column=0)
    elif kind == "hidden":
        package.swap("xl/workbook.xml", f'<sheet name="{where.sheet}"', r'\g<0> state="veryHidden"')
        return Location(where.sheet, 0, 0)
    elif kind == "sheet":
        name = chance.choice(list(sheets))
        package.swap("xl/workbook.xml", f'<sheet name="{name}"[^>]*>', "")
        return Location(name, 0, 0)
    elif kind == "setting":
        package.swap(
            "xl/workbook.xml",
            "<calcPr ",
            r"\g<0>" + chance.choice(['calcMode="manual" ', 'fullPrecision="0" ']),
        )
        return None
    return where


KINDS = (
    "forged",
    "overwritten",
    "altered",
    "stale",
    "fixed",
    "label",
    "format",
    "hidden",
    "sheet",
    "setting",
)
REBUILT = ("project", "farm", "conventional")


@pytest.mark.parametrize("seed", range(3 * len(KINDS)))
@pytest.mark.sweep(keep=1)
def test_one_planted_fault_is_one_finding(written, tmp_path, seed):
    chance, kind = random.Random(seed), KINDS[seed % len(KINDS)]
    package = Package(written(chance.choice(REBUILT if kind == "forged" else list(COMMANDS))))
    where = plant(kind, package, chance)
    found = [fault for fault, _ in rumodel.audit(package.save(tmp_path / "planted.xlsx")).findings]
    assert [(fault.kind, where and fault.where) for fault in found] == [
        (kind.replace("forged", "altered"), where)
    ]


@pytest.mark.sweep
def test_every_kind_is_clean_as_written_and_after_libreoffice(written, soffice, tmp_path):
    paths = [written(kind) for kind in COMMANDS]
    for path in (*paths, *resave(soffice, paths, tmp_path)):
        audit = rumodel.audit(path)
        assert (path, audit.findings, audit.edits, audit.notes) == (path, [], [], [])
        assert audit.results_checked > 0.9 * audit.formulas_checked


@pytest.fixture
def wind(written):
    return Package(written("project"))


def kinds(package, tmp_path):
    return list(rumodel.audit(package.save(tmp_path / "changed.xlsx")).faults["kind"])


@pytest.mark.sweep
def test_results_that_belong_to_other_inputs(wind, tmp_path):
    wind.cell(wind.saved.named("in_capex_rub_per_kw")[0], "<v>50000</v>")
    assert kinds(wind, tmp_path) == ["stale"]


@pytest.mark.sweep
def test_text_before_the_first_year_is_a_stray(wind, tmp_path):
    cells = recorded_blueprint(wind.saved, read_record(wind.saved), None).sheets["Cash flow capacity"]
    row = next(
        row
        for (row, _), cell in cells.items()
        if cell.role == OWN and cell.line.endswith("cumulative_discounted_cash_flow")
    )
    typed = f'<c r="F{row + 1}" t="inlineStr"><is><t>300000000</t></is></c>'
    wind.in_sheet("Cash flow capacity", f'<c r="G{row + 1}"', typed + r"\g<0>")
    assert kinds(wind, tmp_path) == ["stray"]


@pytest.mark.parametrize("sheet", ["Summary", "Capacity price"])
@pytest.mark.sweep
def test_two_swapped_labels_are_one_finding(wind, tmp_path, sheet):
    cells = wind.saved.cells(sheet)
    with_figures = sorted(
        {row for (row, _), value in wind.saved.sheet(sheet).results.items() if type(value) is float}
    )
    first, second = [Location(sheet, row, 0) for row in with_figures if type(cells.get((row, 0))) is str][1:3]
    wind.text(first, wind.saved.value(second)).text(second, wind.saved.value(first))
    assert kinds(wind, tmp_path) == ["label"]


@pytest.mark.parametrize(
    ("name", "spelt"), [("Исх.данные", "Исх.данные"), ("Bank's inputs", "'Bank''s inputs'")]
)
@pytest.mark.sweep
def test_a_renamed_sheet_is_no_fault(wind, tmp_path, name, spelt):
    wind.parts = {
        part: xml.replace("Inputs!", f"{spelt}!").replace('name="Inputs"', f'name="{name}"')
        for part, xml in wind.parts.items()
    }
    assert kinds(wind, tmp_path) == []


@pytest.mark.sweep
def test_without_saved_results_only_formulas_are_vouched_for(written, tmp_path):
    audit = rumodel.audit(edit(written("project"), tmp_path / "bare.xlsx", {}))
    assert (audit.ok, "only formulas were checked" in audit.verdict) == (True, True)


@pytest.mark.sweep
def test_a_changed_rule_is_listed_with_its_effect(tmp_path):
    plain, raised = (
        rumodel.run(rumodel.load("wind", changes)) for changes in ({}, {"rules.base_return": 0.14})
    )
    gain = raised.indicators["capacity"]["npv"] - plain.indicators["capacity"]["npv"]
    typed = edit(plain.to_excel(tmp_path / "plain.xlsx"), tmp_path / "typed.xlsx", {"in_base_return": 0.14})
    for path in (raised.to_excel(tmp_path / "raised.xlsx"), typed):
        (rule,) = rumodel.audit(path).to_dict()["rule_overrides"]
        assert (rule["key"], rule["on_record"], rule["npv_effect"]["capacity"]) == (
            "base_return",
            0.12,
            pytest.approx(gain),
        )


@pytest.mark.sweep
@pytest.mark.parametrize("file_format", [1, 3])
def test_a_changed_rule_that_an_input_follows_is_listed_with_its_effect(tmp_path, file_format):
    follows = {"format": file_format, "finance.profit_tax": None}
    plain, raised = (
        rumodel.run(rumodel.load("wind", follows | changes))
        for changes in ({}, {"rules.statutory_profit_tax": 0.3})
    )
    audit = rumodel.audit(raised.to_excel(tmp_path / "raised.xlsx"))
    (rule,) = audit.to_dict()["rule_overrides"]
    loss = raised.indicators["capacity"]["npv"] - plain.indicators["capacity"]["npv"]
    assert (audit.ok, rule["key"], loss < 0) == (True, "statutory_profit_tax", True)
    assert rule["npv_effect"]["capacity"] == pytest.approx(loss)


@pytest.mark.sweep
def test_a_workbook_with_faults_never_matches_its_project(written, cli, tmp_path):
    shutil.copy(written("solve"), "clean.xlsx")
    edit("clean.xlsx", "bad.xlsx", {"out_capacity_npv": 94e6})
    assert [cli("audit", "clean.xlsx", "--against", other).code for other in ("clean.xlsx", "bad.xlsx")] == [
        0,
        1,
    ]


@pytest.fixture
def change_line(monkeypatch):
    def change(line, formula):
        monkeypatch.setitem(vars(line), "formula", formula)
        monkeypatch.setattr(line, "compiled", None)

    return change


@pytest.mark.sweep
def test_a_workbook_written_before_a_line_changed_stays_clean(written, change_line, monkeypatch):
    path = written("project")
    monkeypatch.setattr(version, "__version__", "99.0.0")
    change_line(capacity_price.capacity_price, capacity_price.capacity_price.formula + 0)
    assert rumodel.audit(path).ok


def test_a_record_that_matches_forged_formulas_does_not_help(change_line, tmp_path):
    honest = costs.opex.formula
    change_line(costs.opex, honest / 2)
    path = rumodel.run("wind").to_excel(tmp_path / "forged.xlsx")
    change_line(costs.opex, honest)
    assert set(rumodel.audit(path).faults.query("line == 'opex'")["kind"]) == {"altered"}
