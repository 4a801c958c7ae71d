from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rumodel
from rumodel.project.project import reference_project
from rumodel.studies.portfolio import members

REFERENCES = "name,technology\nW,wind\nS,solar\nH,hydro\n"
UNLIKE = [
    {"project.commissioning_year": 2015, "project.life_years": 15, "project.capex_rub_per_kw": 70_000},
    {"project.commissioning_year": 2022, "project.life_years": 30, "finance.discount_rate": 0.09},
    {"project.capacity_factor": 0.2025, "project.localization_met": False},
    {"project.capacity_factor": 0.0},
    {
        "debt.share": 0.7,
        "debt.rate": 0.1,
        "finance.carry_losses_forward": True,
        "finance.loss_offset_cap": 0.5,
    },
    {
        "debt.target_dscr": 1.3,
        "debt.margin": 0.02,
        "debt.tenor_years": 10,
        "project.commissioning_year": 2019,
    },
    {"market.electricity_price": 2.5, "project.degradation": 0.01, "finance.property_tax_share": 0.4},
    {"market.price_index": 1.5, "finance.feed_in_premium": 3.0, "rules.base_return": 0.14},
    {"market.zone": 2, "multipliers.opex": 1.2},
]


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "projects.csv").write_text(text, encoding="utf-8")
        return tmp_path / "projects.csv"

    return write


def test_the_reference_projects_rank_by_their_check_values(table):
    result = rumodel.portfolio(table(REFERENCES), reference_project)
    assert result.ranking["name"].tolist() == ["S", "H", "W"]
    assert (result.ranking["capacity.npv"] / 1000).round(1).tolist() == [104_908.0, 64_367.4, 34_545.7]
    assert result.totals["capacity"]["npv"] == pytest.approx(203_821_100, abs=150)
    assert result.cash_flow["capacity"][2015] == pytest.approx(-0.05 * 10_000 * (64_909 + 108_055 + 146_000))


@pytest.mark.parametrize(
    ("options", "order"),
    [
        ({"rank_by": "irr"}, "SWH"),
        ({"rank_by": "lcoe"}, "WHS"),
        ({"rank_by": "first_year_price"}, "HSW"),
        ({"rank_by": "dpp", "scheme": "premium"}, "SWH"),
    ],
)
def test_other_orders(table, options, order):
    assert (
        "".join(rumodel.portfolio(table(REFERENCES), reference_project, **options).ranking["name"]) == order
    )


@pytest.mark.parametrize(
    "market", [{}, {"market": None, "finance.profit_tax": None}], ids=["lines", "recorded"]
)
def test_each_row_equals_its_own_run(table, monkeypatch, market):
    monkeypatch.setattr(members, "_BATCH", 4)
    base = rumodel.load("wind", market | {"project.average_bid_capex_rub_per_kw": None})
    result = rumodel.portfolio(table(pd.DataFrame(UNLIKE).to_csv(index=False)), base)
    assert not result.bad_rows
    flows = pd.Series(0.0, index=result.ranked.years)
    for member in result.ranked.members:
        changes = UNLIKE[member.row - 2]
        alone = rumodel.run(
            base.changed(changes | ({"market.inflation": None} if "market.price_index" in changes else {}))
        )
        for (name, scheme), value in alone.indicators.drop("lcoe").stack().items():
            assert member.figures[f"{scheme}.{name}"] == pytest.approx(value, rel=1e-9, nan_ok=True), (
                member.row,
                name,
            )
        own = [warning for warning in alone.warnings if not warning.startswith("market.")]
        of_a_row = ("market.", "The market is the thesis's", "These were set for")
        assert [warning for warning in member.warnings if not warning.startswith(of_a_row)] == own
        flows = flows.add(alone.cash_flow["premium"]["cash_flow"], fill_value=0)
    assert result.cash_flow["premium"].tolist() == pytest.approx(flows.tolist(), rel=1e-9)


