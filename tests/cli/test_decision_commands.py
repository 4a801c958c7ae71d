"""solve, auction, portfolio and conventional, from their templates."""

import re
from pathlib import Path

import openpyxl
import pytest

import rumodel

COMMANDS = {
    "solve": (["solve.toml", "--for", "bid"], "solve-solved"),
    "auction": (["auction.csv"], "auction-outcome"),
    "portfolio": (["portfolio.csv"], "portfolio-ranked"),
    "conventional": (["conventional.toml"], "conventional"),
}


@pytest.mark.parametrize("command", COMMANDS)
def test_the_template_gives_json_a_report_and_a_workbook(cli, command):
    arguments, stem = COMMANDS[command]
    cli("init", "--template", command)
    assert "illustrative" in Path(arguments[0]).read_text(encoding="utf-8").lower()
    assert cli(command, *arguments, "--json").json["version"] == rumodel.__version__
    assert not Path("outputs").exists()
    finished = cli(command, *arguments, "--lang", "ru")
    assert (finished.code, finished.err) == (0, "")
    assert "Книга" in finished.out
    titles = openpyxl.load_workbook(f"outputs/{stem}.xlsx", read_only=True).sheetnames
    assert titles[0] == ("Решение" if command == "solve" else "Итоги")


@pytest.mark.parametrize("command", COMMANDS)
def test_a_missing_file_is_one_message(cli, command):
    finished = cli(command, *COMMANDS[command][0])
    assert (finished.code, finished.out) == (2, "")
    assert "no such file" in finished.err


@pytest.mark.parametrize("command", COMMANDS)
def test_results_show_in_a_notebook(cli, command):
    cli("init", "--template", command)
    source = Path(COMMANDS[command][0][0])
    source.write_text(
        re.sub("(Illustrative|Example) (?=[a-z])", "<i>", source.read_text(encoding="utf-8")),
        encoding="utf-8",
    )
    result = getattr(rumodel, command)(*([rumodel.load(source), "bid"] if command == "solve" else [source]))
    assert "<i>" in repr(result)
    assert "&lt;i&gt;" in result._repr_html_()
    assert "<i>" not in result._repr_html_()


@pytest.mark.sweep
def test_the_printed_options_paste_into_run(cli):
    own = ["wind", "--set", "project.capex_rub_per_kw=60000"]
    report = cli(
        "solve", *own, "--for", "price", "--target", "irr=15%", "--scheme", "premium", "-o", "at.xlsx"
    ).out
    (options,) = [line.split() for line in report.splitlines() if line.lstrip().startswith("--set")]
    for arguments in ([*own, *options], ["at.xlsx"]):
        assert cli("run", *arguments, "--json").json["indicators"]["premium"]["irr"] == pytest.approx(
            0.15, abs=1e-10
        )
    assert cli("audit", "at.xlsx").code == 0


def test_no_solution_is_an_answer_not_an_error(cli):
    finished = cli("solve", "wind", "--for", "bid", "--target", "irr=0.3", "--json", "-o", "none.xlsx")
    assert (finished.code, finished.json["status"], finished.json["value"]) == (0, "unreachable", None)


def test_an_auction_without_winners_still_reports(cli):
    Path("bids.csv").write_text("technology,year,capacity,capex\nsolar,2017,10,120000\n")
    finished = cli("auction", "bids.csv")
    assert finished.code == 0
    assert "above the limit of 109,600" in finished.out
    assert "no column for local content" in finished.out


def test_the_base_and_set_reach_every_row(cli):
    Path("rows.csv").write_text("name,capacity_mw\nA,10\nbad,x\n")
    content = cli(
        "portfolio", "rows.csv", "--base", "wind", "--set", "finance.discount_rate=0.124", "--json"
    ).json
    assert content["projects"][0]["indicators"]["capacity"]["npv"] == pytest.approx(36_102_900, abs=50)
    assert [row["row"] for row in content["bad_rows"]] == [3]


@pytest.mark.parametrize("command", ["auction", "portfolio"])
def test_the_table_is_never_overwritten(cli, command):
    workbook = openpyxl.Workbook()
    workbook.active.append(["technology", "commissioning_year", "capacity_mw", "capex_rub_per_kw"])
    workbook.active.append(["wind", 2017, 10, 60_000])
    workbook.save("table.xlsx")
    before = Path("table.xlsx").read_bytes()
    finished = cli(command, "table.xlsx", "-o", "table.xlsx")
    assert (finished.code, Path("table.xlsx").read_bytes()) == (2, before)
    assert "is an input" in finished.err


def test_a_conventional_price_is_explained_down_to_the_norms(cli):
    cli("init", "--template", "conventional")
    asked = ["conventional", "conventional.toml", "--explain", "capacity_price", "--year"]
    first, *rest = cli(*asked, 2016, "--json").json["steps"]
    assert first["value"] == pytest.approx(548.48, abs=0.005)
    assert first["with_numbers"].startswith("1.03 × 0.75 × ")
    assert {"capex_rub_per_kw", "construction_exponent", "repayment_growth"} <= {
        step["line"] for step in rest
    }
    assert "Постановление № 238; диссертация Козловой, ур. 2" in cli(*asked, 2016, "--lang", "ru").out
    assert "outside 2014 to 2024" in cli(*asked, 2030).err
