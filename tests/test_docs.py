"""The commands and code that the README and docs show do run, and their links lead somewhere."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pandas as pd
import pytest

import rumodel
from rumodel.model.interpretations import INTERPRETATIONS
from rumodel.project.file import DECLARATIONS
from rumodel.project.keys_page import with_key_tables

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("README*.md"), *ROOT.glob("docs/*.md")])
# A comment before a block may say "file: NAME" to save it, "not run", or "The last command exits with 1."
BLOCK = re.compile(r"^(?:<!-- ([^\n]*) -->\n)?```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# Installing, testing and benchmarking are run by CI and by hand, not from inside the tests.
SET_UP = ("python3 -m venv", "source ", "python -m benchmarks", "pip install", "bash .ci/run")
FARM = ROOT / "templates" / "operating.toml"
# Invented stand-ins for the reader's own downloads.
OWN_FILES = {
    "prices.csv": "Year;Price, rub/MWh\n2023;1590\n2024;1770\n2025;1950\n2026;2150\n",
    "ofz.csv": "Year;10-year OFZ yield, %\n2023;11.3\n2024;14.6\n2025;14.9\n2026;15.6\n",
}


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def save_files(page, folder):
    for comment, _, block in BLOCK.findall(text_of(page)):
        if comment.startswith("file: "):
            (folder / comment.removeprefix("file: ")).write_text(block, encoding="utf-8")


def commands(block):
    """The arguments of each rumodel command in a shell block."""
    lines = [line for line in block.replace("\\\n", " ").splitlines() if line and not line.startswith(SET_UP)]
    found = [shlex.split(line) for line in lines]
    assert all(words[0] == "rumodel" for words in found), f"this test cannot run: {block}"
    return [words[1:] for words in found]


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
    for name, text in OWN_FILES.items() if page.name.startswith("README") else ():
        Path(name).write_text(text, encoding="utf-8")
    save_files(page, Path())
    variables = {}
    for comment, language, block in BLOCK.findall(text_of(page)):
        if language == "python":
            exec(block, variables)
        elif language == "sh" and comment != "not run":
            typed = commands(block)
            for arguments in typed:
                finished, differs = cli(*arguments), arguments is typed[-1] and "exits with 1" in comment
                assert finished.code == differs, (
                    f"rumodel {shlex.join(arguments)}: {finished.out}{finished.err}"
                )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_shell_example_has_a_comment(page):
    """cmd.exe would pass it to the program."""
    blocks = [
        block for _, language, block in BLOCK.findall(text_of(page)) if language in ("sh", "powershell")
    ]
    assert [block for block in blocks if re.search(r"(^|\s)#", block)] == []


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
    assert [number for number, reading in INTERPRETATIONS.items() if f"{number}. {reading}" not in page] == []


def test_the_table_on_hedging_is_current():
    loan = {"debt.share": 0.7, "debt.margin": 0.02, "finance.feed_in_premium": 4.1614}
    for rate in (0.08, 0.14):
        figures = rumodel.run(rumodel.load("wind", loan | {"market.base_rate": rate})).indicators
        row = "| {:.0%} | {:.2f} | {:.2f} | {:.1%} | {:.1%} |"
        assert row.format(rate, *figures.loc["min_dscr"], *figures.loc["equity_irr"]) in text_of(
            "docs/lenders.md"
        )


@pytest.mark.parametrize("page", ["README.md", "README.ru.md"])
def test_the_template_edited_as_the_readme_says_prices_a_purchase(page, cli):
    for name in ("balance.csv", "schedule.csv"):
        shutil.copy(ROOT / "tests" / "cases" / "deal" / name, name)
    job = text_of(page).partition("**1. ")[2]
    deleted, added = re.findall(r"`(\w+)`", job.partition("```")[0]), BLOCK.search(job)[3]
    settings = tomllib.loads(FARM.read_text(encoding="utf-8"))
    for section, keys in tomllib.loads(added).items():
        settings[section] = {key: value for key, value in settings[section].items() if key not in deleted}
        settings[section] |= keys
    solution = rumodel.solve(settings, "purchase_price", "irr=20%")
    assert solution.result.indicators["capacity"]["buyer_irr"] == pytest.approx(0.2)
    # Lines 1410 and 1510 at 30 September, less lines 1240 and 1250.
    assert solution.result.to_dict()["values"]["capacity.net_debt"] == pytest.approx(
        (5160 + 620 - 700 - 260) * 1e6
    )


def test_the_files_of_getting_started_are_read_as_it_says(tmp_path):
    save_files("docs/start.md", tmp_path)
    lines = rumodel.run(
        rumodel.load(FARM, market=tmp_path / "forecast.csv", generation=tmp_path / "output.csv")
    ).lines
    assert lines.loc[
        2028, ["electricity_price", "inflation", "base_rate", "key_rate"]
    ].tolist() == pytest.approx([2.5, 0.04, 0.095, 0.08])
    assert lines["metered_output"][2026] == pytest.approx(168.4e6)


def test_the_payments_of_getting_started_are_the_templates_but_for_july(tmp_path):
    save_files("docs/start.md", tmp_path)
    template = tomllib.loads(FARM.read_text(encoding="utf-8"))
    price = 1000 * template["actuals"]["capacity_price"]["2025"]
    _, prices, payments = pd.read_csv(tmp_path / "payments.csv", sep=";").to_dict("list").values()
    assert prices == pytest.approx([price, 1.03 * price, price])
    assert payments == [each * template["project"]["capacity_mw"] for each in prices]

    bids = {key: float(bid) for key, bid in re.findall(r"--set (\S+)=(\S+)", text_of("docs/start.md"))}
    found = rumodel.audit(rumodel.load(FARM, bids), tmp_path / "payments.csv")
    assert [(row["line"], row["period"]) for row in found.to_dict()["differences"]] == [
        ("capacity_price", "2025-07"),
        ("capacity.support", "2025-07"),
    ]
    assert found.causes["gap_rub"].tolist() == pytest.approx([payments[1] - payments[0]], rel=1e-4)