def test_the_total_npv_and_irr_are_those_of_the_summed_flow(table):
    result = rumodel.portfolio(table("technology,commissioning_year\nwind,2015\nsolar,2020\n"))
    flows, totals = result.cash_flow["capacity"].to_numpy(), result.totals["capacity"]
    ages = np.arange(len(flows))
    assert totals["npv"] == pytest.approx((flows / 1.12444**ages).sum())
    assert totals["npv"] < totals["npv_sum"]
    assert (flows / (1 + totals["irr"]) ** ages).sum() == pytest.approx(0, abs=0.01)


def test_bad_rows_are_reported_by_number_and_lose_no_others(table):
    text = """name,technology,capacity_mw,auction_year,capacity_factor,debt.share
        good,wind,10,,0.27,
        text,wind,ten,,0.27,

        large,hydro,30,,,
        late,wind,10,2021,0.27,
        percent,wind,10,,27,
        split,wind,12,5,,0.27,0.7
        loan,wind,10,,0.27,0.7
        coal,coal,10,,0.27,
        ,,10,,0.27,
        also good,solar,10,,,0
    """
    result = rumodel.portfolio(table(text), reference_project)
    assert (result.ranking["capacity.npv"] / 1000).round(1).tolist() == [104_908.0, 34_545.7]
    expected = {
        3: "must be a number",
        5: "under 25 MW",
        6: "Decree 328",
        7: "did you mean 27%",
        8: "more cells than the header",
        9: "either rate",
        10: "must be one of wind",
        11: "technology is not given",
    }
    assert [row.row for row in result.bad_rows] == list(expected)
    for row in result.bad_rows:
        assert expected[row.row] in row.problem
        assert row.problem.ru != row.problem


def test_market_data_that_fall_short_spoil_only_the_rows_that_need_more(table):
    base = rumodel.load("wind", {"market.inflation": None, "market.price_index": {2016: 1.4}})
    result = rumodel.portfolio(table("name,commissioning_year\nearly,2015\nlate,2018\n"), base)
    assert result.ranking["name"].tolist() == ["late"]
    assert "market.price_index" in result.bad_rows[0].problem


def test_a_series_file_is_read_once_for_all_rows(table, tmp_path, monkeypatch):
    months = pd.period_range("2010-01", "2016-12", freq="M")
    (tmp_path / "yield.csv").write_text(
        "date,yield\n" + "".join(f"{month},8.{month.month}\n" for month in months)
    )
    base = rumodel.load("wind", base_rate=tmp_path / "yield.csv")
    reads, read = [], Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda path: reads.append(path.name) or read(path))
    rows = "".join(f"{2015 + n % 7},{15 + n},{1 + n / 100}\n" for n in range(30))
    result = rumodel.portfolio(table("commissioning_year,life_years,electricity_price\n" + rows), base)
    assert (len(result.ranked.members), reads.count("yield.csv")) == (30, 1)


def test_doubtful_inheritance_is_flagged(table):
    text = "name,technology,capex,capacity_factor\nS,solar,100000,\nW,wind,60000,n/a\n"
    warnings = "\n".join(rumodel.portfolio(table(text), rumodel.load("wind")).warnings)
    assert "Row 2: This plant uses figures that were set for another one: Average bid" in warnings
    assert "Row 3: no figure is given for project.capacity_factor" in warnings


def test_a_rows_terms_set_aside_the_bases_alternatives(table):
    base = rumodel.load("wind", {"debt.share": 0.7, "debt.rate": 0.1})
    text = "name,debt.margin,debt.share,cost_of_equity,cost_of_debt,wacc_debt_share\n"
    result = rumodel.portfolio(table(text + "floating,2%,,,,\nnone,,0,15.7%,9.5%,40.5%\n"), base)
    floating, none = sorted(result.ranked.members, key=lambda member: member.row)
    assert (floating.project.settings.debt.rate, none.project.settings.debt) == (None, None)
    assert none.figures["applied_discount_rate"] == pytest.approx(0.595 * 0.157 + 0.405 * 0.095 * 0.8)


def test_a_table_with_no_sound_row_is_an_error(table):
    with pytest.raises(rumodel.InputError, match=r"row 2: .*no other row"):
        rumodel.portfolio(table("technology,capacity_mw\nwind,-1\nwind,0\n"))
