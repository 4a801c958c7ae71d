"""One fault of any kind, planted in a workbook's own XML, is found once. Nothing else in the file changes."""

import random
import re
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
        package.restyle(where, number_format="0.0,;-0.0,")
    elif kind == "hidden" and chance.random() < 0.5:
        package.in_sheet(where.sheet, f'<row r="{where.row + 1}"', r'\g<0> hidden="1"')
        return where._replace(column=0)
    elif kind == "hidden":
        package.swap("xl/workbook.xml", f'<sheet name="{where.sheet}"', r'\g<0> state="veryHidden"')
        return Location(where.sheet, 0, 0)
    elif kind == "name":
        name = chance.choice([name for name in saved.names if name.startswith(("in_", "out_"))])
        shadow = f'<definedName name="{name.upper()}" localSheetId="0">\'{where.sheet}\'!$Z$1</definedName>'
        package.swap("xl/workbook.xml", "</definedNames>", shadow + r"\g<0>")
        return saved.named(name)[0]
    elif kind == "date_system":
        package.swap("xl/workbook.xml", "<workbookPr ", r'\g<0>date1904="1" ')
        return None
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
    "name",
    "date_system",
)
REBUILT = ("project", "farm", "conventional")


@pytest.mark.parametrize("seed", range(3 * len(KINDS)))
@pytest.mark.sweep(keep=1)
def test_one_planted_fault_is_one_finding(written, tmp_path, seed):
    chance, kind = random.Random(seed), KINDS[seed % len(KINDS)]
    package = Package(written(chance.choice(REBUILT if kind in ("forged", "name") else list(COMMANDS))))
    where = plant(kind, package, chance)
    found = [fault for fault, _ in rumodel.audit(package.save(tmp_path / "planted.xlsx")).findings]
    assert [(fault.kind, where and fault.where) for fault in found] == [
        (kind.replace("forged", "altered"), where)
    ]


def conceal(way, package, chance):
    """Keeps a figure or a text of the first sheet from its reader. Returns the kind of fault, and where it is."""
    saved, name = package.saved, package.saved.sheet_names[0]
    sheet = saved.sheet(name)
    shown = {Location(name, *at): saved.value(Location(name, *at)) for at in sorted(sheet.cells)}
    figure = chance.choice(
        [where for where, value in shown.items() if type(value) is float and abs(value) > 1]
    )
    text = chance.choice([where for where, value in shown.items() if type(value) is str and value])
    either = chance.choice([figure, text])
    match way:
        case "a text box":
            package.draw(either)
            return "drawn_over", either
        case "a blank format":
            package.restyle(either, number_format=";;;")
            return "format", either
        case "other words":
            package.restyle(text, number_format='0;0;0;"No alerts"')
            return "format", text
        case "other digits":
            package.restyle(figure, number_format='"1.45";"1.45"')
            return "format", figure
        case "a low row":
            package.resize_row(either, 1)
            return "hidden", either._replace(column=0)
        case "a tiny font":
            package.restyle(either, font='<sz val="1"/>')
            return "hidden", either
        case "a white font":
            where = chance.choice([where for where in shown if sheet.looks[where[1:]].paper > 0.9])
            package.restyle(where, font='<sz val="9"/><color theme="0"/>')
            return "hidden", where
        case "a conditional format":
            white = '<font><color rgb="FFFFFFFF"/></font><fill><patternFill><bgColor theme="0"/></patternFill></fill>'
            look = chance.choice([white, '<numFmt numFmtId="900" formatCode=";;;"/>'])
            package.highlight(either, look)
            return "format", either
        case "a merge":
            free = [where for where in shown if where.column and type(shown[where]) is float]
            where = chance.choice(free)
            starts = [at[1] for at in (*sheet.cells, *sheet.appearance.merged) if at[0] == where.row]
            first = where._replace(column=max((each for each in starts if each < where.column), default=0))
            xml = re.sub(
                f'<mergeCell ref="({first.cell}|{where.cell}):[^>]*>', "", package.parts[saved.parts[name]]
            )
            package.parts[saved.parts[name]] = xml.replace(
                "</sheetData>", "</sheetData>" + ("" if "<mergeCells" in xml else "<mergeCells></mergeCells>")
            )
            package.in_sheet(name, "</mergeCells>", rf'<mergeCell ref="{first.cell}:{where.cell}"/>\g<0>')
            return "covered", where
    row = chance.choice(sorted({where.row for where in shown})[1:])
    area = f'<definedName name="_xlnm.Print_Area" localSheetId="0">\'{name}\'!$A$1:$ZZ${row}</definedName>'
    workbook = re.sub(
        '<definedName name="_xlnm.Print_Area" localSheetId="0">.*?</definedName>', "", package.parts[BOOK]
    )
    package.parts[BOOK] = workbook.replace("</definedNames>", area + "</definedNames>")
    return "hidden", min(where for where in shown if where.row == row)


BOOK = "xl/workbook.xml"
WAYS = (
    "a text box",
    "a blank format",
    "other words",
    "other digits",
    "a low row",
    "a tiny font",
    "a white font",
    "a conditional format",
    "a merge",
    "a shorter print area",
)
WITH_CHARTS_IN_FRONT = ("operating", "project", "farm", "risk", "conventional")


@pytest.mark.parametrize("seed", range(4 * len(WAYS)))
@pytest.mark.sweep(keep=2)
def test_what_keeps_a_cell_of_the_front_sheet_from_its_reader_is_one_finding(written, tmp_path, seed):
    chance, way = random.Random(seed), WAYS[seed % len(WAYS)]
    layouts = WITH_CHARTS_IN_FRONT if way == "a text box" or seed < 2 * len(WAYS) else list(COMMANDS)
    package = Package(written(chance.choice(layouts)))
    expected = conceal(way, package, chance)
    found = rumodel.audit(package.save(tmp_path / "planted.xlsx"))
    assert [(fault.kind, fault.where) for fault, _ in found.findings] == [expected]


@pytest.mark.parametrize("by_way_of", [None, "ods"])
@pytest.mark.sweep
def test_every_kind_is_clean_as_written_and_after_libreoffice(written, soffice, tmp_path, by_way_of):
    paths = [written(kind) for kind in COMMANDS]
    between = resave(soffice, paths, tmp_path, by_way_of) if by_way_of else paths
    for path in (*([] if by_way_of else paths), *resave(soffice, between, tmp_path)):
        audit = rumodel.audit(path)
        assert (path.name, audit.findings, audit.edits, audit.notes) == (path.name, [], [], [])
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
        monkeypatch.setattr(line, "program", None)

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
