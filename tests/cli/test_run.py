"""`rumodel run` and `init` as a user meets them."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import openpyxl
import pytest

from rumodel.core.resources import TEMPLATES
from rumodel.sheets.book import Book
from tests.support.spreadsheet import edit

ROOT = Path(__file__).parents[2]


def empty_workbook(path):
    book = Book()
    book.add_sheet("Sheet")
    return book.save(path)


def files_in(folder):
    return sorted(path.name for path in Path(folder).iterdir())


def test_with_no_project_the_three_reference_workbooks_are_written(cli):
    finished = cli("run")
    assert finished.code == 0
    assert files_in("outputs") == ["hydro.xlsx", "solar.xlsx", "wind.xlsx"]
    for expected in (
        "Capacity mechanism",
        "Feed-in premium",
        "34.5",
        "13.48%",
        "975.92",
        "rumodel init -t operating",
        "wind.xlsx",
    ):
        assert expected in finished.out
    assert "Warning" not in finished.out
    assert finished.out.count("trend lines") == 1


def test_json_is_alone_on_stdout_and_writes_nothing(cli):
    content = cli("run", "wind", "--json", "--set", "project.localization_met=false").json
    assert files_in(".") == []
    assert content["indicators"]["capacity"]["npv"] == pytest.approx(-183.9e6, abs=0.05e6)
    assert content["indicators"]["capacity"]["dpp"] is None
    assert content["lines"]["expense_share"]["2017"] == pytest.approx(0.7809, abs=5e-5)
    assert {"capacity.ebitda", "premium.cash_flow", "average_balance"} <= content["lines"].keys()
    assert content["spider"]["premium"]["capex"][5] == content["indicators"]["premium"]["npv"]
    assert len(content["spider"]["capacity"]["base_rate"]) == 11


def test_init_gives_a_project_that_runs_and_keeps_what_was_typed(cli):
    assert cli("init", "мой проект").code == cli("init", "мой проект").code == 0
    assert files_in("мой проект") == ["base-rate.csv", "inflation.csv", "prices.csv", "project.toml"]
    Path("my prices.csv").write_text("year,value\n2016,1.2\n2017,1.25\n2018,1.3\n")
    content = cli("run", "мой проект/project.toml", "--prices", "my prices.csv", "--json").json
    assert content["lines"]["electricity_price"]["2017"] == 1.25

    project = Path("мой проект/project.toml")
    project.write_text("format = 1")
    assert cli("init", "мой проект").code == 2
    assert project.read_text() == "format = 1"


def test_every_commented_key_of_the_template_is_a_real_one(cli):
    cli("init")
    lines = Path("project.toml").read_text().splitlines()
    chosen = [re.sub(r"^# (?=\w+ = |\[\w+\])", "", line) for line in lines if "file =" not in line]
    Path("project.toml").write_text("\n".join(chosen))
    content = cli("run", "project.toml", "--json").json
    assert content["feed_in_premium"] == 4
    assert content["indicators"]["capacity"]["loan"] > 0


def test_running_twice_works_but_an_edited_workbook_is_kept(cli):
    assert cli("run", "wind", "-o", "w.xlsx").code == cli("run", "solar", "-o", "w.xlsx").code == 0
    edited = edit("w.xlsx", Path("w.xlsx"), {"in_capacity_mw": 12}).read_bytes()
    refused = cli("run", "wind", "-o", "w.xlsx")
    assert (refused.code, Path("w.xlsx").read_bytes()) == (2, edited)
    assert "--force" in refused.err
    assert "is an input" in cli("run", "w.xlsx", "-o", "w.xlsx").err
    assert "w-rerun.xlsx" in cli("run", "w.xlsx").out
    assert cli("run", "wind", "-o", "w.xlsx", "--force").code == 0


@pytest.mark.parametrize(
    ("prepare", "target", "message"),
    [
        (lambda: (empty_workbook("w.xlsx"), Path("~$w.xlsx").touch()), "w.xlsx", "is locked"),
        (lambda: (empty_workbook("w.xlsx"), Path(".~lock.w.xlsx#").touch()), "w.xlsx", "is locked"),
        (lambda: empty_workbook("w.xlsx").chmod(0o444), "w.xlsx", "read-only"),
        (lambda: Path("w.xlsx").mkdir(), "w.xlsx", "not a file"),
        (lambda: Path("file").touch(), "file/w.xlsx", "cannot be written"),
        (lambda: None, "w.csv", "must end in .xlsx"),
    ],
)
def test_an_output_that_cannot_be_written(cli, prepare, target, message):
    prepare()
    before = files_in(".")
    finished = cli("run", "wind", "-o", target)
    assert (finished.code, files_in(".")) == (2, before)
    assert message in finished.err
    assert target in finished.err


@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_workbook(cli, monkeypatch, failure):
    old = empty_workbook("w.xlsx").read_bytes()

    def write_half(path, content):
        with path.open("wb") as file:
            file.write(content[:100])
        raise failure

    monkeypatch.setattr(Path, "write_bytes", write_half)
    assert cli("run", "wind", "-o", "w.xlsx").code in (2, 130)
    assert (files_in("."), Path("w.xlsx").read_bytes()) == (["w.xlsx"], old)


def test_bad_input_gets_one_line_in_the_chosen_language(cli):
    finished = cli("run", "wind", "--set", "project.capacity_mw=-1", "--lang", "ru")
    assert (finished.code, finished.out, files_in(".")) == (2, "", [])
    assert finished.err.startswith("Ошибка: wind (с изменениями): project.capacity_mw: должно быть больше 0")
    assert finished.err.count("\n") == 1


@pytest.mark.sweep(keep=2)
@pytest.mark.parametrize("name", ["=1+1", "[bold]x[/bold]", "<r>x</r>", "{=A1}", "http://example.com"])
def test_a_name_stays_text(cli, name):
    assert name in cli("run", "wind", "--set", f'project.name="{name}"', "-o", "w.xlsx").out
    workbook = openpyxl.load_workbook("w.xlsx", read_only=True)
    (cell,) = [cell for row in workbook["Inputs"].rows for cell in row if name in str(cell.value)]
    assert cell.data_type == "s"
    workbook.close()


def test_control_characters_do_not_reach_the_terminal(cli):
    out = cli("run", "a\x1b[2Jb.toml").err
    assert r"a\x1b[2Jb" in out
    assert "\x1b" not in out


def in_subprocess(arguments, folder, **environment):
    variables = os.environ | environment | {"PYTHONPATH": str(ROOT)}
    return subprocess.run(
        [sys.executable, *arguments], cwd=folder, env=variables, capture_output=True, check=True
    )


@pytest.mark.parametrize(
    ("encoding", "word"), [("ascii", r"\u0426\u0435\u043d\u0430"), ("cp866", "Цена на мощность")]
)
def test_output_survives_a_narrow_console(tmp_path, encoding, word):
    command = ["-m", "rumodel", "run", "wind", "--lang", "ru", "-o", "мои книги"]
    out = in_subprocess(command, tmp_path, PYTHONIOENCODING=encoding, LC_ALL="C").stdout.decode(encoding)
    assert word in out
    assert "?" not in out
    assert (tmp_path / "мои книги" / "wind.xlsx").exists()


@pytest.mark.parametrize("arguments", [["--help"], ["--version"], ["run", "--help"]])
def test_help_does_not_import_pandas(tmp_path, arguments):
    imported = in_subprocess(["-X", "importtime", "-m", "rumodel", *arguments], tmp_path).stderr.decode()
    assert "typer" in imported
    assert "pandas" not in imported
    assert "numpy" not in imported


def test_set_default_takes_a_key_out(cli):
    lines = cli("run", "wind", "--json", "--set", "finance.profit_tax=default").json["lines"]
    assert lines["profit_tax_rate"]["2025"] == 0.25


def test_capex_in_the_wrong_unit_is_warned_about(cli):
    content = cli("run", "wind", "--json", "--set", "project.capex_rub_per_kw=64.9").json
    assert any("in thousands" in warning for warning in content["warnings"])


@pytest.mark.parametrize("template", sorted(path.name for path in TEMPLATES.glob("*.toml")))
def test_init_in_russian_changes_every_comment_and_nothing_else(cli, tmp_path, template):
    assert (
        cli("init", "--template", template).code
        == cli("init", "--template", template, "--lang", "ru").code
        == 0
    )
    russian = (tmp_path / template).read_text(encoding="utf-8")
    assert tomllib.loads(russian) == tomllib.loads((TEMPLATES / template).read_text(encoding="utf-8"))
    prose = [line for line in russian.splitlines() if re.search(r"# .*\b(the|a|of|or|and|is)\b", line)]
    assert [line for line in prose if not re.search("[а-я]|<", line)] == []


@pytest.mark.parametrize("template", ["operating", "bid"])
def test_a_template_runs_as_it_is_and_leaves_the_premium_out(cli, template):
    assert f"rumodel run {template}.toml" in cli("init", "--template", template).out
    done = cli("run", f"{template}.toml")
    assert (done.code, "premium" in done.out) == (0, False)


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such permissions")
def test_a_replaced_file_keeps_its_permissions(cli, tmp_path):
    cli("init", "--template", "bid")
    (tmp_path / "bid.toml").chmod(0o640)
    assert cli("init", "--template", "bid", "--lang", "ru").code == 0
    assert (tmp_path / "bid.toml").stat().st_mode & 0o777 == 0o640


def test_a_failure_of_ours_does_not_pass_for_differences(cli, monkeypatch):
    monkeypatch.delenv("RUMODEL_DEBUG")
    monkeypatch.setattr("rumodel.appraisal.result.checked_values", lambda project: 1 / 0)
    done = cli("run", "wind")
    assert (done.code, "rumodel itself failed (ZeroDivisionError" in done.err) == (2, True)
