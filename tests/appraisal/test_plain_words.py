"""Warnings as the pack gives them, and the report on one screen."""

import pytest

from rumodel.appraisal.plain_words import in_plain_words
from rumodel.cli.terminal import Terminal
from rumodel.core.language import Text
from rumodel.core.messages import Message
from rumodel.core.resources import TEMPLATES
from tests.support.plants import CASES, run


def test_the_pack_gives_a_key_by_its_label_and_leaves_the_remedy_out():
    finding, remedy = Text("it is short", "он мал"), Text("Try --set.", "Попробуйте --set.")
    plain = in_plain_words(Message("short", finding, remedy, place=("my_file.csv", "project.life_years")))
    assert (plain, plain.ru) == (
        "my_file.csv: Life of the plant: it is short.",
        "my_file.csv: Срок службы: он мал.",
    )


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
