"""Invented projects: the cases in tests/cases, and random ones."""

import calendar
from pathlib import Path

from hypothesis import strategies as st

import rumodel

CASES = Path(__file__).parents[1] / "cases"
FARM, NEW_BID, PLANT_TODAY = CASES / "farm.toml", CASES / "new-bid.toml", CASES / "plant-today.toml"
OLD_SOLAR = CASES / "defaults" / "old-solar.toml"


def run(source, changes=None, **options):
    return rumodel.run(rumodel.load(source, changes, **options))


def warned(result, code, *places):
    """The warnings with this code that are about all of these keys, scenarios or rows."""
    return [
        warning
        for warning in result.warnings
        if warning.code == code and set(places) <= {warning.key, *warning.place}
    ]


def said(result, *words):
    """The warnings that hold all of these words."""
    return [warning for warning in result.warnings if all(word in warning for word in words)]


def rates(low, high):
    return st.integers(round(low * 1000), round(high * 1000)).map(lambda thousandths: thousandths / 1000)


@st.composite
def loans(draw, first_year, capex):
    tenor = draw(st.integers(3, 13))
    priced = {"margin": rates(0, 0.05)}, {"rate": rates(0, 0.2)}, {"rate": st.just({2010: 0.08, 2024: 0.15})}
    sizes = [
        {"target_dscr": draw(rates(1.1, 2))},
        {"share": draw(rates(0.1, 0.9)), "repayment_rub": {first_year + 1: draw(rates(0, 0.8)) * capex}},
        {
            "amount_rub": draw(rates(0.1, 0.9)) * capex,
            "balance_rub": {first_year + 1: draw(rates(0, 0.7)) * capex},
        },
    ]
    return (
        draw(st.sampled_from(sizes))
        | draw(st.one_of(*map(st.fixed_dictionaries, priced)))
        | {"tenor_years": tenor, "fee": draw(rates(0, 0.03)), "reserve_months": draw(st.integers(0, 12))}
        | {"cover_after_tax": draw(st.booleans()), "payments_per_year": draw(st.sampled_from([1, 2, 4, 12]))}
    )


@st.composite
def plants(draw, dated=None):
    """A project under either edition of the rules."""
    is_later = draw(st.integers(0, 3)) == 0
    year = draw(st.integers(2023, 2030) if is_later else st.integers(2017, 2024))
    month, delay, life = draw(st.integers(1, 12)), draw(st.integers(0, 24)), draw(st.integers(16, 25))
    size, cost = draw(st.integers(1, 24)), draw(st.integers(30_000, 200_000))
    shares = [None, {year - 1: 1}, {year - 2: 0.3, year - 1: 0.6, year: 0.1}]
    output = rates(0.05, 0.5)
    document = {
        "format": 3,
        "project": {
            "technology": draw(st.sampled_from(["wind", "solar", "hydro"])),
            "capacity_mw": size,
            "auction_year": draw(st.integers(2021, 2023) if is_later else st.integers(2013, 2017)),
            "commissioning_year": year,
            "commissioning_month": month,
            "delay_months": delay,
            "life_years": life,
            "capex_rub_per_kw": cost,
            "capex_schedule": draw(st.sampled_from(shares)),
            "bid_follows_capex": draw(st.booleans()),
            "capacity_factor": draw(st.fixed_dictionaries({year: output, year + 4: output}) | st.none()),
            "degradation": draw(rates(0, 0.01)),
            "output_sd": 0.08,
            "exceedance": draw(st.sampled_from([0.5, 0.9])),
            "opex_rub_per_kw_month": {year: draw(st.integers(50, 300)), year + 9: 250},
            "opex_price_year": draw(st.integers(2012, 2030)),
            "other_costs_rub": {year + 11: draw(rates(0, 0.2)) * size * cost * 1000},
        },
        "finance": {
            "discount_rate": draw(rates(0.02, 0.25)),
            "carry_losses_forward": draw(st.booleans()),
            "tax_depreciation_years": draw(st.integers(5, life)),
            "depreciation_premium": draw(st.sampled_from([0, 0.1, 0.3])),
            "working_capital_days": draw(st.none() | st.integers(0, 60)),
            "run_at_a_loss": draw(st.booleans()),
            "compare_premium": draw(st.booleans()),
        },
        "market": {
            "long_run_inflation": draw(rates(0.02, 0.08)),
            "real_price_growth": draw(rates(-0.02, 0.02)),
            "price_follows_inflation": draw(st.booleans()),
        },
        "rules": {"limits_of_2013": draw(st.booleans())},
        "debt": draw(st.none() | loans(year + (month > 1), size * cost * 1000)),
    }
    if is_later:
        document["contract"] = {
            "price_rub_per_mwh": draw(st.integers(1500, 9000)),
            "planned_capacity_factor": draw(rates(0.1, 0.5)),
        }
    if draw(st.booleans()) if dated is None else dated:
        at = year + draw(st.integers(-1, 12))
        in_month = draw(st.integers(1, 12)) if at > year + 2 else 12
        day = f"{at}-{in_month:02}-{calendar.monthrange(at, in_month)[1]}"
        document["valuation"] = {"date": day, "mid_year": draw(st.booleans()), "indicative": True}
    return document


