"""The thesis's capacity prices and indicators beside this model's."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from rumodel.appraisal.result import Result, run
from rumodel.core.language import Text
from rumodel.core.resources import read_data
from rumodel.market import outlook
from rumodel.model import operations
from rumodel.model.interpretations import INTERPRETATIONS
from rumodel.model.scheme import SCHEMES
from rumodel.project.project import TECHNOLOGY_LABELS, reference_project
from rumodel.validation.comparison import PublishedFigure, PublishedTable

_THOUSAND_RUB = Text("thousand rub", "тыс. руб.")


def comparisons() -> list[PublishedTable]:
    published = read_data("published/capacity.toml")
    results = [run(reference_project(technology)) for technology in TECHNOLOGY_LABELS]
    rate, sensitivity = published["printed_discount_rate"], published["sensitivity"]
    at_printed_rate = [run(result.project.changed({"finance.discount_rate": rate})) for result in results]
    return [
        PublishedTable(
            Text("Kozlova (2015), Table 10: the price in 2017", "Козлова (2015), табл. 10: цена в 2017 году"),
            [each for figure in published["table_10"] for each in _compare(figure, results)],
            [INTERPRETATIONS[7]],
        ),
        PublishedTable(
            Text(
                "Table 11: indicators, at the fitted discount rate of {:.3%}",
                "Табл. 11: показатели при подобранной ставке дисконтирования {:.3%}",
            ).format(results[0].project.settings.finance.discount_rate),
            [each for figure in published["table_11"] for each in _compare(figure, results)],
            [INTERPRETATIONS[1]],
        ),
        PublishedTable(
            Text(
                "Table 11: NPV at the printed rate of {:.1%}", "Табл. 11: ЧДД при напечатанной ставке {:.1%}"
            ).format(rate),
            [replace(each, disclosed=True) for each in _compare(published["table_11"][0], at_printed_rate)],
        ),
        PublishedTable(
            Text("Sensitivity of the wind project", "Чувствительность проекта ВЭС"),
            [*_sensitivity(sensitivity, results[0]), *_inflation_from_a_later_year(sensitivity, results[0])],
            [INTERPRETATIONS[8]],
        ),
    ]


def _compare(figure: Mapping[str, Any], results: list[Result]) -> Iterator[PublishedFigure]:
    scale = figure.get("scale", 1)
    for result, published in zip(results, figure["published"], strict=True):
        plant, line = result.project.settings.project, result.model[figure["line"]]
        scheme = next((scheme for scheme in SCHEMES if line in scheme.lines.values()), None)
        label = TECHNOLOGY_LABELS[plant.technology] + ": " + line.label
        label += (
            ", " + (_THOUSAND_RUB if scale < 1 else line.unit.label) + (f" [{scheme.name}]" if scheme else "")
        )
        tolerance = (
            figure.get("absolute", 0)
            + figure.get("relative", 0) * published
            + figure.get("of_capex", 0) * scale * result.values.number(operations.total_capex)
        )
        computed = scale * result.values.number(line, plant.commissioning_year)
        yield PublishedFigure(label, published, computed, tolerance, figure.get("decimals", 2))


def _sensitivity(published: Mapping[str, Any], wind: Result) -> Iterator[PublishedFigure]:
    missed = run(wind.project.changed({"project.localization_met": False}))
    yield PublishedFigure(
        Text("NPV if local content is missed, million rub", "ЧДД без локализации, млн руб."),
        published["npv_without_local_content"],
        missed.indicators["capacity"]["npv"] / 1e6,
        published["rounding"],
    )
    npv, raised = wind.spider[1.0], wind.spider[1.5]
    yield PublishedFigure(
        Text(
            "Capacity factor × 1.5: NPV change, million rub [premium]",
            "КИУМ × 1,5: изменение ЧДД, млн руб. [premium]",
        ),
        published["premium_npv_change_at_half_more_output"],
        (raised - npv)["premium"]["capacity_factor"] / 1e6,
        published["rounding"],
    )
    for scheme, percent in published["npv_percent_change_at_half_more_inflation"].items():
        label = Text("Inflation × 1.5: NPV change, % [{}]", "Инфляция × 1,5: изменение ЧДД, % [{}]").format(
            scheme
        )
        yield PublishedFigure(
            label, percent, 100 * ((raised / npv)[scheme]["inflation"] - 1), 0.5, disclosed=True
        )


def _inflation_from_a_later_year(published: Mapping[str, Any], wind: Result) -> Iterator[PublishedFigure]:
    """The likely cause of that difference. The year was chosen to fit, so closeness confirms nothing else."""
    first, values = published["likely_first_year_of_inflation_multiplier"], wind.values
    multiplier = np.where(np.array(values.years) >= first, 1.5, 1)
    raised = values.changed({outlook.inflation.name: values[outlook.inflation] * multiplier})
    label = Text(
        "Inflation × 1.5 from {}: NPV change, % [{}]", "Инфляция × 1,5 с {} года: изменение ЧДД, % [{}]"
    )
    for scheme in SCHEMES:
        percent = published["npv_percent_change_at_half_more_inflation"][scheme.name]
        computed = 100 * (raised.number(scheme["npv"]) / values.number(scheme["npv"]) - 1)
        yield PublishedFigure(
            label.format(first, scheme.name), percent, computed, 0.5, disclosed=True, if_close="explained"
        )
