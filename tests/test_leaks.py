"""A workbook that is sent out holds nothing that its sender cannot see, and nothing that rumodel did not read."""

import json
import re
import shutil
import zipfile
from contextlib import chdir
from xml.etree import ElementTree

import pandas as pd
import pytest

import rumodel
from rumodel.core.resources import TEMPLATES
from rumodel.sheets.record import SHEET, read_record
from rumodel.sheets.saved import SavedWorkbook
from tests.support.packages import FARM, Package

FOLDER, COLUMN, TEXT, NUMBER = "Xfolder", "Xheading", "Xvendor", 987654.125
MARKS = (FOLDER, COLUMN, TEXT, "987654", "987,654")


def everything_in(path):
    """All parts of the file, and its record decoded, in lower case."""
    with zipfile.ZipFile(path) as archive:
        parts = [archive.comment, *map(archive.read, archive.namelist())]
    content = read_record(SavedWorkbook(path)).content
    return (b"".join(parts).decode() + json.dumps(content, ensure_ascii=False)).lower()


def found_in(path, marks):
    """A mark that is a number counts only where it starts one, as any digits occur inside some figure."""
    text = everything_in(path)
    return [
        text[max(0, at.start() - 120) : at.end() + 40]
        for mark in marks
        if (at := re.search(r"(?<![\d.])" * mark[0].isdigit() + re.escape(mark.lower()), text))
    ]


def marked(heading, by_period):
    frame = pd.DataFrame({"date": list(by_period), heading: list(by_period.values())})
    return frame.assign(**{f"{COLUMN} name": TEXT, f"{COLUMN} debt": NUMBER})


def prices(level=1500):
    months = pd.period_range("2019-01", "2026-12", freq="M").astype(str)
    return marked("Price, rub/MWh", {month: level + 3 * number for number, month in enumerate(months)})