def shocks(first_year):
    relative, in_points = rates(-0.4, 0.2), rates(-0.02, 0.04)
    sizes = dict.fromkeys(("output", "electricity_price", "opex", "capacity_payment"), relative)
    sizes |= dict.fromkeys(("inflation", "base_rate", "loan_rate"), in_points)
    forms = {
        name: size | st.fixed_dictionaries({first_year: size, first_year + 2: size})
        for name, size in sizes.items()
    }
    return st.fixed_dictionaries({}, optional=forms)


@st.composite
def standing_loans(draw, year, capex):
    """A loan as it stands at the end of `year`."""
    priced = draw(st.sampled_from([{"rate": 0.12}, {"margin": 0.02}, {"margin": 0.03, "index": "key_rate"}]))
    size = draw(st.sampled_from([{}, {}, {"share": 0.6}]))
    return (
        priced
        | size
        | {
            "balance_rub": {year: draw(rates(0.05, 0.6)) * capex},
            "last_year": year + draw(st.integers(1, 4)),
            "payments_per_year": draw(st.sampled_from([1, 2, 4, 12])),
            "reserve_months": draw(st.integers(0, 12)),
            "covenant": draw(rates(1, 2)),
            "sizing_dscr": draw(st.none() | rates(1.1, 2)),
        }
    )


@st.composite
def running_plants(draw):
    """A project that starts from accounts, with any of stated prices, a standing loan, shocks and a spread."""
    document = draw(plants(dated=False))
    plant = document["project"]
    year = plant["commissioning_year"] + draw(st.integers(3, 10))
    capex = plant["capacity_mw"] * plant["capex_rub_per_kw"] * 1000
    amounts = ["fixed_assets_rub", "tax_assets_rub", "working_capital_rub", "cash_rub"]
    amounts += ["tax_losses_rub"] * document["finance"]["carry_losses_forward"]
    amount = rates(0, 0.8).map(lambda share: share * capex)
    price = st.integers(500, 4000)
    document["finance"]["cost_of_equity"] = draw(st.none() | rates(0.1, 0.3))
    return document | {
        "accounts": {"year": year} | draw(st.fixed_dictionaries({}, optional=dict.fromkeys(amounts, amount))),
        "actuals": draw(
            st.none()
            | st.fixed_dictionaries({"capacity_price": st.fixed_dictionaries({year: price, year + 1: price})})
        ),
        "debt": draw(st.none() | standing_loans(year, capex)),
        "shocks": draw(st.none() | shocks(year + 1)),
        "valuation": {
            "date": draw(st.sampled_from([f"{year}-12-31", f"{year + 1}-03-31"])),
            "mid_year": draw(st.booleans()),
            "indicative": True,
            "spread": draw(st.none() | rates(0, 0.08)),
        },
    }


@st.composite
def dated_schedules(draw, year, owed):
    """Payments from some quarter after the end of `year`, which add up to about what is owed then."""
    first, weights = draw(st.integers(0, 3)), draw(st.lists(st.integers(0, 5), min_size=4, max_size=12))
    weights, whole = [*weights, 1], owed * draw(rates(0.98, 1.02))
    return {
        f"{year + 1 + quarter // 4}-{quarter % 4 * 3 + 2:02}-25": whole * weight / sum(weights)
        for quarter, weight in enumerate(weights, first)
    }


@st.composite
def deals(draw, even=False):
    """A running plant with a bank's tests, a shareholder loan and a price. An `even` loan has no dates."""
    document = draw(running_plants())
    plant, year = document["project"], document["accounts"]["year"]
    capex = plant["capacity_mw"] * plant["capex_rub_per_kw"] * 1000
    amount, month = rates(0.01, 0.4).map(lambda share: share * capex), draw(st.sampled_from([0, 3, 6, 9]))
    debt = draw(standing_loans(year, capex))
    if even and month:
        debt["payments_per_year"] = draw(st.sampled_from([4, 12]))
    debt["tests_per_year"] = draw(st.sampled_from([1, 2, 4]))
    debt["test_months"] = max(draw(st.sampled_from([3, 6, 12])), 12 // debt["payments_per_year"])
    debt["max_leverage"] = draw(st.none() | rates(1, 6))
    owed = debt["balance_rub"][year]
    if not even and draw(st.booleans()):
        debt |= {"repayment_rub": draw(dated_schedules(year, owed)), "last_year": None}
    date = f"{year + 1}-{month:02}-{calendar.monthrange(year + 1, month)[1]}" if month else f"{year}-12-31"
    valuation = document["valuation"] | {"date": date, "price_rub": draw(st.none() | amount)}
    if month:
        balances = dict.fromkeys(("cash_rub", "working_capital_rub", "shareholder_loan_rub"), amount)
        valuation |= draw(st.fixed_dictionaries({}, optional=balances))
        if "repayment_rub" in debt:
            later = sum(paid for day, paid in debt["repayment_rub"].items() if day > date)
            valuation["debt_rub"] = draw(st.none() | rates(0.97, 1.03).map(lambda share: share * later))
        elif not even:
            valuation["debt_rub"] = draw(st.none() | rates(0.1, 1).map(lambda share: share * owed))
    weights = draw(st.none() | st.lists(st.integers(1, 9), min_size=4, max_size=4))
    plant["seasons"] = weights and [weight / sum(weights) for weight in weights]
    document["accounts"] |= {
        "shareholder_loan_rub": draw(st.none() | amount),
        "revenue_rub": draw(st.none() | amount),
    }
    document["finance"]["shareholder_rate"] = draw(rates(0, 0.2))
    return document | {"debt": debt, "valuation": valuation}


def any_plants():
    return plants() | running_plants() | deals()
