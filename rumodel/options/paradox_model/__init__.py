"""Paradoxes of support, uncertainty and progress: a reconstruction after Welling (2016)."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from rumodel.core.language import Language, Text
from rumodel.formula import Evaluation, Value
from rumodel.options.inputs import File, Settings
from rumodel.options.paradox_model import decision, model, ratio, report
from rumodel.options.paradox_model.claims import CASE_INPUTS, CASE_TITLES, CASES, CLAIMS
from rumodel.options.paradox_model.decision import STATIC_SIZE
from rumodel.options.paradox_model.inputs import NUMERIC
from rumodel.options.paradox_model.model import sweep_points
from rumodel.options.paradox_model.sheets import paradox_book
from rumodel.options.result import KEYS, LiveTable, OptionResult
from rumodel.options.sheets import Frame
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

    Settings are the base case, then `file`, then `changes` and `keys`: `paradox(support_drift=-0.02)`.
    """
    settings = model.SCHEMA.read(file, {**(changes or {}), **keys})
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


def _warnings(settings: Settings) -> Iterator[Text]:
    for (selector, word), keys in _UNUSED.items():
        unused = [key for key in keys if settings[key] != NUMERIC[key].default]
        if settings[selector] == word and unused:
            yield Text(
                "With {} = {}, the decision does not depend on {}.", "При {} = {} решение не зависит от {}."
            ).format(selector, word, ", ".join(unused))
    if settings["scheme"] == "subsidy" and not settings["subsidy_share"]:
        yield Text(
            "The scheme is a subsidy, but subsidy_share is 0, so there is no support.",
            "Выбрана субсидия, но subsidy_share равна 0, то есть поддержки нет.",
        )


MOST_POINTS = 100_000


class ParadoxResult(OptionResult):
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
        lines = {
            "decision": (decision.STATIC_DECISION, decision.OPTION_DECISION),
            "size_mw": (decision.STATIC_SIZE, decision.SIZE),
            "value": (decision.STATIC_NPV, decision.VALUE),
            "chance": (decision.STATIC_CHANCE, decision.CHANCE),
            "expected_capacity_mw": (decision.STATIC_CAPACITY, decision.EXPECTED),
        }
        columns = {
            name: np.array([self.values.number(line) for line in pair]) for name, pair in lines.items()
        }
        return _frame(columns, pd.Index(["static", "option"], name="rule"))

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
        return paradox_book(Frame(self, lang))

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
