"""The thesis's Tables 13 and 14 beside this model's simulation and fuzzy pay-off."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

import pandas as pd

from rumodel.core.comparison import Comparison, PublishedTable
from rumodel.core.language import Text
from rumodel.core.resources import read_data
from rumodel.model import operations
from rumodel.model.scheme import SCHEMES
from rumodel.project.project import TECHNOLOGY_LABELS, reference_project
from rumodel.studies.risk import RiskResult, risk
from rumodel.studies.risk.statistics import MEASURES

_TABLE_13 = Text(
    "Table 13: Datar-Mathews, {:,} draws; million rub and %",
    "Табл. 13: метод Датара — Мэтьюза, испытаний: {:,}; млн руб. и %",
)
_TABLE_14 = Text(
    "Table 14: fuzzy pay-off; million rub and %", "Табл. 14: метод нечётких выплат; млн руб. и %"
)
_LOWER_MEANS = Text(
    "The simulated means lie {:.1%} to {:.1%} of CAPEX below the published ones. The cause is not known, and "
    "nothing was tuned to close the gap.",
    "Средние по испытаниям ниже опубликованных на {:.1%}–{:.1%} капитальных затрат. Причина неизвестна; "
    "подгонка не проводилась.",
)
_WEIGHTED = Text(
    "The table prints the value-weighted success and option value of the thesis's program, not eq. 20. For wind "
    "in case 1 its 2% stands for a chance of {:.0%}. `rumodel risk` reports both pairs.",
    "В таблице доля успеха и стоимость опциона взвешены по ЧДД, как в программе диссертации, а не по ур. 20. Для "
    "ВЭС в варианте 1 её 2% означают вероятность {:.0%}. `rumodel risk` выводит обе пары.",
)
_FUZZY_NOTES = (
    Text(
        "A success ratio of 0% in case 1 must be a misprint: the option value beside it would then be zero too.",
        "Доля успеха 0% в варианте 1 может быть только опечаткой: иначе и стоимость опциона была бы нулевой.",
    ),
    Text(
        "Eq. 26 to 28 are read with a + β for the printed α + β. In case 3 the realistic capacity factor is the "
        "text's 1.0, which fits this table, not Table 9's 0.975.",
        "В ур. 26–28 вместо напечатанного α + β взято a + β. В варианте 3 реалистичный множитель КИУМ равен 1,0, "
        "как в тексте (это согласуется с таблицей), а не 0,975, как в табл. 9.",
    ),
)


def comparisons() -> list[PublishedTable]:
    published = read_data("published/risk.toml")
    analysed = cache(lambda technology, case: risk(reference_project(technology), case=case))
    simulated: list[Comparison] = []
    gaps = []
    for row in published["table_13"]["rows"]:
        result = analysed(row["technology"], row["case"])
        simulated += _compare(row, published["table_13"]["columns"], result, result.monte_carlo, row["case"])
        means = result.monte_carlo.loc["mean"]
        gaps += [(1e6 * row[scheme][1] - mean) / _capex(result) for scheme, mean in means.items()]
    fuzzy: list[Comparison] = []
    for row in published["table_14"]["rows"]:
        result = analysed(row["technology"], row["case"])
        fuzzy += _compare(
            row, published["table_14"]["columns"], result, result.fuzzy, result.plan.case.fuzzy_number or 0
        )
    wind = analysed("wind", 1)
    notes = [
        _LOWER_MEANS.format(min(gaps), max(gaps)),
        _WEIGHTED.format(wind.monte_carlo["capacity"]["success_ratio"]),
    ]
    return [
        PublishedTable(_TABLE_13.format(wind.plan.draws), simulated, notes),
        PublishedTable(_TABLE_14, fuzzy, _FUZZY_NOTES),
    ]


def _capex(result: RiskResult) -> float:
    return result.base.values.number(operations.total_capex)


def _compare(
    row: Mapping[str, Any],
    columns: list[Mapping[str, Any]],
    result: RiskResult,
    computed: pd.DataFrame,
    case: int,
) -> Iterator[Comparison]:
    for scheme in SCHEMES:
        for column, published in zip(columns, row[scheme.name], strict=True):
            label, unit = MEASURES[column["measure"]]
            if column["measure"] == "success_ratio":
                label = Text("Success ratio", "Доля успеха")
            allowed = {"absolute": 1, "relative": abs(published), "of_capex": _capex(result) / 1e6}
            yield Comparison(
                Text("{}, case {}: {} [{}]", "{}, вариант {}: {} [{}]").format(
                    TECHNOLOGY_LABELS[row["technology"]], case, label, scheme.name
                ),
                published,
                float(computed[scheme.name][column["measure"]]) * (100 if unit.percent else 1e-6),
                sum(column.get(kind, 0) * size for kind, size in allowed.items()),
                disclosed=column.get("misprinted_in_case") == case,
            )
