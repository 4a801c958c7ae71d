"""A consultant's own model of the wind reference project, in plain loops, with room for a mistake."""

import math

START = 2017
CONTRACT, LIFE = range(START, START + 15), range(START, START + 20)
CAPEX, KW, NORM = 64909, 10_000, 0.27


def _months(alpha, beta, first_year, first_month, year):
    return [alpha + beta * (12 * (year - first_year) + month - first_month + 1) for month in range(1, 13)]


def consultant_figures(wrong_line=None, wrong_years=None, factor=1.0):
    """Figures by line and year. The wrong line is multiplied by `factor`, and the mistake is carried on."""
    figures = {}

    def put(line, year, value):
        is_wrong = line == wrong_line and (wrong_years is None or year in wrong_years)
        figures[line, year] = value * factor if is_wrong else value
        return figures[line, year]

    price = {t: put("electricity_price", t, sum(_months(0.5953, 0.0073, 2009, 1, t)) / 12) for t in LIFE}
    index = {2012: 1.0}
    for t in range(2012, LIFE[-1]):
        growth = math.prod(cpi / 100 for cpi in _months(101.0663, -0.0037, 2002, 2, t))
        index[t + 1] = put("price_index", t + 1, index[t] * growth)
    rate = {}
    for t in range(START - 1, CONTRACT.stop):
        base_rate = put("base_rate", t, sum(_months(7.2875, 0.0092, 2005, 3, t)) / 1200)
        rate[t] = put("rate_of_return", t, 1.12 * (1 + base_rate) / 1.085 - 1)

    def charges(prefix, balance):
        found, repayment = {}, 0
        for i, t in enumerate(CONTRACT, 1):
            if i > 1:
                balance += (rate[t - 1] - rate[t - 2]) * (1 + rate[t - 1]) * balance - repayment
            balance = put(prefix + "balance", t, balance)
            repayment = put(
                prefix + "repayment", t, balance * rate[t - 1] / ((1 + rate[t - 1]) ** (16 - i) - 1)
            )
            found[t] = put(prefix + "charge", t, balance * rate[t - 1] / 0.8 + repayment)
        return found

    average, norm, preliminary = charges("average_", CAPEX), {}, {}
    for t in CONTRACT:
        norm[t] = put("opex_norm", t, 118 * index[t])
        profit = put("electricity_profit", t, NORM * 8760 * (price[t] / 1.005 - index[t] / 1000))
        required = put("required_revenue", t, average[t] + 12 * norm[t] + 0.022 * CAPEX * 0.975)
        preliminary[t] = put("preliminary_share", t, 1 - profit / required)

    own, support, share = charges("", put("capital", None, CAPEX * 0.9 * (1 + rate[START - 1]))), {}, None
    for i, t in enumerate(CONTRACT, 1):
        if i % 2:
            share = (preliminary[t] + preliminary.get(t + 1, preliminary[t])) / 2
        share = put("expense_share", t, share)
        component = put("price_component", t, share * (own[t] / 12 + norm[t]))
        tax = put("price_property_tax", t, 0.022 * CAPEX * (1 - (i - 0.5) / 20))
        capacity_price = put("capacity_price", t, 1.005 * (component + share * tax / 12))
        support[t] = put("capacity.support", t, 12 * KW * capacity_price * put("load_coefficient", t, 1))

    flows = {t: put("capacity.cash_flow", t, -part * CAPEX * KW) for t, part in ((2015, 0.05), (2016, 0.95))}
    for i, t in enumerate(LIFE, 1):
        revenue = put(
            "capacity.revenue", t, put("generation", t, KW * NORM * 8760) * price[t] + support.get(t, 0)
        )
        costs = put("opex", t, 12 * 118 * KW * index[t])
        costs += put("property_tax", t, 0.022 * CAPEX * KW * (1 - (i - 0.5) / 20))
        ebit = put("capacity.ebit", t, put("capacity.ebitda", t, revenue - costs) - CAPEX * KW / 20)
        net_income = put("capacity.net_income", t, ebit - put("capacity.profit_tax", t, 0.2 * ebit))
        flows[t] = put("capacity.cash_flow", t, net_income + CAPEX * KW / 20)
    npv = put("capacity.npv", None, sum(flow / 1.12444 ** (t - 2015) for t, flow in flows.items()))
    put("capacity.pi", None, 1 + npv / (CAPEX * KW))
    return figures


def write_statement(path, figures, digits=12):
    """Rows of line, year and value, each value rounded to some significant digits."""

    def typed(value):
        decimals = digits - 1 - math.floor(math.log10(abs(value))) if value else 0
        return f"{value:.{max(decimals, 0)}f}"

    rows = [f"{line},{year or ''},{typed(value)}" for (line, year), value in figures.items()]
    path.write_text("\n".join(["line,year,value", *rows]), encoding="utf-8")
    return path
