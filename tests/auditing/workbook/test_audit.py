"""Auditing a workbook finds what was tampered with, and nothing else."""

import random
import re
import zipfile

import openpyxl
import pytest

import rumodel
from rumodel.appraisal.readback.upgrade import recorded_blueprint
from rumodel.appraisal.workbook import build_workbook
from rumodel.model import inputs
from rumodel.sheets.comparing import Inspection
from rumodel.sheets.record import read_record
from rumodel.sheets.saved import Formula, Location, SavedWorkbook
from rumodel.studies.auditing import audit_workbook
from rumodel.studies.conventional import lines as conventional
from rumodel.studies.conventional.sheets import build_conventional
from tests.support.spreadsheet import edit, every_cell, resave

TAMPERINGS = 200


@pytest.fixture(scope="module")
def wind(tmp_path_factory):
    result = rumodel.run(rumodel.load("wind"))
    layout = build_workbook(result)
    return result, layout, layout.book.save(tmp_path_factory.mktemp("wind") / "wind.xlsx")


@pytest.fixture(scope="module")
def tamperings(wind):
    """Distinct cells, spread evenly over the sheets, each with what is typed into it and the fault that is."""
    chance = random.Random(449)
    formulas = [
        [(Location(sheet.name, *at), cell) for at, cell in every_cell(sheet).items() if cell.formula]
        for sheet in wind[1].book.sheets
    ]
    chosen = {}
    while len(chosen) < TAMPERINGS:
        where, cell = chance.choice(chance.choice([cells for cells in formulas if cells]))
        next_row = re.sub(r"(?<=[A-Z$])\d+", lambda row: str(int(row[0]) + 1), cell.formula, count=1)
        chosen[where] = chance.choice(
            [
                (cell.value if isinstance(cell.value, float) else 1.0, "overwritten"),
                (chance.uniform(-1e6, 1e6), "overwritten"),
                ("see note", "overwritten"),
                (None, "deleted"),
                (Formula(cell.formula + "*1.01"), "altered"),
                (
                    Formula(next_row if next_row != cell.formula else "1"),
                    "altered",
                ),  # it may have no reference
            ]
        )
    return chosen


@pytest.mark.sweep
def test_each_single_tampering_is_found_at_its_cell(wind, tamperings):
    saved = SavedWorkbook(wind[2])
    blueprint = recorded_blueprint(saved, read_record(saved), None)
    for where, (typed, kind) in tamperings.items():
        cells, at = saved.cells(where.sheet), (where.row, where.column)
        original, cells[at] = cells[at], typed
        assert [(fault.where, fault.kind) for fault in Inspection(saved, blueprint).faults] == [(where, kind)]
        cells[at] = original


@pytest.mark.sweep
def test_all_of_them_are_found_in_a_file_that_libreoffice_resaved(wind, tamperings, soffice, tmp_path):
    # LibreOffice passes an emptied look-up on as a blank but saves it as 0, so its users' results are stale too.
    tamperings = {
        where: (content, kind)
        for where, (content, kind) in tamperings.items()
        if where.sheet != "Rules" or kind == "overwritten"
    }
    typed = {
        str(where): f"={content}" if isinstance(content, Formula) else content
        for where, (content, _) in tamperings.items()
    }
    (saved,) = resave(soffice, [edit(wind[2], tmp_path / "all.xlsx", typed)], tmp_path / "resaved")
    found = {fault.where: fault.kind for fault, _ in audit_workbook(saved).findings}
    assert found == {where: kind for where, (_, kind) in tamperings.items()}


@pytest.mark.sweep
def test_clean_and_resaved_workbooks_raise_no_alarm(wind, soffice, tmp_path):
    with_debt = rumodel.load(
        "solar", {"debt.target_dscr": 1.3, "debt.rate": 0.1, "project.commissioning_year": 2019}
    )
    russian = rumodel.run(with_debt).to_excel(tmp_path / "russian.xlsx", lang="ru")
    for path in (wind[2], *resave(soffice, [wind[2], russian], tmp_path / "resaved")):
        audit = audit_workbook(path)
        assert (audit.findings, audit.edits) == ([], [])
        assert audit.formulas_checked > 10_000


def test_a_fault_names_its_line_year_and_effect_and_an_input_is_no_fault(wind, cli, tmp_path):
    result, layout, path = wind
    price = result.model["capacity_price"]
    typed = {layout.ref(price, 2018): result.lines["capacity_price"][2018] + 100, "in_capacity_mw": 20}
    finished = cli("audit", edit(path, tmp_path / "one.xlsx", typed), "--json", "-o", "findings.xlsx")
    (fault,), (changed,) = finished.json["faults"], finished.json["inputs"]
    assert finished.code == 1
    assert (fault["sheet"], fault["line"], fault["year"]) == ("Capacity price", "capacity_price", 2018)
    # 100 rub a month on 20,000 kW, after 20% tax, three years after the first investment.
    assert fault["capacity_npv_effect"] == pytest.approx(100 * 12 * 20_000 * 0.8 / 1.12444**3)
    assert fault["premium_npv_effect"] == 0
    assert (changed["key"], changed["before"], changed["after"]) == ("project.capacity_mw", 10, 20)
    assert openpyxl.load_workbook("findings.xlsx").active["A5"].value == f"Capacity price!{fault['cell']}"


