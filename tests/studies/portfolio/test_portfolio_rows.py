import openpyxl
import pytest

from rumodel import InputError
from rumodel.project.project import reference_project
from rumodel.studies.auction.inputs import read_bids
from rumodel.studies.portfolio.inputs import read_rows
from rumodel.studies.portfolio.inputs.rows import LIMIT_BYTES, LIMIT_PROJECTS

EXPECTED = [("wind", 2017, 12.5, 65_500, 0.65), ("solar", 2016, 100, 98_500, 0.7)]
SAVED = {
    "clean": "technology,commissioning_year,capacity_mw,bid_capex_rub_per_kw,localization\n"
    "wind,2017,12.5,65500,0.65\nsolar,2016,100,98500,0.7\n",
    "russian": "Заявки на отбор\n\nВид объекта;Год ввода;Мощность, МВт;Капзатраты, тыс. руб./кВт;Локализация, %\n"
    "Ветровая;2017;12,5;65,5;65\nСЭС;2016;100;98,5;70\nИтого;;112,5;;\nИсточник: пример\n",
    "english": 'Bid,Type,Year,Capacity (kW),CAPEX (rub/kW),Local content\n1,Wind farm,2017,"12,500","65,500",65\n'
    '2,Solar PV,2016,"100,000","98,500",70\n',
    "units in cells": "Технология\tГод\tМощность\tCAPEX млн руб/МВт\tЛокализация\n"
    "ВЭС\t2017 г.\t12,5 МВт\t65,5\t65 %\nСЭС\t2016 г.\t100 МВт\t98,5\t70 %\n",
    "units below": "technology;year;capacity;bid;localization\n;;MW;rub/kW;%\n"
    "wind;2017;12,5;65 500;65\nsolar;2016;100;98\u00a0500;70\n",
    "official": "Вид генерирующего объекта;Плановый год начала поставки мощности;МВт;"
    "Плановая величина капитальных затрат, руб./кВт;Плановый показатель локализации, %\n"
    "ветровая генерация;2017;12,5;65 500;65\nсолнечная генерация;2016;100;98 500;70\n",
    "dates": "Tech,COD date,MW,Bid price (RUB/kW),Local content (%)\n"
    "Onshore wind,01/12/2017,12.5,65500,65\nSolar PV,2016,100,98500,70\n",
    "dotted": "Project.Technology,project.commissioning_year,PROJECT.CAPACITY_MW,project.capex_rub_per_kw,"
    "localization\r\nwind,2017.0,12.5,6.55e4,65%\r\nsolar,2016.0,100,9.85E+04,70%\r\n",
}


def facts(path):
    bids, _ = read_bids(path, reference_project)
    plants = [bid.project.settings.project for bid in bids]
    return [
        (plant.technology, plant.commissioning_year, bid.capacity_mw, bid.capex, bid.localization)
        for plant, bid in zip(plants, bids, strict=True)
    ]


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "table.csv").write_bytes(text.encode(encoding))
        return tmp_path / "table.csv"

    return save


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
@pytest.mark.parametrize("form", SAVED)
def test_bids_as_people_save_them(saved, form, encoding):
    assert facts(saved(SAVED[form], encoding)) == EXPECTED


