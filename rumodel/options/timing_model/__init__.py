"""When to build and how large, under four support schemes (Kozlova, Fleten and Hagspiel, 2019)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from rumodel.appraisal.loading import AnyProject, as_project
from rumodel.core.language import Language, Text
from rumodel.core.messages import Message
from rumodel.core.units import Unit
from rumodel.formula import Evaluation
from rumodel.options.inputs import File, Settings
from rumodel.options.result import LiveTable, OptionResult
from rumodel.options.sheets import OptionWorkbook
from rumodel.options.timing_model import binomial, model, published_point, waiting
from rumodel.options.timing_model.from_project import with_project
from rumodel.options.timing_model.inputs import MONEY_KEYS, PRICE, SCHEMA
from rumodel.options.timing_model.report import TimingReport
from rumodel.options.timing_model.schemes import (
    CAPACITY_FACTOR,
    CERTIFICATES,
    FEED_IN_PREMIUM,
    LARGEST_SIZE_MW,
    MATCHING,
    OUTPUT,
    REGULATION,
    SCHEMES,
)
from rumodel.options.timing_model.sheets import timing_book
from rumodel.options.timing_model.waiting import BETA
from rumodel.options.units import in_currency
from rumodel.sheets.book import Book

_COARSE_MOVE = 0.25  # of the log price in one step


def timing(
    file: File = None,
    changes: Mapping[str, Any] | None = None,
    *,
    project: AnyProject | None = None,
    **keys: Any,
) -> TimingResult:
    """Value, timing and size of an everlasting plant under four support schemes.

    Parameters
    ----------
    file : str or path, optional
        A TOML file of settings, which replace the base case's. ``rumodel init --template timing`` writes one.
    changes : dict, optional
        Keys to set, which replace the file's.
    project : Project, Result, str, path or dict, optional
        Anything that `load` takes. Its size, cost, output and regulated return replace the file's.
    **keys
        More keys to set. Prices are in EUR/MWh, sizes in MW, and rates are fractions.

    Returns
    -------
    TimingResult

    Examples
    --------
    >>> result = rumodel.options.timing(price=5, capacity_mw=200, steps=20)
    >>> print(f"{result.schemes.loc['premium', 'trigger_price']:.2f} EUR/MWh")
    8.75 EUR/MWh
    """
    settings = SCHEMA.read(file, changes, keys)
    notes: tuple[Message, ...] = ()
    caveats: tuple[Text, ...] = ()
    warnings: list[Message] = []
    if project is None:
        warnings += _currency_warnings(settings)
    else:
        settings, notes, caveat = with_project(settings, as_project(project))
        caveats = (caveat,)
    inputs = SCHEMA.numbers(settings)
    values = Evaluation({**inputs, **model.POINTS, **_lattice_values(inputs)}, model.POINT_NUMBERS)
    return TimingResult(settings, values, notes, (*warnings, *_warnings(inputs, values)), caveats)


def _lattice_values(inputs: Mapping[str, float]) -> dict[str, Any]:
    multiples = model.POINTS[model.MULTIPLE.name].tolist()
    at_prices = [
        binomial.option_value({**inputs, "price": inputs["price"] * multiple}, CERTIFICATES.npv)
        for multiple in multiples
    ]
    found = {
        model.CERTIFICATES_AT_PRICE.name: at_prices,
        waiting.CERTIFICATES_VALUE.name: at_prices[multiples.index(1)],
        waiting.CERTIFICATES_TRIGGER.name: binomial.certificate_trigger(inputs),
    }
    capped = not math.isnan(inputs["site_cap_mw"])
    for line, scheme in (
        (waiting.PREMIUM_CAPPED, FEED_IN_PREMIUM),
        (waiting.CERTIFICATES_CAPPED, CERTIFICATES),
    ):
        found[line.name] = binomial.option_value(inputs, scheme.best_npv) if capped else math.nan
    return found


def _currency_warnings(settings: Settings) -> Iterator[Message]:
    left = [key for key in MONEY_KEYS if key not in settings.in_file | settings.changed]
    if settings["currency"] == "RUB" and left:
        yield Message(
            "left_in_euros",
            Text(
                "The currency is RUB, but these keep their base-case figures, which are euros: {}.",
                "Выбраны рубли, но у этих ключей остались базовые значения в евро: {}.",
            ).format(", ".join(left)),
            key="currency",
        )
    if settings["rub_per_eur"] is not None:
        yield Message(
            "no_effect",
            Text(
                "rub_per_eur is used only with a project.",
                "rub_per_eur используется только вместе с проектом.",
            ),
            key="rub_per_eur",
        )


def _warnings(inputs: Mapping[str, float], values: Evaluation) -> Iterator[Message]:
    if inputs["capacity_mw"] > inputs["site_cap_mw"]:
        yield Message(
            "size_above_cap",
            Text(
                "capacity_mw is above site_cap_mw: the cap limits only the free size.",
                "capacity_mw больше site_cap_mw: предел действует только при свободном выборе мощности.",
            ),
            key="capacity_mw",
        )
    if any(math.isnan(values.number(scheme.best_size)) for scheme in SCHEMES):
        yield Message(
            "size_not_shown",
            Text(
                "A best size is above {:,.0f} MW and is not shown.",
                "Лучшая мощность превышает {:,.0f} МВт и не показана.",
            ).format(LARGEST_SIZE_MW),
            Text("Set site_cap_mw.", "Задайте site_cap_mw."),
            key="site_cap_mw",
        )
    if values.number(MATCHING["premium"]) < 0:
        yield Message(
            "matching_negative",
            Text(
                "Market sales alone are worth more than the tariff, so the matching levels are negative.",
                "Продажа на рынке сама по себе выгоднее тарифа, поэтому равноценная поддержка отрицательна.",
            ),
        )
    volatility = max(inputs["volatility"], inputs["certificate_volatility"])
    if volatility * math.sqrt(inputs["horizon_years"] / inputs["steps"]) > _COARSE_MOVE:
        yield Message(
            "coarse_lattice",
            Text(
                "The lattice is coarse for this volatility, so its figures are rough.",
                "Для такой волатильности решётка слишком груба, и её результаты неточны.",
            ),
            Text("Raise steps or shorten horizon_years.", "Увеличьте steps или сократите horizon_years."),
            key="steps",
        )


class TimingResult(OptionResult):
    """What `timing` returns. Money is in whole euros, or in rubles with a project. Every table is a copy.

    Attributes
    ----------
    schemes : DataFrame
        Each scheme's NPV, trigger price, option value, best size and decision.
    matching, sensitivity, against_price : DataFrame
        The support that matches the tariff, and the values as each factor or the power price changes.
    answer : list of str
        The finding, in a few sentences.

    Examples
    --------
    >>> rumodel.options.timing(steps=20).schemes.loc["tariff", "decision"]
    'build_now'
    """

    schema = SCHEMA
    title = Text("When to build, and how large", "Когда строить и какой мощности")
    credit = Text(
        "After Kozlova, Fleten and Hagspiel (2019), Energy 174, 591-601. The certificate equations and the "
        "lattice are our additions.",
        "По статье Kozlova, Fleten, Hagspiel (2019), Energy 174, 591-601. Уравнения для сертификатов и решётка "
        "— наши дополнения.",
    )

    @property
    def schemes(self) -> pd.DataFrame:
        """One row a scheme. NaN is no trigger, or a value without bound: the decisions say which."""
        names = pd.Index([scheme.name for scheme in SCHEMES], name="scheme")
        given = self._report.given_size().frame(names, ["npv", "trigger_price", "option_value", "decision"])
        at_free_size = ["best_size_mw", "best_size_npv", "free_size_option_value", "free_size_decision"]
        return given.join(self._report.free_size().frame(names, at_free_size))

    @property
    def matching(self) -> pd.DataFrame:
        """The level of each support that gives the same NPV as the tariff."""
        return self._report.matching().frame(pd.Index(list(MATCHING), name="support"), ["given", "matching"])

    @property
    def published_point(self) -> dict[str, Any]:
        """The paper's trigger and size under a premium. It is not an optimum."""
        return {
            "label": published_point.LABEL,
            "trigger_price": self.values.number(published_point.TRIGGER),
            "size_mw": self.values.number(published_point.SIZE),
            "value": self.values.number(published_point.VALUE),
        }

    @property
    def sensitivity(self) -> pd.DataFrame:
        """Each scheme's NPV, by factor and by change from -0.5 to 0.5."""
        changes = pd.Index(self.values[model.STEP], name="change")
        frames = {}
        for sweep in model.SENSITIVITY:
            columns = {scheme.name: self.values[sweep[scheme.npv]] for scheme in SCHEMES}
            indexed = model.INDEXED if sweep.name == "discount_rate" else sweep
            columns["rate_of_return_indexed"] = self.values[indexed[REGULATION.npv]]
            frames[sweep.name] = pd.DataFrame(columns, changes)
        return pd.concat(frames, names=["factor"])

    @property
    def against_price(self) -> pd.DataFrame:
        """NPVs and option values at power prices from a tenth of today's to four times it."""
        columns = model.AGAINST_PRICE.columns(self.values) | {
            "certificates_value": self.values[model.CERTIFICATES_AT_PRICE],
            "premium_waiting_value": self.values[model.WAITING_FOR_PRICE],
        }
        return pd.DataFrame(columns, pd.Index(self.values[model.AGAINST_PRICE[PRICE]], name="price"))

    @property
    def _report(self) -> TimingReport:
        return TimingReport(self.values, self.settings["currency"])

    @property
    def answer(self) -> list[Text]:
        return [*self.caveats, *self._report.answer()]

    @property
    def tables(self) -> list[LiveTable]:
        return self._report.tables()

    def unit(self, unit: Unit) -> Unit:
        return in_currency(unit, self.settings["currency"])

    def to_book(self, lang: Language = "en") -> Book:
        return timing_book(OptionWorkbook(self, lang))

    def _figures(self) -> dict[str, Any]:
        return {
            "currency": self.settings["currency"],
            **{line.name: self.values.number(line) for line in (OUTPUT, CAPACITY_FACTOR, BETA)},
            "schemes": self.schemes.to_dict("index"),
            "published_point": self.published_point,
            "matching": self.matching["matching"].to_dict(),
            "sensitivity": self.sensitivity,
            "against_price": self.against_price,
        }
