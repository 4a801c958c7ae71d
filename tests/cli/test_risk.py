import subprocess
import sys

import openpyxl
import pandas as pd
import pytest

from rumodel.studies.risk import draws, simulation

QUICK = ("--draws", 2000)


def test_json_has_both_methods_under_the_same_keys_and_writes_nothing(cli, tmp_path):
    done = cli("risk", "wind", "--case", 4, "--seed", 3, "--json", *QUICK)
    assert (done.code, done.err, list(tmp_path.iterdir())) == (0, "", [])
    found = done.json
    assert [found[key] for key in ("setup", "case", "fuzzy_case", "draws", "seed")] == [
        "published",
        4,
        3,
        2000,
        3,
    ]
    for method in ("monte_carlo", "fuzzy"):
        assert found[method].keys() == {"capacity", "premium"}
        assert found[method]["premium"].keys() >= {"mean", "sd", "option_value", "success_ratio"}
    assert found["fuzzy"]["premium"]["success_ratio"] == pytest.approx(0.6922, abs=5e-5)


def test_the_report_and_both_files_twice_over(cli, tmp_path):
    for _ in range(2):
        done = cli("risk", "wind", "--csv", "draws.csv", "--fix", "capex", "--vary", "base_rate", *QUICK)
        assert (done.code, done.err) == (0, "")
    for part in (
        "Published set-up",
        "Mean NPV is",
        "Decision: Invest",
        "wind-risk.xlsx",
    ):
        assert part in done.out
    assert len(done.out.splitlines()) < 25
    sheet = openpyxl.load_workbook(tmp_path / "outputs" / "wind-risk.xlsx", read_only=True)["Risk"]
    assert all(part in str(list(sheet.values)) for part in ("uniform, 8.5% to 20%", "Fuzzy pay-off"))
    assert "capex_multiplier" not in pd.read_csv(tmp_path / "draws.csv")
    assert (
        openpyxl.load_workbook(tmp_path / "outputs" / "wind-risk.xlsx", read_only=True).active.title == "Risk"
    )


def test_the_template_runs_in_russian(cli, tmp_path):
    assert cli("init", "--template", "risk").code == 0
    done = cli("risk", "risk.toml", "--lang", "ru", *QUICK)
    assert "Решение: Инвестировать" in done.out
    sheet = openpyxl.load_workbook(tmp_path / "outputs" / "risk-risk.xlsx", read_only=True).active
    assert "логнормальное, среднее 1, СКО 0,15" in str(list(sheet.values))


@pytest.mark.sweep
def test_a_risk_workbook_is_a_project_that_keeps_its_inputs_and_options(cli):
    cli("init", "--template", "risk")
    first = cli("risk", "risk.toml", "--json", "-o", "risk.xlsx", "--seed", 5, "--fix", "opex", *QUICK).json
    again = cli("risk", "risk.xlsx", "--json").json
    assert again["setup"] == "own"
    assert list(again["monte_carlo"]) == ["capacity"]
    assert again["monte_carlo"]["capacity"]["mean"] == pytest.approx(first["monte_carlo"]["capacity"]["mean"])
    assert cli("audit", "risk.xlsx").code == 0


def test_the_published_levels_are_not_carried_into_a_workbook(cli):
    cli(
        "risk",
        "wind",
        "--set",
        "risk.electricity_price.high=4",
        "--vary",
        "price_index",
        "-o",
        "risk.xlsx",
        *QUICK,
    )
    found = cli("risk", "risk.xlsx", "--json").json
    assert (found["setup"], found["base_npv"]["capacity"]) == ("own", pytest.approx(64.37e6, abs=5e3))
    assert found["factors"]["electricity_price"]["distribution"] == {
        "kind": "uniform",
        "low": 0.5,
        "high": 1.5,
    }


def test_a_reference_projects_workbook_keeps_its_own_market(cli):
    cli("run", "wind", "-o", "wind.xlsx")
    found = cli("risk", "wind.xlsx", "--json", *QUICK).json
    assert (found["setup"], found["base_npv"]["capacity"]) == ("own", pytest.approx(34_545.7e3, abs=50))


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("--draws", 5_000_001), "at most 5,000,000"),
        (("--set", "risk.capex={low=2, high=1}"), "impossible range"),
        (("--set", "risk.correlations.capex={opex=0.9, inflation=0.9}"), "not positive semi-definite"),
        (("-o", "mine.xlsx"), "--force"),
        (("--csv", "mine.xlsx"), "must end in .csv"),
    ],
)
def test_a_refusal_comes_before_any_draw(cli, tmp_path, monkeypatch, arguments, said):
    (tmp_path / "mine.xlsx").write_text("mine")
    monkeypatch.setattr(simulation, "batches", lambda *_: pytest.fail("it started to draw"))
    done = cli("risk", "wind", *arguments)
    assert (done.code, done.out) == (2, "")
    assert said in done.err


def test_ctrl_c_while_saving_leaves_the_earlier_file_whole(cli, tmp_path, monkeypatch):
    cli("risk", "wind", "--json", "--csv", "draws.csv", *QUICK)
    before, tables = (tmp_path / "draws.csv").read_bytes(), draws.draw_tables

    def interrupted(simulated):
        yield next(tables(simulated))
        raise KeyboardInterrupt

    monkeypatch.setattr(draws, "draw_tables", interrupted)
    done = cli("risk", "solar", "--csv", "draws.csv", *QUICK)
    assert done.code == 130
    assert "Traceback" not in done.err
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("draws.csv", before)]


def test_progress_shows_on_a_terminal_and_stays_out_of_stdout():
    pty = pytest.importorskip("pty")
    reader, terminal = pty.openpty()
    command = [sys.executable, "-m", "rumodel", "risk", "wind", "--json", "--draws", "100"]
    with open(reader, "rb", buffering=0) as shown, open(terminal, "wb") as stderr:  # noqa: PTH123
        done = subprocess.run(
            command, stdout=subprocess.PIPE, stderr=stderr, env={"TERM": "xterm"}, check=True
        )
        stderr.write(b"\n")
        stderr.flush()
        assert b"Simulating" in shown.read(10_000)
    assert done.stdout.startswith(b"{")


@pytest.mark.parametrize("typed", ["2e3", "2 000"])
def test_draws_are_read_as_people_type_numbers(cli, typed):
    assert cli("risk", "wind", "--draws", typed, "--json").json["draws"] == 2000
