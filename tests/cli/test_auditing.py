from pathlib import Path

import openpyxl
import pytest

from tests.support.consultant import consultant_figures, write_statement
from tests.support.spreadsheet import read_values, resave


def formulas(path):
    book = openpyxl.load_workbook(path)
    return [
        cell.value for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"
    ]


def test_explain_prints_the_figure_and_its_tree(cli):
    done = cli("explain", "wind", "capacity_price", "--year", 2017, "--depth", 1)
    assert done.code == 0
    for part in (
        "= 975.92 rub/kW a month",
        "Decree 449; Kozlova's thesis, eq. 14",
        "'Capacity price'!",
        "expense_share[2017] = 78.09%",
    ):
        assert part in done.out
    assert "required_revenue" not in done.out


def test_explain_in_russian_keeps_the_names(cli):
    done = cli("explain", "wind", "норма доходности", "--year", 2016, "--lang", "ru")
    assert "rate_of_return[2016] = 12,04%" in done.out
    assert "(1 + 0,12) × (1 + 0,085433)" in done.out  # 7.2875% + 0.0092% x 136.5 months


def test_explain_lists_the_lines_and_suggests_one(cli):
    assert "premium.cash_flow" in cli("explain", "wind").out
    assert "expense_share" in [line["line"] for line in cli("explain", "wind", "--json").json["lines"]]
    done = cli("explain", "wind", "expence_share")
    assert (done.code, "Did you mean 'expense_share'" in done.err) == (2, True)


def test_explain_follows_set_and_lists_the_override(cli):
    found = cli("explain", "wind", "capacity_price", "--set", "rules.base_return=0.14", "--json").json
    assert found["value"] == pytest.approx(1106.50, abs=0.005)
    assert "rules.base_return" in found["warnings"][0]


def test_the_faulty_example_is_traced_to_its_expense_share(cli):
    cli("init", "-t", "faulty-statement")
    found = cli("audit", "wind", "--against", "faulty-statement.csv", "--json").json
    assert [(row["line"], row["verdict"]) for row in found["differences"]] == [
        ("expense_share", "first"),
        ("capacity_price", "follows"),
        ("capacity.support", "follows"),
    ]


def test_the_shipped_statements(cli):
    assert cli("init", "-t", "table10-wind", "-t", "statement").code == 0
    assert cli("audit", "wind", "--against", "table10-wind.csv", "--json").json["compared"] == 6
    assert cli("audit", "wind", "--against", "table10-wind.csv").code == 0
    assert cli("audit", "solar", "--against", "table10-wind.csv").code == 1
    blank = cli("audit", "wind", "--against", "statement.csv")
    assert (blank.code, "holds no figure" in blank.err) == (2, True)

    theirs, filled = consultant_figures(), Path("statement.csv").read_text()
    for line in ("capacity_price", "capacity.support"):
        filled = filled.replace(f"{line},,,", f"{line},2020,{theirs[line, 2020]:.2f},")
    Path("statement.csv").write_text(filled)
    found = cli("audit", "wind", "--against", "statement.csv", "--json").json
    assert (found["ok"], found["compared"]) == (True, 2)
    assert not Path("outputs").exists()


@pytest.mark.parametrize("lang", ["en", "ru"])
def test_findings_in_the_terminal_and_as_a_workbook(cli, lang):
    path = write_statement(Path("=1+1.csv"), consultant_figures("expense_share", [2019], 0.9), 6)
    done = cli(
        "audit", "wind", "--set", 'project.name="=1+1"', "--against", path, "-o", "f.xlsx", "--lang", lang
    )
    assert done.code == 1
    assert ("disagrees" if lang == "en" else "расхождением") + ": expense_share[2019]" in done.out
    assert formulas("f.xlsx") == []
    rows = list(openpyxl.load_workbook("f.xlsx").worksheets[0].values)
    first = next(row for row in rows if row[3] == 2019)
    share = consultant_figures()["expense_share", 2019]
    assert first[0] == "expense_share"
    assert (first[4], first[5], first[7]) == pytest.approx((0.9 * share, share, -0.1), rel=1e-5)


def test_findings_never_replace_the_statement(cli):
    book = openpyxl.Workbook()
    book.active.append(["line", "year", "value"])
    book.active.append(["capacity_price", 2017, 976])
    book.save("s.xlsx")
    done = cli("audit", "wind", "--against", "s.xlsx", "-o", "s.xlsx")
    assert (done.code, "is an input" in done.err) == (2, True)


def test_two_projects_are_bridged(cli):
    done = cli("audit", "wind", "--against", "solar", "--json")
    assert done.code == 1
    assert done.json["steps"][-1]["npv"]["capacity"] == pytest.approx(104_908_000, abs=100)
    cli("init", "-t", "wind")
    same = cli("audit", "wind", "--against", "wind.toml")
    assert (same.code, "same inputs" in same.out) == (0, True)


def test_the_bridge_workbook_adds_up_in_libreoffice(cli, soffice, tmp_path):
    cli("audit", "wind", "--set", 'project.name="=1+1"', "--against", "hydro", "-o", "b.xlsx")
    assert not any("1+1" in formula for formula in formulas("b.xlsx"))
    values = read_values(*resave(soffice, ["b.xlsx"], tmp_path / "resaved"))
    totals = [value for (sheet, _, column), value in values.items() if (sheet, column) == ("Bridge", 18)]
    assert totals[-1] == pytest.approx(64_367_400, abs=100)


def test_without_against_the_workbook_is_audited(cli):
    cli("run", "wind", "-o", "w.xlsx")
    assert cli("audit", "w.xlsx").code == 0
    assert "--against" in cli("audit", "wind").err
