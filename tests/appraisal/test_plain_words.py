"""Warnings as the pack gives them, and the report on one screen."""

import pytest

from rumodel.appraisal.plain_words import in_plain_words
from rumodel.cli.terminal import Terminal
from rumodel.core.language import Text
from rumodel.core.resources import TEMPLATES
from tests.support.plants import CASES, run


@pytest.mark.parametrize(
    ("warning", "plain"),
    [
        ("It is low. Check project.life_years.", "It is low. Check “Life of the plant”."),
        ("finance.discount_rate: it is high", "Discount rate: it is high."),
        ("It is low. Try `rumodel solve --for bid`. Or ask.", "It is low. Or ask."),
        ("It is fitted; see the thesis.", "It is fitted."),
        ("my_prices.csv lacks 2025, unlike market.xlsx.", "my_prices.csv lacks 2025, unlike market.xlsx."),
        ("calm_year: DSCR is low.", "Calm year: DSCR is low."),
        ("Add [contract]. It is needed.", None),
    ],
)
def test_keys_become_labels_and_commands_are_left_out(warning, plain):
    assert in_plain_words(warning, ["calm_year"]) == plain


def test_a_russian_warning_takes_russian_labels():
    warning = Text("Check project.life_years.", "Проверьте project.life_years.")
    assert in_plain_words(warning).ru == "Проверьте «Срок службы»."


@pytest.mark.parametrize("lang", ["en", "ru"])
@pytest.mark.parametrize(
    "project",
    [TEMPLATES / "operating.toml", TEMPLATES / "bid.toml", CASES / "farm.toml"],
    ids=lambda path: path.stem,
)
def test_the_report_fits_a_screen_with_all_its_warnings(project, lang, capsys):
    result = run(project)
    Terminal(lang).show(result.report())
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) <= 40 - 2  # the command adds an empty line, and the workbook's name
    assert max(map(len, lines)) <= 100
    assert sum(line.startswith(("Warning", "Внимание")) for line in lines) == len(result.warnings)
