"""A loan's covenant tests in date order, and how their quarters are named."""

from __future__ import annotations

import math
from itertools import groupby

from rumodel.core.language import NOT_AVAILABLE, Text, join
from rumodel.formula import Evaluation
from rumodel.model import constants, inputs
from rumodel.model.debt import by_quarter
from rumodel.model.scheme import Scheme
from rumodel.project.sections.repayments import Quarter, quarter_key, quarter_name


def quarterly(values: Evaluation, scheme: Scheme, item: str) -> dict[Quarter, float]:
    """An item's four lines as one series, without the quarters in which it does not exist."""
    rows = [values[line].tolist() for line in by_quarter(scheme, item)]
    return {
        (year, number): figure
        for year, *figures in zip(values.years, *rows, strict=True)
        for number, figure in enumerate(figures, 1)
        if not math.isnan(figure)
    }


def dscr_tests(values: Evaluation, scheme: Scheme) -> dict[str, float]:
    return {quarter_key(quarter): test for quarter, test in quarterly(values, scheme, "dscr").items()}


def quarters_in_breach(values: Evaluation, scheme: Scheme) -> Text:
    """Tests that fail one after another are named by the first and the last."""
    limit, tests = (
        values.number(inputs.covenant) - constants.VALUES[constants.check_tolerance],
        quarterly(values, scheme, "dscr"),
    )
    runs = ([*run] for fails, run in groupby(tests, lambda quarter: tests[quarter] < limit) if fails)
    return join(", ", (join(" – ", map(quarter_name, sorted({run[0], run[-1]}))) for run in runs))


def quarter_of_lowest(values: Evaluation, scheme: Scheme) -> Text:
    year, number = (values.number(scheme[name]) for name in ("min_dscr_year", "min_dscr_quarter"))
    return NOT_AVAILABLE if math.isnan(year) else quarter_name((int(year), int(number)))