@pytest.mark.sweep
def test_changes_outside_formulas_are_faults_too(wind, tmp_path):
    result, layout, path = wind
    cumulative = layout.places[result.model["capacity.cumulative_cash_flow"]]
    typed = {
        "in_hours_per_year": 8784,
        f"Cash flow capacity!F{cumulative.row + 1}": 5e6,
        "in_opex_rub_per_kw_month": "none",
    }
    kinds = audit_workbook(edit(path, tmp_path / "odd.xlsx", typed)).faults["kind"]
    assert sorted(kinds) == ["fixed", "input", "stray"]


def rewritten(path, target, change):
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(target, "w") as copy:
        for name in source.namelist():
            copy.writestr(name, change(name, source.read(name).decode()))
    return target


@pytest.mark.sweep
def test_a_renamed_sheet_and_an_inserted_row_are_no_faults(wind, tmp_path):
    """As a spreadsheet does it: row 8 is new on the Market sheet, and every reference follows."""

    def moved(text):
        return re.sub(r"(?<=[A-Z$])\d+", lambda row: str(int(row[0]) + (int(row[0]) >= 8)), text)

    place = [sheet.name for sheet in wind[1].book.sheets].index("Market") + 1

    def change(name, xml):
        if name == f"xl/worksheets/sheet{place}.xml":
            xml = re.sub(r'<row r="(\d+)"', lambda row: f'<row r="{moved("A" + row[1])[1:]}"', xml)
            xml = re.sub(
                r"(?<![\w!$:])\$?[A-Z]{1,2}\$?\d+(:\$?[A-Z]{1,2}\$?\d+)?\b", lambda ref: moved(ref[0]), xml
            )
        xml = re.sub(r"Market![$A-Z\d:]+", lambda ref: moved(ref[0]), xml)
        return xml.replace("Market!", "Prices!").replace('name="Market"', 'name="Prices"')

    path = rewritten(wind[2], tmp_path / "moved.xlsx", change)
    assert audit_workbook(path).findings == []
    row = wind[1].places[inputs.base_rate].row + 2
    edited = edit(path, tmp_path / "edited.xlsx", {f"Prices!L{row}": 0.2})
    assert rumodel.run(rumodel.load(edited)).market["base_rate"][2017] == 0.2


@pytest.mark.sweep
def test_a_name_that_points_elsewhere_is_a_fault(wind, tmp_path):
    capex, opex = (wind[1].ref(line) for line in (inputs.capex, inputs.opex.usual))
    path = rewritten(
        wind[2], tmp_path / "name.xlsx", lambda _, xml: xml.replace(f'kw">{capex}<', f'kw">{opex}<')
    )
    assert list(audit_workbook(path).faults["kind"]) == ["name"]


@pytest.mark.parametrize("content", [b"", b"year,value\n", b"PK\x03\x04 cut short"])
def test_a_file_that_is_no_workbook_gets_a_message(cli, tmp_path, content):
    (tmp_path / "x.xlsx").write_bytes(content)
    finished = cli("audit", "x.xlsx")
    assert finished.code == 2
    assert "x.xlsx" in finished.err


def test_options_that_would_be_ignored_are_refused(wind, cli):
    finished = cli("audit", wind[2], "--set", "project.capacity_mw=5")
    assert finished.code == 2
    assert "need --against" in finished.err


def test_a_conventional_plants_workbook_is_audited_too(cli, soffice, tmp_path):
    cli("init", "--template", "conventional")
    cli("conventional", "conventional.toml", "-o", "plant.xlsx")
    layout = build_conventional(rumodel.conventional("conventional.toml"))
    typed = {layout.ref(conventional.capacity_price, 2016): 600, "in_capex_rub_per_kw": 31_000}
    clean, edited = resave(
        soffice, [tmp_path / "plant.xlsx", edit("plant.xlsx", tmp_path / "e.xlsx", typed)], "out"
    )
    assert cli("audit", clean).code == 0
    found = cli("audit", edited, "--json").json
    assert [(fault["line"], fault["year"]) for fault in found["faults"]] == [("capacity_price", 2016)]
    assert [changed["after"] for changed in found["inputs"]] == [31_000]
    assert "holds a conventional plant" in cli("run", "plant.xlsx").err


@pytest.mark.parametrize("command", ["risk wind --draws 1000", "solve wind --for bid"])
@pytest.mark.sweep
def test_the_projects_sheets_in_other_workbooks_audit_clean(cli, command):
    cli(*command.split(), "-o", "w.xlsx")
    finished = cli("audit", "w.xlsx")
    assert finished.code == 0
    assert "Not checked" not in finished.out
