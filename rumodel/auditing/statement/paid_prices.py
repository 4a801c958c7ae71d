"""The capacity prices that a statement shows were paid, as the project file's `[actuals]` takes them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from statistics import mean
from typing import NamedTuple

from rumodel.appraisal.result import Result
from rumodel.auditing.statement.comparing import ByPeriod
from rumodel.auditing.statement.expected import (
    LOAD,
    PAYMENT,
    PRICE,
    VAT_RATES,
    VOLUME,
    payment_per_price,
    vat_in,
)
from rumodel.auditing.statement.finding import Finding
from rumodel.auditing.statement.reasons import load_steps
from rumodel.auditing.statement.scaling import Stated
from rumodel.core.language import Text, number
from rumodel.model import inputs

_NEAR = 3  # a price that is further from the model's than this factor is in another unit
_EXACT = 1e-4
_LIKE_OTHER_YEARS = 0.03
_STEADY = 0.05  # between the years' ratios to the model
_USUAL_RATIOS = (0.8, 1.25)
_UNEVEN = Text(
    "{}: the periods differ, so the most usual one is taken.",
    "{}: периоды различаются, поэтому взято самое частое значение.",
)
_FAR = Text(
    "{}: this is {:.2f} times the model's price. Check that the statement covers the whole plant and all its buyers.",
    "{}: это {:.2f} от цены модели. Проверьте, что файл охватывает весь объект и всех покупателей.",
)


class PaidPrice(NamedTuple):
    year: int
    price: float  # rub/kW a month, without VAT and before the load coefficient
    ratio: float  # to the model's
    notes: list[str]


class _Shown(NamedTuple):
    """A year's usual price, or its usual payment per kW and month, with the load coefficient that it should hold."""

    figure: Stated
    per_kw: float
    load: float
    is_uneven: bool


def paid_prices(all_figures: Sequence[Stated], result: Result) -> list[PaidPrice]:
    figures = ByPeriod(all_figures)
    years = sorted({each.year for line in (PRICE, PAYMENT) for each in figures.of(line) if each.year})
    shown = {year: found for year in years if (found := _shown(figures, year, result))}
    ratios = {
        year: each.per_kw / each.load / result.values.number(PRICE, year) for year, each in shown.items()
    }
    prices = []
    for year, each in shown.items():
        others = [ratio for other, ratio in ratios.items() if other != year and shown[other].load == 1]
        factor, note = _factor_in(each, ratios[year], max(others, default=None), result)
        price, model = each.per_kw / each.load / factor, result.values.number(PRICE, year)
        is_far = not _USUAL_RATIOS[0] <= price / model <= _USUAL_RATIOS[1]
        uneven = _UNEVEN.format(year) if each.is_uneven else ""
        notes = [note, uneven, _FAR.format(year, price / model) if is_far else ""]
        notes.append(_short_volume(figures, year, result) if each.figure.line is PRICE else "")
        if 1 / _NEAR < price / model < _NEAR:
            prices.append(PaidPrice(year, round(price, 5), price / model, list(filter(None, notes))))
    return prices


def _short_volume(figures: ByPeriod, year: int, result: Result) -> str:
    """A stated price is paid on the whole capacity, so a plant that supplies less would be overvalued."""
    volumes = [each.value for each in figures.in_year(VOLUME, year) if each.value > 0]
    shortfall = mean(volumes) / result.values.number(inputs.capacity_mw) - 1 if volumes else 0
    if shortfall > -_EXACT:
        return ""
    return Text(
        "{}: the volume that was paid for is {:.2%} below the installed capacity, and these prices do not carry "
        'that. If it will last, add capacity_payment = "{}%" under [shocks].',
        "{}: оплаченный объём на {:.2%} ниже установленной мощности, и эти цены этого не отражают. Если так будет и "
        'дальше, добавьте capacity_payment = "{}%" в раздел [shocks].',
    ).format(year, -shortfall, f"{100 * shortfall:.2f}")


