"""An invented deal, and its check values from a separate calculation. Sums are in million rubles."""

import pytest

import rumodel
from tests.support.plants import CASES

DEAL = CASES / "deal" / "deal.toml"
AT_SEPTEMBER = {
    "valuation.date": "2026-09-30",
    "valuation.debt_rub": 4.58e9,
    "valuation.cash_rub": 960e6,
    "valuation.working_capital_rub": 195e6,
    "valuation.shareholder_loan_rub": 1.2e9,
}
LINES = {
    name: dict(zip((2026, 2027, 2028, 2031, 2032, 2033, 2037), figures, strict=True))
    for name, figures in {
        "ebitda": (2330.44, 2335.71, 2218.17, 1760.47, 1770.61, 1702.96, 496.81),
        "working_capital": (247.09, 248.72, 239.23, 201.68, 204.14, 199.62, 97.37),
        "cash_flow": (1968.98, 1878.40, 1801.36, 1454.27, 1453.73, 1409.99, 469.03),
        "interest": (819.09, 651.00, 475.54, 131.88, 22.50, 0, 0),
        "cfads": (2218.75, 2060.12, 1920.24, 1487.23, 1459.36, 1409.99, 469.03),
        "equity_cash_flow": (874.16, 806.85, 739.97, 710.05, 1208.11, 1409.99, 469.03),
        "shareholder_balance": (505.84, 0, 0, 0, 0, 0, 0),
    }.items()
}
NAMES = ("value", "equity_value", "equity_dcf", "buyer_irr", "min_dscr", "llcr", "debt_capacity")
# The changes and the scenario; the figures of NAMES; the weakest test, the breaches and the number of tests.
CHECK_VALUES = {
    "as it stands": (
        {},
        None,
        (9113.03, 3593.03, 3031.67, 0.25320, 1.2594, 1.5381, 5696.84),
        ("2031Q3", 2, 25),
    ),
    "calm year": (
        {},
        "calm_year",
        (8780.19, 3260.19, 2722.29, 0.23113, 1.2368, 1.4724, 5453.46),
        ("2028Q3", 5, 25),
    ),
    "higher rates": (
        {},
        "higher_rates",
        (9054.16, 3534.16, 2986.47, 0.28448, 1.3708, 1.5811, 5855.84),
        ("2027Q3", 0, 25),
    ),
    "inflation": (
        {},
        "inflation",
        (9165.72, 3645.72, 3066.32, 0.25501, 1.2524, 1.5397, 5702.71),
        ("2031Q3", 3, 25),
    ),
    "one test a year": (
        {"debt.tests_per_year": 1, "debt.test_months": 12},
        None,
        (9113.03, 3593.03, 3031.67, 0.25320, 1.4139, 1.5381, 5696.84),
        ("2031Q4", 0, 7),
    ),
    "in September": (
        AT_SEPTEMBER,
        None,
        (8637.39, 3817.39, 3246.84, 0.27179, 1.2594, 1.5265, 5178.90),
        ("2031Q3", 2, 23),
    ),
    "after a prepayment": (
        AT_SEPTEMBER | {"valuation.debt_rub": 4.45e9},
        None,
        (8637.39, 3947.39, 3362.03, 0.28150, 1.2953, 1.5683, 5169.48),
        ("2031Q3", 2, 23),
    ),
}


def schedule():
    return rumodel.load(DEAL).settings.debt.repayment_rub


def assert_as_printed(found, expected):
    """Each figure to half of its last printed digit."""
    for name, figure in expected.items():
        scale, digit = (1, 1e-5) if name.endswith("irr") else (1e6, 0.01) if figure > 100 else (1, 1e-4)
        assert found[name] / scale == pytest.approx(figure, abs=digit / 2), name
