"""Paradoxes of support, uncertainty and progress: a reconstruction after Welling (2016)."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from rumodel.core.language import Language, Text
from rumodel.core.messages import Message
from rumodel.formula import Evaluation, Value
from rumodel.options.inputs import File, Settings
from rumodel.options.paradox_model import decision, model, ratio, report
from rumodel.options.paradox_model.claims import CASE_INPUTS, CASE_TITLES, CASES, CLAIMS
from rumodel.options.paradox_model.decision import STATIC_SIZE
from rumodel.options.paradox_model.inputs import NUMERIC
from rumodel.options.paradox_model.model import sweep_points
from rumodel.options.paradox_model.sheets import paradox_book
from rumodel.options.result import KEYS, LiveTable, OptionResult
from rumodel.options.sheets import OptionWorkbook
from rumodel.sheets.book import Book

_MARKET = ("price", "price_drift", "price_volatility", "correlation")
_UNUSED = {
    ("scheme", "tariff"): ("premium_markup", *_MARKET),
    ("scheme", "premium"): ("tariff",),
    ("scheme", "subsidy"): ("tariff", "premium_markup", "support_drift"),
    ("scheme", "none"): ("tariff", "premium_markup", "support_drift"),
    ("output_form", "saturating"): ("output_exponent",),
    ("output_form", "power"): ("saturation_mw",),
}


def paradox(file: File = None, changes: Mapping[str, Any] | None = None, **keys: Any) -> ParadoxResult:
    """How the option to wait overturns what the NPV says about support, uncertainty and progress.

    Parameters
    ----------
    file : str or path, optional
        A TOML file of settings, which replace the base case's. ``rumodel init --template paradox`` writes one.
    changes : dict, optional
        Keys to set, which replace the file's.
    **keys
        More keys to set. Prices are in EUR/MWh, sizes in MW, and rates are fractions.

    Returns
    -------
    ParadoxResult

    Examples
    --------
    >>> result = rumodel.options.paradox(support_drift=-0.02)
    >>> print(f"{result.decisions.loc['option', 'expected_capacity_mw']:.2f} MW")
    4.95 MW
    """
    settings = model.SCHEMA.read(file, changes, keys)
    inputs = model.SCHEMA.numbers(settings)
    row, _ = model.sweep_of(settings["sweep"])
    points = {row.name: sweep_points(settings, NUMERIC[settings["sweep"]])}
    values = Evaluation({**inputs, **model.POINTS, **points, **CASE_INPUTS}, model.POINT_NUMBERS)
    if math.isnan(values.number(STATIC_SIZE)):
        raise settings.error(
            "output_exponent",
            Text(
                "is so near 1 that the best size is too large to compute",
                "настолько близок к 1, что лучшая мощность слишком велика для расчёта",
            ),
        )
    return ParadoxResult(settings, values, warnings=tuple(_warnings(settings)))


def _warnings(settings: Settings) -> Iterator[Message]:
    for (selector, word), keys in _UNUSED.items():
        unused = [key for key in keys if settings[key] != NUMERIC[key].default]
        if settings[selector] == word and unused:
            yield Message(
                "no_effect",
                Text(
                    "With {} = {}, the decision does not depend on {}.",
                    "При {} = {} решение не зависит от {}.",
                ).format(selector, word, ", ".join(unused)),
                key=unused[0],
            )
    if settings["scheme"] == "subsidy" and not settings["subsidy_share"]:
        yield Message(
            "no_support",
            Text(
                "The scheme is a subsidy, but subsidy_share is 0, so there is no support.",
                "Выбрана субсидия, но subsidy_share равна 0, то есть поддержки нет.",
            ),
            key="subsidy_share",
        )


MOST_POINTS = 100_000


class ParadoxResult(OptionResult):
    """What `paradox` returns. Money is in whole euros and sizes are in MW. Every table is a copy.

    Attributes
    ----------
    decisions : DataFrame
        The decision by NPV alone, beside the one with the option to wait.
    paradoxes, cases : DataFrame
        Each test of a published claim, and the cases that it compares.
    against_horizon : DataFrame
        Expected capacity per site, by horizon in years.
    answer : list of str
        The finding, in a few sentences.

    Examples
    --------
    >>> result = rumodel.options.paradox()
    >>> result.sweep("cost_volatility", [0.04, 0.08])["expected_capacity"].round(2).tolist()
    [0.16, 0.49]
    """

    schema = model.SCHEMA
    title = Text(
        "Paradoxes of support, uncertainty and progress", "Парадоксы поддержки, неопределённости и прогресса"
    )
    credit = Text(
        "A reconstruction after Welling (2016), European Journal of Operational Research. The solution, the "
        "functional forms and the inputs are ours: this is not the paper's German solar case.",
        "Реконструкция по статье Welling (2016), European Journal of Operational Research. Решение, вид функций и "
        "исходные данные наши: это не расчёт из статьи для солнечных станций Германии.",
    )

    @property
    def decisions(self) -> pd.DataFrame:
        """The static NPV decision beside the decision with the option to wait."""
        names = pd.Index(["decision", "size_mw", "value", "chance", "expected_capacity_mw"])
        table = report.decisions(self.values).frame(names, ["static", "option"])
        return table.T.infer_objects().rename_axis("rule")

    @property
    def cases(self) -> pd.DataFrame:
        """The cases that the paradoxes compare."""
        return _frame(CASES.columns(self.values), pd.Index(list(CASE_TITLES), name="case"))

    @property
    def paradoxes(self) -> pd.DataFrame:
        """Each test of a claim, and whether it comes out as the claim says at these inputs."""
        rows = {}
        for claim in CLAIMS:
            trend = report.trend_of(self.values, claim)
            rows[claim.name] = {
                "paradox": claim.paradox,
                "measure": claim.measure.name,
                "before": trend.before.value,
                "after": trend.after.value,
                "change": trend.key,
                "reversal": claim.reversal,
                "holds": trend.key in claim.expected,
            }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("test")

    @property
    def against_horizon(self) -> pd.DataFrame:
        """Expected capacity per site by horizon: as given, with falling support and with faster progress."""
        columns = {sweep.name: self.values[sweep[decision.EXPECTED]] for sweep in model.AGAINST_HORIZON}
        return pd.DataFrame(columns, pd.Index(self.values[model.HORIZONS], name="horizon_years"))

    def sweep(self, key: str | None = None, points: Iterable[float] | None = None) -> pd.DataFrame:
        """The results over values of any numeric input; by default, the sweep that the settings ask for.

        A point outside the model's conditions gives NaN.
        """
        swept = self.schema.numeric(key or self.settings["sweep"])
        key = swept.name
        checked = sweep_points(self.settings, swept) if points is None else swept.points(points, MOST_POINTS)
        values = self.values.changed({key: checked})
        columns = {line.name: np.broadcast_to(values[line], len(checked)) for line in model.RESULTS}
        return _frame(columns, pd.Index(checked, name=key))

    @property
    def answer(self) -> list[Text]:
        return report.answer(self.values)

    @property
    def tables(self) -> list[LiveTable]:
        return report.tables(self.values, self.settings["sweep"])

    def to_book(self, lang: Language = "en") -> Book:
        return paradox_book(OptionWorkbook(self, lang))

    def _figures(self) -> dict[str, Any]:
        lines = (ratio.BETA, ratio.RATIO, decision.TRIGGER, decision.TRIGGER_SIZE)
        return {
            "currency": "EUR",
            **{line.name: self.values.number(line) for line in lines},
            **{str(rule): row for rule, row in self.decisions.to_dict("index").items()},
            "paradoxes_shown": report.paradoxes_shown(self.values),
            "paradoxes": self.paradoxes,
            "cases": self.cases,
            "against_horizon": self.against_horizon,
            "sweep": self.sweep(),
        }


def _frame(columns: Mapping[str, Value], index: pd.Index) -> pd.DataFrame:
    frame = pd.DataFrame(columns, index)
    return frame.assign(decision=frame["decision"].map(KEYS))
