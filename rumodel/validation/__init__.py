"""Each published figure beside the computed one."""

from rumodel.validation import capacity_prices, press, real_options, risk_cases
from rumodel.validation.comparison import Validation


def validate() -> Validation:
    sources = (capacity_prices, risk_cases, real_options, press)
    return Validation([table for source in sources for table in source.comparisons()])