def output(level=19_000):
    months = pd.period_range("2023-01", "2024-12", freq="M").astype(str)
    return marked("Output, MWh", {month: level + 70 * number for number, month in enumerate(months)})


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Every input lies in the marked folder, and is named by its full path."""
    folder = tmp_path_factory.mktemp(FOLDER)
    shutil.copytree(TEMPLATES, folder, dirs_exist_ok=True)
    shutil.copytree(TEMPLATES, folder / "more")
    shutil.copy(FARM, folder)
    prices(1400).to_csv(folder / "low.csv", index=False)
    output().to_csv(folder / "meter.csv", index=False)
    (folder / "rules.toml").write_text("")
    return folder


def farm(folder):
    scenarios = {
        "frame": {
            "market.electricity_price": {"file": prices(1300)},
            "project.generation": {"file": output(18_000)},
        },
        "file": {"market.electricity_price": str(folder / "low.csv")},
    }
    changes = {"scenarios": scenarios, "grid": None}
    return rumodel.load(
        folder / "farm.toml",
        changes,
        prices=prices(),
        generation=folder / "meter.csv",
        rules=folder / "rules.toml",
    )


def base(folder):
    return rumodel.load(folder / "wind.toml", prices=prices())


def workbook(folder):
    return rumodel.run(farm(folder)).to_excel(folder / "farm.xlsx")


KINDS = {
    "project": lambda folder: rumodel.run(farm(folder)),
    "read back": lambda folder: rumodel.run(workbook(folder)),
    "risk": lambda folder: rumodel.risk(farm(folder), draws=500),
    "solve": lambda folder: rumodel.solve(base(folder), "capex"),
    "comparison": lambda folder: rumodel.compare(folder / "farm.toml", farm(folder)),
    "comparison of workbooks": lambda folder: rumodel.audit(folder / "farm.toml", workbook(folder)),
    "portfolio of files": lambda folder: rumodel.portfolio([folder / "farm.toml", workbook(folder)]),
    "portfolio": lambda folder: rumodel.portfolio(folder / "portfolio.csv", base=base(folder)),
    "portfolio of namesakes": lambda folder: rumodel.portfolio(
        [folder / "wind.toml", folder / "more" / "wind.toml"]
    ),
    "auction": lambda folder: rumodel.auction(folder / "auction.csv", base=folder / "wind.toml"),
    "conventional": lambda folder: rumodel.conventional(
        folder / "conventional.toml",
        {
            "market.price_index": None,
            "norms.price_index_base_year": 2010,
            "market.inflation": {"file": marked("Inflation, %", dict.fromkeys(range(2005, 2040), 6.5))},
        },
    ),
    "statement": lambda folder: rumodel.audit(folder / "wind.toml", folder / "faulty-statement.csv"),
    "findings": lambda folder: rumodel.audit(refused(workbook(folder))),
    "timing": lambda folder: rumodel.options.timing(project=base(folder)),
    "paradox": lambda folder: rumodel.options.paradox(folder / "paradox.toml"),
    "lattice": lambda folder: rumodel.options.lattice(folder / "lattice.toml"),
}


def refused(path):
    package = Package(path)
    return package.cell(package.named("in_valuation_date"), "<v>46371</v>").save(path.with_stem("refused"))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.sweep(keep=1)
def test_no_folder_and_no_unread_column_is_in_any_part(folder, tmp_path, kind):
    assert found_in(KINDS[kind](folder).to_excel(tmp_path / "sent.xlsx"), MARKS) == []


def test_the_search_would_find_a_mark_that_is_only_in_the_encoded_record(folder, tmp_path):
    package = Package(rumodel.conventional(folder / "conventional.toml").to_excel(tmp_path / "a.xlsx"))
    package.rewrite_record(lambda content: content.update(more=[NUMBER, str(folder)]))
    assert len(found_in(package.save(tmp_path / "b.xlsx"), MARKS)) == 2


@pytest.mark.sweep
def test_scenarios_with_series_of_their_own_need_neither_file_nor_frame_again(folder, tmp_path):
    result = rumodel.run(farm(folder))
    path = result.to_excel(tmp_path / "alone.xlsx")
    pd.testing.assert_frame_equal(rumodel.run(path).scenarios, result.scenarios)
    assert rumodel.audit(path).findings == []


@pytest.mark.sweep
def test_files_of_one_name_stay_apart_and_a_file_that_is_given_again_is_read_again(tmp_path):
    for name, level in (("a", 1500), ("b", 1000), (".", 2000)):
        (tmp_path / name).mkdir(exist_ok=True)
        prices(level).to_csv(tmp_path / name / "prices.csv", index=False)
    with chdir(tmp_path):
        low = {"scenarios": {"low": {"market.electricity_price": {"file": "b/prices.csv"}}}}
        result = rumodel.run(rumodel.load("wind", low, prices="a/prices.csv"))
        path = result.to_excel("wind.xlsx")
        pd.testing.assert_frame_equal(rumodel.run(path).scenarios, result.scenarios)
        again = rumodel.run(rumodel.load(path, prices="prices.csv"))
    assert again.market["electricity_price"][2020] == pytest.approx(
        result.market["electricity_price"][2020] + 0.5
    )


def test_the_record_is_visible_and_lists_the_inputs_as_first_written(tmp_path):
    saved = SavedWorkbook(
        rumodel.run(rumodel.load(FARM, {"project.capacity_mw": 91.5})).to_excel(tmp_path / "a.xlsx")
    )
    with zipfile.ZipFile(saved.path) as archive:
        sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).findall(".//{*}sheet")
    assert [sheet.get("state") for sheet in sheets] == [None] * len(saved.sheet_names)
    listed = dict(saved.rows(SHEET, 2))
    assert listed["project.capacity_mw"] == "91.5"
    assert any(str(key).startswith("scenarios.downside.") for key in listed)


@pytest.mark.sweep
def test_a_rerun_tells_of_the_old_values_only_in_the_terminal(cli, tmp_path):
    old = {
        "project.capex_rub_per_kw": 98_765.25,
        "market.base_rate": {2026: 0.14, 2027: 0.1234575, 2028: 0.1},
    }
    meter = output().assign(**{"Output, MWh": [21_345.75] * 12 + [19_000] * 12})
    price = marked("Price, rub/MWh", {year: 1987.125 if year == 2025 else 1800 for year in range(2020, 2027)})
    project = rumodel.load(FARM, old | {"project.name": "Xsecret"}, generation=meter, prices=price)
    package = Package(rumodel.run(project).to_excel("first.xlsx"))
    columns = {package.saved.value(where): where.column for where in package.saved.named("row_year")}
    package.text(package.named("in_name"), "Plant A").cell(
        package.named("in_capex_rub_per_kw"), "<v>90000</v>"
    )
    for name, year, typed in (
        ("row_given_base_rate", 2027, "<v>0.12</v>"),
        ("row_given_electricity_price", 2025, "<v>1.8</v>"),
        ("row_metered_output", 2023, "<v>240000000</v>"),
    ):
        package.cell(package.named(name)._replace(column=columns[year]), typed)
    package.save(tmp_path / "edited.xlsx")
    marks = ("Xsecret", "98765.25", "98,765", "0.1234575", "1.987125", "21345750", "256149000")
    assert len(found_in(tmp_path / "first.xlsx", marks)) >= len(marks) - 1

    assert "98,765.25 → 90,000" in " ".join(cli("run", "edited.xlsx", "-o", "sent.xlsx").out.split())
    cli("risk", "edited.xlsx", "--draws", "500", "-o", "risk.xlsx")
    assert found_in(tmp_path / "sent.xlsx", marks) == found_in(tmp_path / "risk.xlsx", marks) == []
    assert rumodel.audit("sent.xlsx").findings == []


def test_a_figure_of_the_accounts_that_was_typed_over_is_not_recorded():
    deal = rumodel.load(FARM.parents[1] / "deal" / "deal.toml")
    edited = deal.changed({"accounts.fixed_assets_rub": 5e9})
    before, after = (json.dumps(each.documents.to_record(each.settings)) for each in (deal, edited))
    old = f"{deal.settings.accounts.fixed_assets_rub:.0f}"
    assert (old in before, old in after) == (True, False)


@pytest.mark.parametrize("odd", ["\ufffe\uffff", ' <r>A & B</r> _x0041_ "'], ids=["unprintable", "markup"])
@pytest.mark.sweep(keep=1)
def test_no_name_damages_a_workbook(tmp_path, odd):
    changes = {
        "project.name": f"Farm{odd}",
        "scenarios": {f"low{odd}": {"multipliers.opex": 1.2}},
        "grid": None,
    }
    path = rumodel.run(rumodel.load(FARM, changes)).to_excel(tmp_path / "odd.xlsx")
    with zipfile.ZipFile(path) as archive:
        assert all(ElementTree.fromstring(archive.read(name)) is not None for name in archive.namelist())
    assert rumodel.audit(path).findings == []
