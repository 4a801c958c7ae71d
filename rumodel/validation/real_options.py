"""The papers' figures beside ours, with what could not be reproduced."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from rumodel.core.language import Text
from rumodel.core.resources import read_data
from rumodel.formula import Evaluation
from rumodel.options.inputs import OptionSchema
from rumodel.options.lattice_model import inputs as lattice_inputs
from rumodel.options.lattice_model.schemes import FIT
from rumodel.options.lattice_model.study import PERIODS, solve
from rumodel.options.paradox_model import paradox
from rumodel.options.paradox_model.claims import PARADOXES
from rumodel.options.paradox_model.report import paradoxes_shown
from rumodel.options.timing_model import inputs as timing_inputs
from rumodel.options.timing_model.model import MODEL
from rumodel.validation.comparison import PublishedFigure, PublishedTable

_TIMING_NOTES = (
    Text(
        "The paper does not state the volatility. We inferred 30% from its trigger and size, so those two rows "
        "are not an independent check.",
        "Волатильность в статье не указана. Значение 30% выведено из её пороговой цены и мощности, поэтому эти две "
        "строки не являются независимой проверкой.",
    ),
    Text(
        "Not reproduced: the base NPV is printed as both 16 and 23 million, and 23 needs a 5% discount rate in "
        "place of the tabled 6%. The premium is printed as both 50.5 and 51; neither matches the tariff exactly.",
        "Не воспроизведено: базовый ЧДД указан и как 16, и как 23 млн, причём 23 получается при ставке 5%, а не "
        "табличных 6%. Надбавка указана и как 50,5, и как 51; ни одна не равноценна тарифу в точности.",
    ),
    Text(
        "Not reproduced: the paper calls its trigger and size optimal. With a free size, that trigger is the "
        "worst one.",
        "Не воспроизведено: в статье эти порог и мощность названы оптимальными. При свободном выборе мощности "
        "такой порог — наихудший.",
    ),
    Text(
        "Regulation's low sensitivity to the discount rate appears only if the allowed return is indexed to it.",
        "Слабая чувствительность регулирования к ставке дисконтирования получается, только если норма доходности "
        "индексируется вместе со ставкой.",
    ),
)
_PARADOX_NOTES = (
    Text(
        "Not reproduced: the paper's German solar case. The model is a reconstruction with inputs of our own, so "
        "it has no published figure to match. `rumodel options paradox` shows the four published claims.",
        "Не воспроизведён расчёт из статьи для солнечных станций Германии. Модель — реконструкция с нашими исходными "
        "данными, сравнивать её числа не с чем. Четыре утверждения статьи показывает `rumodel options paradox`.",
    ),
)
_LATTICE_NOTES = (
    Text(
        "Not reproduced in figures: the investment rates and cost performance. The paper shows them only as charts, "
        "and gives no discount rate, levy inputs, deadline rule or formula for the rate.",
        "Не воспроизведены численно доля инвестирующих и отдача от поддержки. В статье есть только графики, а ставка "
        "дисконтирования, данные для сбора, правило срока и формула доли не приведены.",
    ),
    Text(
        "Not reproduced: the jump in the last year under a 1-year deadline. The patterns need a tariff locked at "
        "certification; the paper prints a floating one.",
        "Не воспроизведён скачок в последнем году при сроке в один год. Закономерности получаются, если тариф "
        "закрепляется при сертификации; в статье он плавающий.",
    ),
)


def comparisons() -> list[PublishedTable]:
    published = read_data("published/options.toml")
    return [
        PublishedTable(
            Text(
                "Timing and size: Kozlova, Fleten and Hagspiel (2019)",
                "Срок и мощность: Kozlova, Fleten, Hagspiel (2019)",
            ),
            [_timing(entry) for entry in published["timing"]],
            _TIMING_NOTES,
        ),
        PublishedTable(
            Text("Paradoxes: Welling (2016)", "Парадоксы: Welling (2016)"), [_claims()], _PARADOX_NOTES
        ),
        PublishedTable(
            Text("Solar lattice: Yamada and Matsuhashi (2017)", "Решётка для СЭС: Yamada, Matsuhashi (2017)"),
            [*_moves(published["lattice"]), *_patterns()],
            _LATTICE_NOTES,
        ),
    ]


def _inputs(schema: OptionSchema, **changes: float) -> dict[str, float]:
    return schema.numbers(schema.read(None, changes))


def _timing(entry: dict[str, Any]) -> PublishedFigure:
    values = Evaluation(_inputs(timing_inputs.SCHEMA, **entry.get("changes", {})))
    computed = values.number(MODEL[entry["line"]]) * entry.get("scale", 1)
    return PublishedFigure(
        Text(*entry["label"]),
        entry["published"],
        computed,
        entry["tolerance"],
        disclosed=entry.get("disclosed", False),
    )


def _claims() -> PublishedFigure:
    label = Text(
        "Published claims that the reconstruction shows", "Утверждений статьи, видных в реконструкции"
    )
    return PublishedFigure(label, len(PARADOXES), len(paradoxes_shown(paradox().values)), 0, 0)


def _moves(published: dict[str, Any]) -> list[PublishedFigure]:
    values = Evaluation(_inputs(lattice_inputs.SCHEMA))
    return [
        PublishedFigure(
            factor.start.label + ": " + line.label, figure, values.number(line), published["tolerance"], 4
        )
        for factor in lattice_inputs.FACTORS
        for line, figure in zip(factor.moves, published["moves"][factor.name], strict=True)
    ]


def _patterns() -> list[PublishedFigure]:
    """What the paper says of its charts, as counts over the four certification periods."""
    inputs = _inputs(lattice_inputs.SCHEMA)
    rates = [solve(inputs, FIT, period, floating=False).rates[1:] for period in (*PERIODS, None)]
    rises = sum(bool(shorter.mean() > longer.mean()) for shorter, longer in pairwise(rates))
    jumps = sum(bool(each[-1] > each[-2]) for each in rates)
    shorter = Text(
        "Steps to a shorter period that raise the mean rate", "Сокращений срока, повышающих среднюю долю"
    )
    last_year = Text("Periods whose rate jumps in the last year", "Сроков со скачком доли в последнем году")
    return [
        PublishedFigure(shorter, len(rates) - 1, rises, 0, 0),
        PublishedFigure(last_year, len(rates), jumps, 0, 0, disclosed=True),
    ]
