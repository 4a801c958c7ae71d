"""The figures of the timing model."""

from __future__ import annotations

import math
from typing import Any

import pandas as pd

from rumodel.core.language import Text
from rumodel.core.units import Unit
from rumodel.options.result import OptionResult
from rumodel.options.tables import KEYS, LiveTable
from rumodel.options.timing_model import model, plant, published_point
from rumodel.options.timing_model.inputs import PRICE, SCHEMA
from rumodel.options.timing_model.report import Wording
from rumodel.options.timing_model.schemes import MATCHING, REGULATION, SCHEMES
from rumodel.options.timing_model.waiting import BETA, OPTIONS
from rumodel.options.units import in_currency


class TimingFigures(OptionResult):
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
        number = self.values.number
        rows = {
            option.scheme.name: {
                "npv": number(option.scheme.npv),
                "trigger_price": math.nan if option.trigger is None else number(option.trigger),
                "option_value": number(option.value),
                "decision": KEYS[int(number(option.decision))],
                "best_size_mw": number(option.scheme.best_size),
                "best_size_npv": number(option.scheme.best_npv),
                "free_size_option_value": number(option.free_value),
                "free_size_decision": KEYS[int(number(option.free_decision))],
            }
            for option in OPTIONS
        }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("scheme")

    @property
    def matching(self) -> pd.DataFrame:
        """The level of each support that gives the same NPV as the tariff."""
        rows = {
            key: {"given": self.settings[key], "matching": self.values.number(line)}
            for key, line in MATCHING.items()
        }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("support")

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
    def answer(self) -> list[Text]:
        return [*self.caveats, *Wording(self.values, self.settings["currency"]).answer()]

    @property
    def tables(self) -> list[LiveTable]:
        return Wording(self.values, self.settings["currency"]).tables()

    def unit(self, unit: Unit) -> Unit:
        return in_currency(unit, self.settings["currency"])

    def _figures(self) -> dict[str, Any]:
        return {
            "currency": self.settings["currency"],
            **{line.name: self.values.number(line) for line in (plant.OUTPUT, plant.CAPACITY_FACTOR, BETA)},
            "schemes": self.schemes.to_dict("index"),
            "published_point": self.published_point,
            "matching": self.matching["matching"].to_dict(),
            "sensitivity": self.sensitivity,
            "against_price": self.against_price,
        }
