import re
from pathlib import Path

import openpyxl
import pytest

import rumodel
from rumodel import InputError
from rumodel.appraisal.register import register
from rumodel.appraisal.register_page import register_page
from rumodel.core.resources import TEMPLATES
from rumodel.model.interpretations import INTERPRETATIONS
from rumodel.model.stages import model
from rumodel.project.rules import RULE_KEYS

OWN_RULES = """
[clauses.capacity_price]
clause = "=test clause A"
verified = true

[clauses.ebitda]
clause = ["test clause B", "тестовый пункт Б"]
act = "Test act"

[clauses.base_return]
clause = "test clause C"

[[rule]]
key = "own_needs_coefficient"
act = "Test edition"
dated = 2016-01-01
value = 1.01
"""


def citations(project=None):
    return {entry.name: entry.citation for entries in register(project).values() for entry in entries}


@pytest.fixture
def own_rules(tmp_path):
    path = tmp_path / "own.toml"
    path.write_text(OWN_RULES, encoding="utf-8")
    return path


def test_the_docs_page_is_current():
    page = Path(__file__).parents[2] / "docs" / "register.md"
    command = "python -m rumodel.appraisal.register_page docs/register.md"
    assert page.read_text(encoding="utf-8") == register_page(), f"rewrite it with: {command}"


def test_every_line_and_rule_is_listed_and_no_clause_is_claimed():
    listed = citations()
    assert set(listed) == {*model().lines, *RULE_KEYS}
    assert all(each.clause.startswith("clause unverified") for each in listed.values() if each.act)
    assert not any(each.clause_verified for each in listed.values())


@pytest.mark.parametrize(
    ("changes", "name", "status"),
    [
        ({}, "discount_rate", "fitted"),
        ({"finance.discount_rate": 0.124}, "discount_rate", "input"),
        ({}, "price_index_base_year", "inferred"),
        ({}, "required_revenue", "inferred"),
        ({}, "base_return", "published"),
        ({"rules.base_return": 0.14}, "base_return", "overridden"),
        ({"project.commissioning_year": 2019}, "capex_limit_rub_per_kw", "missing"),
        ({"finance.profit_tax": None}, "usual_profit_tax", "secondary"),
    ],
)
def test_status(changes, name, status):
    assert citations(rumodel.load("wind", changes))[name].status == status


def test_a_line_with_an_assumed_branch_says_so():
    listed = citations(rumodel.load("wind"))
    assert listed["capacity_price"].statuses == "as published; assumed"
    assert "sixteenth calendar year" in listed["capacity_price"].notes
    assert listed["electricity_price"].statuses == "assumed; input"


def test_no_number_of_the_thesis_passes_for_the_acts():
    numbered = [
        each.reference
        for each in citations().values()
        if re.search(r"(eq\.|Table|section) \d", each.reference)
    ]
    assert len(numbered) > 50
    assert all(reference.startswith("Kozlova's thesis, ") for reference in numbered)


def test_a_persistence_at_its_cap_is_not_fitted():
    project = rumodel.load(TEMPLATES / "bid.toml")
    listed = citations(project)
    assert project.market.paths["base_rate"].persistence == 0.8
    assert (listed["base_rate_persistence"].status, listed["inflation_persistence"].status) == (
        "assumed",
        "fitted",
    )


def test_a_users_clauses_and_edition_are_cited(own_rules):
    cited = citations(rumodel.load("wind", rules=own_rules))
    assert cited["capacity_price"].clause == "=test clause A (verified by the user)"
    assert cited["base_return"].clause == "test clause C (the user's reference, unverified)"
    assert cited["premium.ebitda"].text == cited["capacity.ebitda"].text
    assert re.search("Test act.*тестовый пункт Б", cited["premium.ebitda"].text.ru)
    assert re.search("Test edition.*2016-01-01.*own rules file", cited["own_needs_coefficient"].text)


def test_a_clause_for_no_line_is_refused(tmp_path):
    (tmp_path / "own.toml").write_text('[clauses.capacity_prise]\nclause = "x"')
    with pytest.raises(
        InputError, match=r"own\.toml: clauses: 'capacity_prise' .* Did you mean 'capacity_price'"
    ):
        rumodel.run(rumodel.load("wind", rules=tmp_path / "own.toml"))


def test_the_rules_template_changes_nothing_until_filled_in(tmp_path):
    assert not rumodel.load("wind", rules=TEMPLATES / "rules.toml").rule_overrides
    filled = (TEMPLATES / "rules.toml").read_text(encoding="utf-8")
    filled = re.sub(r"(?m)^# (?=\[|\w+ = )", "", filled).replace("<YYYY-MM-DD>", "2016-01-01")
    filled = re.sub("<(last )?year>", "2017", filled).replace("<rub/kW>", "50000")
    (tmp_path / "filled.toml").write_text(filled, encoding="utf-8")
    result = rumodel.run(rumodel.load("wind", rules=tmp_path / "filled.toml"))
    assert result.to_dict()["values"]["bid"] == 50000


@pytest.mark.sweep(keep=1)
@pytest.mark.parametrize(("lang", "title"), [("en", "Register"), ("ru", "Реестр")])
def test_model_rows_and_the_register_link_to_each_other(tmp_path, own_rules, lang, title):
    changes = {"debt.share": 0.5, "debt.rate": 0.1, "rules.base_return": 0.13}
    result = rumodel.run(rumodel.load("wind", changes, rules=own_rules))
    book = openpyxl.load_workbook(result.to_excel(tmp_path / "w.xlsx", lang=lang))

    def followed(cell):
        sheet, _, address = cell.hyperlink.location.rpartition("!")
        return book[sheet.strip("'")][address]

    rows = {row[0].value: row for row in book[title].iter_rows() if row[0].hyperlink}
    assert set(rows) == set(result.model.lines)
    for row in rows.values():
        label = followed(row[0])
        (back,) = (cell for cell in label.parent[label.row] if cell.hyperlink)
        assert followed(back) is row[0]
        assert row[1].value.startswith(label.value.removesuffix(", in use").removesuffix(" в расчёте"))
    clause = rows["capacity_price"][7]
    assert (clause.data_type, clause.value[:14]) == ("s", "=test clause A")

    texts = "\n".join(str(value) for sheet in book for row in sheet.values for value in row if value)
    told = [*INTERPRETATIONS.values(), *result.warnings]
    assert all((text.ru if lang == "ru" else text) in texts for text in told)