def test_bids_in_a_workbook_beside_other_sheets(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Read me first"])
    sheet = workbook.create_sheet("Заявки")
    for row in [
        ["Отбор"],
        [],
        ["Технология", "Год ввода", "Мощность", "Заявка", "Локализация, %"],
        *EXPECTED,
    ]:
        sheet.append(row)
    sheet["E4"].number_format = sheet["E5"].number_format = "0%"
    workbook.save(tmp_path / "bids.xlsx")
    assert facts(tmp_path / "bids.xlsx") == EXPECTED


@pytest.mark.parametrize(
    ("heading", "cell", "key", "value"),
    [
        ("OPEX, rub/kW a year", "1416", "project.opex_rub_per_kw_month", 118),
        ("Цена РСВ, руб./МВт·ч", "1250", "market.electricity_price", 1.25),
        ("debt_share", "0.7", "debt.share", 0.7),
        ("Degradation, %", "0.5", "project.degradation", "0.5%"),
        ("capex multiplier", "1.1", "multipliers.capex", 1.1),
        ("capex_schedule", "[0.1, 0.4, 0.5]", "project.capex_schedule", ["0.1", "0.4", "0.5"]),
        ("capex_schedule", "5% / 95%", "project.capex_schedule", ["5%", "95%"]),
        ("КИУМ", "{ 2017 = 0.3, 2025 = 0.25 }", "project.capacity_factor", {"2017": 0.3, "2025": 0.25}),
        ("Локализация выполнена", "нет", "project.localization_met", "нет"),
    ],
)
def test_other_keys(saved, heading, cell, key, value):
    (row,) = read_rows(saved(f"name;capacity_mw;{heading}\nA;10;{cell}\n")).rows
    assert row.changes[key] == value


@pytest.mark.parametrize(
    ("heading", "message"),
    [
        ("capacity_factr", "Did you mean 'project.capacity_factor'"),
        ("debt.size", "unknown column 'debt.size'"),
        ("CAPEX, USD/kW", "does not fit"),
        ("CAPEX, млн руб.", "does not fit"),
        ("OPEX (2020 prices)", "does not fit"),
        ("Мощность", "more than one column"),
    ],
)
def test_a_column_that_could_be_misread_is_refused(saved, heading, message):
    with pytest.raises(InputError, match=message):
        read_rows(saved(f"name;capacity_mw;{heading}\nA;10;5000\n"))


@pytest.mark.parametrize(
    ("heading", "cell", "message"),
    [
        ("capex", "64.9", "too little"),
        ("capex", "900 USD", "must be a number"),
        ("КИУМ, %", "0.27", "looks like a fraction"),
        ("life_years", "20abc", "must be a number"),
    ],
)
def test_a_cell_that_could_be_misread_spoils_its_row(saved, heading, cell, message):
    first, second = read_rows(saved(f"name;capacity_mw;{heading}\nA;10;{cell}\nB;10;\n")).rows
    assert message in first.problem
    assert second.problem is None


def test_what_is_not_used_is_reported(saved):
    table = read_rows(saved("company,name,region,capacity_mw\nX,A,South,10\nX,A,South,10\nTotal,,,20\n"))
    assert [row.name for row in table.rows] == ["A", "A"]
    assert [warning.partition(": ")[2] for warning in table.warnings] == [
        "row 4 is skipped as a total.",
        "columns not used: 'company', 'region'.",
        "row 3 repeats row 2; both count.",
    ]


def test_size_limits(saved):
    with pytest.raises(InputError, match="the limit is 10,000"):
        read_rows(saved("technology,capacity_mw\n" + "wind,10\n" * (LIMIT_PROJECTS + 1)))
    with pytest.raises(InputError, match="the limit is 10 MB"):
        read_rows(saved("x" * (LIMIT_BYTES + 1)))


def test_a_commissioning_date_gives_its_year(saved):
    table = read_rows(saved("Проект;Дата ввода\nА;01.12.2019\nБ;IV кв. 2020\nВ;\nГ;скоро\n"))
    assert [row.changes.get("project.commissioning_year") for row in table.rows] == [2019, 2020, None, None]
    assert [bool(row.problem) for row in table.rows] == [False, False, False, True]
    assert [note.code for note in table.notes] == ["how_read", "year_of_date"]


def test_a_missing_column_is_sought_among_the_unused(saved):
    with pytest.raises(InputError, match=r"no column for bid_capex_rub_per_kw\. If it is among 'Offer'"):
        facts(saved("technology,year,capacity,Offer\nwind,2017,10,65000\n"))


@pytest.mark.parametrize(
    ("last", "is_total"),
    [
        ("Итого по портфелю,,50", True),
        ("Total wind,wind,50", True),
        (",,50", True),
        ("Portfolio total,,", True),
        ("Total Eren,wind,15", False),
        ("Средняя Волга,wind,15", False),
    ],
)
def test_a_total_is_no_plant(tmp_path, last, is_total):
    path = tmp_path / "plants.csv"
    path.write_text(f"name,technology,capacity_mw\nA,wind,20\nB,wind,30\n{last}\n", encoding="utf-8")
    assert [row.changes["project.capacity_mw"] for row in read_rows(path).rows] == [20, 30, 15][
        : 3 - is_total
    ]


def test_a_row_of_dashes_is_no_plant(tmp_path):
    (path := tmp_path / "plants.csv").write_text("name,technology,capacity_mw\n,,-\nA,wind,20\n")
    assert [row.name for row in read_rows(path).rows] == ["A"]
