import openpyxl
import pytest


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ("timing", "as published, not an optimum"),
        ("paradox", "Paradoxes that appear at these inputs: 1, 2, 3, 4."),
        ("lattice", "1,706.21 million yen"),
    ],
)
def test_the_base_case_prints_an_answer_and_writes_a_workbook(cli, tmp_path, model, words):
    finished = cli("options", model)
    assert (finished.code, finished.err) == (0, "")
    assert words in finished.out
    assert openpyxl.load_workbook(tmp_path / "outputs" / f"{model}.xlsx").sheetnames[:3] == [
        "Summary",
        "Charts",
        "Inputs",
    ]


def test_json_is_in_whole_units_and_writes_nothing(cli, tmp_path):
    timing = cli(
        "options", "timing", "--json", "--set", "capacity_mw=200", "--set", "price=5", "--set", "steps=2"
    ).json
    assert timing["schemes"]["premium"]["option_value"] == pytest.approx(12_912_000, abs=1000)
    paradox = cli("options", "paradox", "--json", "--set", "support_drift=-2%").json
    assert paradox["option"]["value"] == pytest.approx(1_072_500, abs=100)
    lattice = cli("options", "lattice", "--json", "--set", "period_years=none").json
    assert lattice["schemes"]["fit"]["option_value"] == pytest.approx(1_801_840_000, abs=10_000)
    assert lattice["schemes"]["fit"]["rate"]["10"] == pytest.approx(0.4215, abs=1e-4)
    assert not list(tmp_path.iterdir())


def test_a_template_from_init_runs_in_russian(cli, tmp_path):
    assert cli("init", "--template", "paradox").code == 0
    finished = cli("options", "paradox", "paradox.toml", "--lang", "ru", "-o", "мой расчёт.xlsx")
    assert "строить 6,38 МВт сейчас" in finished.out
    assert cli("options", "paradox", "--lang", "ru", "--json").json["answer"][0] in finished.out
    assert openpyxl.load_workbook(tmp_path / "мой расчёт.xlsx").sheetnames[0] == "Итоги"


def test_an_edited_workbook_is_replaced_only_by_force(cli, tmp_path):
    cli("options", "paradox", "-o", "mine.xlsx")
    openpyxl.load_workbook(tmp_path / "mine.xlsx").save(tmp_path / "mine.xlsx")
    assert cli("options", "paradox", "-o", "mine.xlsx").code == 2
    assert cli("options", "paradox", "-o", "mine.xlsx", "--force").code == 0


def test_timing_says_what_it_took_from_a_project(cli):
    finished = cli("options", "timing", "--project", "wind", "--set", "steps=2")
    assert "cost_per_mw = 64,909,000 rub/MW" in finished.out
    assert "EUR" not in finished.out


@pytest.mark.parametrize("assignment", ["discount_rate=0.001", "project=wind", "file=x", "price"])
def test_bad_input_is_one_line_and_no_workbook(cli, tmp_path, assignment):
    finished = cli("options", "timing", "--set", assignment)
    assert (finished.code, finished.out, finished.err.count("\n")) == (2, "", 1)
    assert not list(tmp_path.iterdir())
