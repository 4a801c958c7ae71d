"""Whether a project's price, inflation and base rate can hold together over its life."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache

import numpy as np

from rumodel.appraisal.warnings.wording import no_effect
from rumodel.core.language import Text, year_ranges
from rumodel.core.messages import Message
from rumodel.core.resources import TEMPLATES
from rumodel.core.settings import read_toml
from rumodel.formula import Evaluation
from rumodel.market import outlook
from rumodel.model import market, timing
from rumodel.project.project import Project

_DRIFT = 2  # a real price that doubles or halves
_LASTING_YEARS = 5


def incoherence(project: Project, values: Evaluation) -> Iterator[Message]:
    """Recorded years are as they were, so only those after them count."""
    section = project.settings.market

    def assumed(*keys: str) -> np.ndarray:
        paths = [project.market.paths[key] for key in keys if key in project.market.paths]
        is_recorded = np.array(
            [
                all(path.status.get(year) in ("recorded", "provisional") for path in paths)
                for year in values.years
            ]
        )
        return np.flatnonzero(~is_recorded & (values[timing.in_operation] > 0))

    def way_out(key: str, own: str) -> Text:
        if project.market.paths[key].outlook_from:
            return Text("Check market.{}.", "Проверьте market.{}.").format(own)
        return Text(
            'Check market.{}, or tie the series together: with market.forecast = "outlook", a file '
            "or a series that is left out follows the outlook.",
            'Проверьте market.{} или согласуйте ряды: при market.forecast = "outlook" файл или не '
            "заданный ряд следует долгосрочному сценарию.",
        ).format(key)

    index, at = values[market.unstressed_price_index], assumed("electricity_price")
    with np.errstate(all="ignore"):
        real = (values[outlook.price_path] / index)[at]
        change = real / real[0] if len(at) and real[0] > 0 else np.ones(1)
    furthest = int(np.abs(np.log(np.fmax(change, 1e-9))).argmax())
    if not 1 / _DRIFT < change[furthest] < _DRIFT:
        finding = Text(
            "The real price of electricity changes by {:+.0%} from {} to {}.",
            "Реальная цена электроэнергии меняется на {:+.0%} с {} по {} год.",
        ).format(change[furthest] - 1, values.years[at[0]], values.years[at[furthest]])
        remedy = way_out("electricity_price", "real_price_growth")
        yield Message("real_price_drifts", finding, remedy, key="market.electricity_price")
    at = assumed("base_rate", "inflation")
    inflation = (
        np.append(index[1:] / index[:-1] - 1, np.nan)
        if section.price_index is not None
        else values[outlook.inflation_path]
    )
    negative = [values.years[each] for each in at[(values[outlook.base_rate_path] < inflation - 1e-12)[at]]]
    if len(negative) >= _LASTING_YEARS:
        finding = Text(
            "The real yield is negative in {}: inflation stays above the base rate.",
            "Реальная доходность отрицательна ({}): инфляция держится выше доходности ДГО.",
        ).format(year_ranges(negative))
        remedy = way_out("base_rate", "long_run_base_rate")
        yield Message("real_yield_negative", finding, remedy, key="market.base_rate")
    followed = {
        "long_run_inflation": outlook.PATHS,
        "long_run_base_rate": ["base_rate"],
        "real_price_growth": ["electricity_price"],
    }
    for key, series in followed.items():
        if key in section.model_fields_set and not any(
            path.outlook_from for name, path in project.market.paths.items() if name in series
        ):
            finding = Text(
                "it has no effect, since its series does not follow the outlook.",
                "не действует: его ряд не следует долгосрочному сценарию.",
            )
            yield no_effect(f"market.{key}", finding, Text("See market.forecast.", "См. market.forecast."))


def trend_warnings(project: Project, values: Evaluation) -> list[Message]:
    """The warnings that a reference project draws by its own trend lines. One calm sentence stands for them."""
    market = project.settings.document().get("market", {})
    if not _has_trend(market.values()) or market != _reference_market(project.settings.project.technology):
        return []
    return [*project.market.warnings, *incoherence(project, values)]


def _has_trend(values: Iterable[object]) -> bool:
    return any(isinstance(value, dict) and "alpha" in value for value in values)


@cache
def _reference_market(technology: str) -> object:
    return read_toml(TEMPLATES / f"{technology}.toml")["market"]
