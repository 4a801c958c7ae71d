"""The thesis's Tables 13 and 14 beside this model's simulation and fuzzy pay-off."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

import pandas as pd

from rumodel.core.language import Text
from rumodel.core.resources import read_data
from rumodel.model import operations
from rumodel.model.scheme import SCHEMES
from rumodel.project.project import TECHNOLOGY_LABELS, reference_project
from rumodel.studies.risk import RiskResult, risk
from rumodel.studies.risk.statistics import MEASURES
from rumodel.validation.comparison import PublishedFigure, PublishedTable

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
_INDICES = Text(
    "The thesis's profitability indices of the managed case", "Индексы доходности управляемого варианта"
)
_SLIP_OF_TEN = Text(
    "Each index is 1 + the published mean NPV, in million rubles, over the CAPEX limit in thousand rubles per kW. A "
    "plant of 10 MW costs ten times that many millions, so the indices overstate the gain tenfold: "
    "2.25 should be 1.125.",
    "Каждый индекс равен 1 + опубликованный средний ЧДД в млн руб., делённый на предельные затраты в тыс. руб./кВт. "
    "Станция 10 МВт стоит в десять раз больше миллионов, поэтому выигрыш завышен вдесятеро: "
    "вместо 2,25 должно быть 1,125.",
)
_ROUNDING_OF_AN_INDEX = 0.005


def comparisons() -> list[PublishedTable]:
    published = read_data("published/risk.toml")
    analysed = cache(lambda technology, case: risk(reference_project(technology), case=case))
    simulated: list[PublishedFigure] = []
    gaps = []
    for row in published["table_13"]["rows"]:
        result = analysed(row["technology"], row["case"])
        simulated += _compare(row, published["table_13"]["columns"], result, result.monte_carlo, row["case"])
        means = result.monte_carlo.loc["mean"]
        gaps += [(1e6 * row[scheme][1] - mean) / _capex(result) for scheme, mean in means.items()]
    fuzzy: list[PublishedFigure] = []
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
        PublishedTable(_INDICES, list(_indices(published)), [_SLIP_OF_TEN]),
    ]


def _indices(published: Mapping[str, Any]) -> Iterator[PublishedFigure]:
    """From the thesis's own NPVs, so this shows how the indices arose and does not test the model."""
    label = Text("{}, {}: 1 + {} / {:g}", "{}, {}: 1 + {} / {:g}")
    methods = {
        "table_13": Text("Datar-Mathews", "метод Датара — Мэтьюза"),
        "table_14": Text("fuzzy", "нечёткие выплаты"),
    }
    for table, method in methods.items():
        rows = [row for row in published[table]["rows"] if row["case"] == published["indices"]["case"]]
        for row, index in zip(rows, published["indices"][table], strict=True):
            npv = row["capacity"][1]
            limit = (reference_project(row["technology"]).rule("capex_limit_rub_per_kw") or 0) / 1000
            named = label.format(TECHNOLOGY_LABELS[row["technology"]], method, npv, limit)
            yield PublishedFigure(
                named, index, 1 + npv / limit, _ROUNDING_OF_AN_INDEX, 3, if_close="explained"
            )


def _capex(result: RiskResult) -> float:
    return result.base.values.number(operations.total_capex)


def _compare(
    row: Mapping[str, Any],
    columns: list[Mapping[str, Any]],
    result: RiskResult,
    computed: pd.DataFrame,
    case: int,
) -> Iterator[PublishedFigure]:
    for scheme in SCHEMES:
        for column, published in zip(columns, row[scheme.name], strict=True):
            label, unit = MEASURES[column["measure"]]
            if column["measure"] == "success_ratio":
                label = Text("Success ratio", "Доля успеха")
            sizes = {"absolute": 1, "relative": abs(published), "of_capex": _capex(result) / 1e6}
            bounds = (column, column.get("at_most", column))
            yield PublishedFigure(
                Text("{}, case {}: {} [{}]", "{}, вариант {}: {} [{}]").format(
                    TECHNOLOGY_LABELS[row["technology"]], case, label, scheme.name
                ),
                published,
                float(computed[scheme.name][column["measure"]]) * (100 if unit.percent else 1e-6),
                min(sum(bound.get(kind, 0) * size for kind, size in sizes.items()) for bound in bounds),
                disclosed=column.get("misprinted_in_case") == case,
            )
