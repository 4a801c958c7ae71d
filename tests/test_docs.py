"""The commands and code that the README and docs show do run, and their links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

import rumodel
from rumodel.model.readings import READINGS
from rumodel.project.file import (
    DECLARATIONS,
)
from rumodel.project.keys_page import with_key_tables

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("README*.md"), *ROOT.glob("docs/*.md")])
BLOCK = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# Installing, testing and benchmarking are run by CI and by hand, not from inside the tests.
SET_UP = (
    "python3 -m venv",
    ".venv/bin/pip",
    "source ",
    "python -m benchmarks",
    "pip install",
    "bash .ci/run",
)


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def commands(block):
    """Each rumodel command of a shell block, with the exit code that it should give."""
    for line in filter(None, block.replace("\\\n", " ").splitlines()):
        expected = re.search(r"# exits with (\d)", line)
        for command in line.split(" && "):
            words = shlex.split(command, comments=True)
            if words and not command.startswith(SET_UP) and "pytest" not in words[0]:
                assert Path(words[0]).name == "rumodel", f"this test cannot run: {command}"
                yield words[1:], int(expected[1]) if expected else 0


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, marks=[] if page.name == "README.md" else pytest.mark.sweep)
        for page in PAGES
        if re.search("^```python|^.*rumodel .*\n```", text_of(page), re.MULTILINE)
    ],
    ids=lambda page: page.name,
)
def test_the_examples_run(page, cli):
    variables = {}
    for language, block in BLOCK.findall(text_of(page)):
        if language == "python":
            exec(block, variables)
        for arguments, expected in commands(block) if language == "sh" else ():
            finished = cli(*arguments)
            assert finished.code == expected, f"rumodel {shlex.join(arguments)}: {finished.err}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text_of(page)):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(linked), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


def test_the_readme_lists_every_page():
    assert [
        page.name for page in ROOT.glob("docs/*.md") if f"docs/{page.name}" not in text_of("README.md")
    ] == []


def test_the_tables_of_keys_are_current_and_whole():
    page = text_of("docs/project-file.md")
    assert with_key_tables(page) == page
    described_elsewhere = ("rules.", "multipliers.")
    keys = [key for key in DECLARATIONS if not key.startswith(described_elsewhere)]
    assert [key for key in keys if f"| `{key.partition('.')[2]}` |" not in page] == []


def test_the_method_page_has_the_readings_of_the_workbook():
    page = " ".join(text_of("docs/method.md").split())
    assert [number for number, reading in READINGS.items() if f"{number}. {reading}" not in page] == []


def test_the_table_on_hedging_is_current():
    loan = {"debt.share": 0.7, "debt.margin": 0.02, "finance.feed_in_premium": 4.1614}
    for rate in (0.08, 0.14):
        figures = rumodel.run(rumodel.load("wind", loan | {"market.base_rate": rate})).indicators
        row = "| {:.0%} | {:.2f} | {:.2f} | {:.1%} | {:.1%} |"
        assert row.format(rate, *figures.loc["min_dscr"], *figures.loc["equity_irr"]) in text_of(
            "docs/lenders.md"
        )


def test_the_two_files_of_getting_started_are_read(tmp_path):
    forecast, statement = tmp_path / "forecast.csv", tmp_path / "statement.csv"
    for path, block in zip(
        (forecast, statement),
        re.findall(r"```csv\n(.*?)```", text_of("docs/start.md"), re.DOTALL),
        strict=True,
    ):
        path.write_text(block)
    farm = ROOT / "templates" / "operating.toml"
    market = rumodel.run(rumodel.load(farm, market=forecast)).market
    assert market.loc[2029, ["electricity_price", "inflation", "base_rate"]].tolist() == pytest.approx(
        [2.5, 0.04, 0.09]
    )
    found = rumodel.audit(farm, statement).to_dict()["differences"]
    assert [(row["line"], row["period"]) for row in found] == [
        ("capacity_price", "2025-07"),
        ("capacity.support", "2025-07"),
    ]
