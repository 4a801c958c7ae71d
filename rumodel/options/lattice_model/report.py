"""The lattice model's answer in words, and its tables."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import product

from rumodel.core.language import Text, plural
from rumodel.core.units import RATE
from rumodel.options.lattice_model.inputs import MODE
from rumodel.options.lattice_model.schemes import FIP, FIT, SCHEMES
from rumodel.options.lattice_model.study import Policy, PolicyOutcome, summary
from rumodel.options.result import LiveTable, TableCell, TableFigure, captioned, figure
from rumodel.options.units import PERFORMANCE, YEN, millions

UNDEFINED = Text("undefined", "не определена")
EVERY_POLICY = Text("Every period and mode", "Все сроки и режимы тарифа")
FIGURES = {
    "npv": (Text("NPV in year 0", "ЧДД в году 0"), YEN),
    "option_value": (Text("Value of the first certificate", "Стоимость первого сертификата"), YEN),
    "first_year_rate": (Text("Investment rate in year 1", "Доля инвестирующих в году 1"), RATE),
    "mean_rate": (Text("Mean investment rate", "Средняя доля инвестирующих"), RATE),
    "mean_weighted_rate": (Text("Mean weighted rate", "Средняя взвешенная доля"), RATE),
    "mean_cost_performance": (Text("Mean cost performance", "Средняя отдача от поддержки"), PERFORMANCE),
}


def period_label(period: int | None) -> Text:
    if period is None:
        return Text("no deadline", "без срока")
    return Text(f"{period}-year deadline", "срок " + plural(period, "year|years", "год|года|лет").ru)


def policy_label(policy: Policy) -> Text:
    return Text("{} tariff, {}", "{} тариф, {}").format(
        MODE.words[policy.tariff_mode], period_label(policy.period_years)
    )


def answer(outcomes: Mapping[Policy, PolicyOutcome], policy: Policy) -> list[Text]:
    fit, fip = (summary(outcomes[policy], scheme) for scheme in SCHEMES)
    shortest, unlimited = (summary(outcomes[policy._replace(period_years=each)], FIT) for each in (1, None))
    return [
        Text(
            "A FIT certificate ({}) is worth {}; building at once gives {}.",
            "Сертификат FIT ({}) стоит {}; немедленное строительство даёт {}.",
        ).format(policy_label(policy), millions(fit["option_value"], YEN), millions(fit["npv"], YEN)),
        Text(
            "Under FIT, {:.1%} of a year's nodes invest on average with a 1-year deadline, and {:.1%} with none.",
            "При FIT в среднем за год инвестируют {:.1%} узлов решётки при сроке в год и {:.1%} без срока.",
        ).format(shortest["mean_rate"], unlimited["mean_rate"]),
        _comparison(fit["mean_cost_performance"], fip["mean_cost_performance"]),
    ]


def _comparison(fit: float, fip: float) -> Text:
    if math.isnan(fit) or math.isnan(fip):
        return Text(
            "FIT and FIP cannot be compared over all years: cost performance is undefined where the levy is not "
            "above zero.",
            "Сравнить FIT и FIP за все годы нельзя: отдача не определена там, где сбор с потребителей не больше нуля.",
        )
    return Text(
        "Each yen/kWh of levy buys {:,.1f} points of investment rate under FIP and {:,.1f} under FIT. The gap owes "
        "much to our definition of the burden.",
        "Каждая иена сбора на кВт·ч даёт {:,.1f} п. п. доли инвестирующих при FIP и {:,.1f} при FIT. Разрыв во "
        "многом объясняется нашим определением нагрузки.",
    ).format(fip, fit)


def tables(outcomes: Mapping[Policy, PolicyOutcome], policy: Policy) -> list[LiveTable]:
    chosen = outcomes[policy]
    rows: list[list[TableCell]] = [
        [captioned(*FIGURES["npv"]), *(figure(chosen.values, scheme.npv) for scheme in SCHEMES)]
    ]
    summaries = [summary(chosen, scheme) for scheme in SCHEMES]
    for key, (label, unit) in list(FIGURES.items())[1:]:
        rows.append(
            [captioned(label, unit), *(TableFigure(each[key], unit, missing=UNDEFINED) for each in summaries)]
        )
    title = Text("FIT against FIP: {}", "FIT и FIP: {}").format(policy_label(policy))
    return [LiveTable(title, [Text("Figure", "Показатель"), FIT.title, FIP.title], rows), _study(outcomes)]


def _study(outcomes: Mapping[Policy, PolicyOutcome]) -> LiveTable:
    shown = {
        "option_value": captioned(Text("certificate", "сертификат"), YEN),
        "mean_rate": Text("mean rate", "средняя доля"),
    }
    columns = list(product(SCHEMES, shown))
    headers = [Text("Policy", "Правила"), *(scheme.title + ": " + shown[key] for scheme, key in columns)]
    rows: list[list[TableCell]] = [
        [
            policy_label(policy),
            *(TableFigure(summary(each, scheme)[key], FIGURES[key][1]) for scheme, key in columns),
        ]
        for policy, each in outcomes.items()
    ]
    return LiveTable(EVERY_POLICY, headers, rows)
