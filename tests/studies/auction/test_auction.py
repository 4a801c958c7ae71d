import math

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import rumodel
from rumodel.core.resources import TEMPLATES
from rumodel.project.project import reference_project

HEADER = "name,technology,commissioning_year,capacity_mw,bid_capex_rub_per_kw,localization"


@pytest.fixture
def held(tmp_path):
    def hold(*rows, header=HEADER, **options):
        (tmp_path / "bids.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
        return rumodel.auction(tmp_path / "bids.csv", **{"base": reference_project} | options)

    return hold


@pytest.fixture(scope="module")
def example():
    return rumodel.auction(TEMPLATES / "auction.csv", reference_project)


def test_the_wind_lot_of_the_template_worked_by_hand(example):
    lot = example.lots.loc["wind", 2017]
    winners = 150 * 61_200 + 120 * 62_800 + 160 * 63_500 + 60 * 64_900
    assert (lot["accepted_mw"], lot["valid_mw"], lot["marginal_bid"]) == (490, 580, 64_900)
    assert lot["average_winning_bid"] == pytest.approx(winners / 490)
    assert lot["average_bid"] == pytest.approx((winners + 90 * 64_100) / 580)
    assert example.rejected["codes"].to_dict() == {
        6: ["does_not_fit"],
        8: ["above_capex_limit"],
        9: ["low_localization"],
        13: ["volume_filled"],
    }


def test_winners_are_priced_at_the_average_and_their_payments_add_up(example):
    cost = 0
    for row, winner in example.winners.iterrows():
        changes = {
            "project.capacity_mw": winner["capacity_mw"],
            "project.capex_rub_per_kw": winner["bid"],
            "project.average_bid_capex_rub_per_kw": example.lots["average_bid"][winner["technology"], 2017],
        }
        alone = rumodel.run(rumodel.load(winner["technology"], changes))
        prices = alone.capacity_price["capacity_price"]
        assert winner["npv"] == pytest.approx(alone.indicators["capacity"]["npv"], rel=1e-9)
        assert example.capacity_price[row].to_dict() == pytest.approx(prices.to_dict(), rel=1e-9)
        cost = cost + 12 * 1000 * winner["capacity_mw"] * prices
    assert example.support_cost["total"].to_dict() == pytest.approx(cost.to_dict(), rel=1e-9)


def test_the_reference_bids_get_the_check_values(held):
    result = held("W,wind,2017,10,64909,65%", "S,solar,2017,10,108055,70%", "H,hydro,2017,10,146000,45%")
    assert result.winners["first_year_price"].round(2).tolist() == [975.92, 2052.77, 2202.23]
    assert (result.winners["npv"] / 1000).round(1).tolist() == [34_545.7, 104_908.0, 64_367.4]


def test_the_earlier_row_wins_a_tie_and_lots_do_not_compete(held):
    result = held("Z,wind,2016,150,60000,65%", "A,wind,2016,150,60000,65%", "other,wind,2015,250,65700,55%")
    assert sorted(result.winners["name"]) == ["Z", "other"]
    assert result.support_cost.index.tolist() == list(range(2015, 2031))


def test_fractions_of_a_megawatt_fill_the_target_exactly(held):
    base = rumodel.load("wind", {"rules.target_volume_mw": 0.3})
    assert len(held("A,wind,2017,0.1,60000,65%", "B,wind,2017,0.2,61000,65%", base=base).winners) == 2


def test_every_reason_is_given_and_an_auction_may_have_no_winner(held):
    result = held("all,hydro,2017,25,146001,44%", "silent,wind,2017,10,60000,")
    assert result.rejected["codes"].to_dict() == {
        2: ["above_capex_limit", "low_localization", "too_large"],
        3: ["low_localization"],
    }
    assert result.winners.empty
    assert result.to_dict()["lots"][0]["average_bid"] is None


def test_actual_costs_and_output_change_the_npv_but_not_the_rank(held):
    header = HEADER + ",capex_rub_per_kw,capacity_factor"
    result = held("W,wind,2017,10,64909,65%,70000,0.2", header=header)
    assert result.winners["first_year_price"].round(2).tolist() == [975.92]
    assert result.winners["npv"][2] < 0
    assert result.support_cost["total"][2018] == pytest.approx(0.8 * 120_000 * result.capacity_price[2][2018])


def test_years_without_rules_on_record(held):
    rows = ["A,wind,2020,400,150000,10%", "B,wind,2020,400,160000,10%"]
    unruled = held(*rows)
    assert len(unruled.winners) == 2
    assert (unruled.warnings[0].code, unruled.warnings[0].key) == (
        "rule_not_on_record",
        "rules.target_volume_mw",
    )
    ruled = held(*(row + ",500" for row in rows), header=HEADER + ",target_volume_mw")
    assert ruled.winners["name"].tolist() == ["A"]


def test_bids_older_than_the_base_auction_are_flagged(held):
    result = held("A,wind,2014,10,60000,35%")
    assert result.outcome.priced[0].project.rule("base_return") == 0.14
    assert "2014 is taken as their auction year" in result.warnings[0]


@pytest.mark.parametrize(
    ("header", "rows", "message"),
    [
        (HEADER, ["A,wind,2017,10,cheap,65%"], "row 2: column 'bid_capex_rub_per_kw': must be a number"),
        (HEADER, ["A,wind,2017,10,60000,65%", "B,wind,2017,,60000,65%"], "row 3: capacity_mw is blank"),
        (HEADER, ["A,wind,2017,10,60000,165%"], "row 2: localization: must be"),
        ("name,technology,capacity_mw", ["A,wind,10"], "no column for commissioning_year, bid_capex"),
        (HEADER + ",auction_year", ["A,wind,2024,10,60000,65%,2021"], "Decree 328"),
        (
            HEADER + ",target_volume_mw",
            ["A,wind,2017,1,60000,1,5", "B,wind,2017,1,60000,1,6"],
            "rows 2 and 3",
        ),
    ],
)
def test_a_bid_that_cannot_be_read_stops_the_auction(held, header, rows, message):
    with pytest.raises(rumodel.InputError, match=message):
        held(*rows, header=header)


@settings(max_examples=15, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.tuples(st.integers(1, 300), st.integers(60, 67)), min_size=1, max_size=12))
def test_no_valid_loser_would_have_fitted(held, bids):
    result = held(*(f"B{n},wind,2017,{size},{capex}000,65%" for n, (size, capex) in enumerate(bids)))
    winners, losers = result.winners, result.rejected
    assert len(winners) + len(losers) == len(bids)
    assert math.fsum(winners["capacity_mw"]) <= 500
    assert (winners["bid"] <= 65_500).all()
    for row, loser in losers[losers["bid"] <= 65_500].iterrows():
        ahead = (winners["bid"] < loser["bid"]) | ((winners["bid"] == loser["bid"]) & (winners.index < row))
        assert winners["capacity_mw"][ahead].sum() + loser["capacity_mw"] > 500