def _shown(figures: ByPeriod, year: int, result: Result) -> _Shown | None:
    own = [each for each in figures.in_year(PRICE, year) if each.value > 0]
    own = own or [each for each in figures.in_year(PAYMENT, year) if each.value > 0 and each.model]
    own = [each for each in own if each.period and not each.period.crosses_years]
    own = [each for each in own if not figures.within(each)]
    if not own or not result.values.number(PRICE, year):
        return None

    def support(figure: Stated) -> tuple[int, bool, float]:
        """The months that agree with it. Among equals, the model's, or else the middle value."""
        months = sum(each.period.length for each in own if each.period and each.equals(figure))
        return months, figure.is_exact, -sum(abs(each.value - figure.value) for each in own)

    usual = max(reversed(own), key=support)
    is_uneven = not all(map(usual.equals, own))
    assert usual.period is not None
    if usual.line is PRICE:
        return _Shown(usual, usual.value, 1, is_uneven)
    stated_load = figures.during(LOAD, usual.period)
    load = stated_load.value if stated_load else result.values.number(LOAD, year)
    per_kw = usual.amounts[0] / payment_per_price(usual.period, result)
    return _Shown(usual, per_kw, load, is_uneven) if load > 0 else None


def _factor_in(shown: _Shown, ratio: float, usual_ratio: float | None, result: Result) -> tuple[float, Text]:
    """What the figure holds besides the price, if taking that out gives the model's price or the other years' level."""
    for factor, note, is_load in _factors(shown, result):
        is_like_others = is_load and usual_ratio and abs(ratio / factor / usual_ratio - 1) < _LIKE_OTHER_YEARS
        if abs(ratio / factor - 1) < _EXACT or is_like_others:
            return factor, note.format(shown.figure.year)
    if shown.load == 1:
        return 1, Text("", "")
    note = Text(
        "{}: the payments are divided by the load coefficient, {}.",
        "{}: платежи разделены на коэффициент загрузки {}.",
    )
    return 1, note.format(shown.figure.year, number(shown.load))


def _factors(shown: _Shown, result: Result) -> Iterator[tuple[float, Text, bool]]:
    year = shown.figure.year
    model_load = result.values.number(LOAD, year)
    for load in {*load_steps(result), model_load} - {0, 1, shown.load}:
        note = Text(
            "{{}}: the figures appear to include a load coefficient of {}, which is taken out.",
            "{{}}: судя по числам, в них учтён коэффициент загрузки {}; он исключён.",
        )
        yield load / shown.load, note.format(number(load)), True
    if shown.load != 1:
        note = Text(
            "{}: the payments appear not to be cut by the load coefficient, as they are in the model.",
            "{}: судя по числам, платежи не уменьшены на коэффициент загрузки, в отличие от модели.",
        )
        yield 1 / shown.load, note, True
    for rate in VAT_RATES.values():
        factor = (1 + rate) / (1 + vat_in(year) * shown.figure.was_gross)
        note = Text("{{}}: VAT at {:.0%} is taken out.", "{{}}: исключён НДС {:.0%}.").format(rate)
        if factor != 1:
            yield factor, note, False


def actuals_line(prices: Mapping[int, float]) -> str:
    """As the project file takes it."""
    listed = ", ".join(f"{year} = {price:.10g}" for year, price in sorted(prices.items()))
    return f"capacity_price = {{ {listed} }}"


def steady_ratio(
    prices: Sequence[PaidPrice], findings: Sequence[Finding], tolerance: float, result: Result
) -> list[Text]:
    """Prices that are all off to one side, by much the same share, most often come of another bid."""
    unexplained = [
        each
        for each in findings
        if each.figure.line in (PRICE, PAYMENT) and each.verdict == "first" and not each.reason
    ]
    ratios = [each.ratio for each in prices]
    if len(unexplained) < 2 or not ratios or inputs.bid.name not in result.model:
        return []
    is_one_sided = min(ratios) > 1 + tolerance or max(ratios) < 1 - tolerance
    if not is_one_sided or max(ratios) / min(ratios) > 1 + _STEADY:
        return []
    project, last = result.project.origin, prices[-1]
    named = f'"{project}"' if " " in project else project
    command = f"rumodel solve {named} --for bid"
    return [
        Text(
            "The prices are steadily about {:.3f} times the model's, which suggests another bid. "
            "For a valuation, state the prices under [actuals] rather than guess the bid. "
            "To check each month, find the bid, and audit again with the --set that is printed: "
            "{} --target capacity_price:{}={}",
            "Цены устойчиво составляют около {:.3f} от модельных: вероятно, другая заявка. "
            "Для оценки лучше внести фактические цены в [actuals], чем угадывать заявку. "
            "Чтобы сверить каждый месяц, подберите заявку и повторите сверку с выведенным --set: "
            "{} --target capacity_price:{}={}",
        ).format(sum(ratios) / len(ratios), command, last.year, f"{last.price:.10g}")
    ]
