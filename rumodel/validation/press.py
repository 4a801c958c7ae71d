"""The little that the press has said about real plants, beside this model's figures."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from rumodel.appraisal.loading import load
from rumodel.core.language import Text
from rumodel.core.resources import read_data
from rumodel.model import capacity_price, single_rate, timing
from rumodel.model.evaluate import evaluate
from rumodel.model.scheme import CAPACITY
from rumodel.validation.comparison import PublishedFigure, PublishedTable

_HOURS = 8760


def comparisons() -> list[PublishedTable]:
    press = read_data("published/press.toml")
    unknown_bids = Text(
        "No payment statement is public. The prices are those that the estimated fines imply; the farms' bids are "
        "unknown, so both are priced at Kola's planned cost, {:,} rub/kW, on the recorded market.",
        "Платёжные документы не публикуются. Цены выведены из оценок штрафов; заявки станций неизвестны, поэтому "
        "обе рассчитаны по плановым капзатратам Кольской ВЭС, {:,} руб./кВт, на фактических рыночных данных.",
    ).format(press["late_wind_farms"]["capex_rub_per_kw"])
    middle = Text(
        "For Mogokh the published figure is the middle of the hydro bids of 2021, and their range is allowed.",
        "Для Могохской ГЭС за опубликованное значение взята середина заявок ГЭС 2021 года, за допуск — их разброс.",
    )
    rows = [*_late_wind_farms(press["late_wind_farms"]), _mogokh(press["mogokh"])]
    return [
        PublishedTable(
            Text(
                "Real plants in the press: order of magnitude only",
                "Реальные станции по данным прессы: только порядок величины",
            ),
            [replace(row, if_close="indicative") for row in rows],
            [unknown_bids, middle, single_rate.CAVEAT],
        )
    ]


def _late_wind_farms(farms: Mapping[str, Any]) -> Iterator[PublishedFigure]:
    for farm in farms["plants"]:
        year = farm["due_in_december_of"]
        plant = {key: farms[key] for key in ("auction_year", "capex_rub_per_kw")} | {
            "technology": "wind",
            "capacity_mw": farm["capacity_mw"],
            "commissioning_year": year,
            "commissioning_month": 12,
        }
        project = load({"format": 2, "project": plant, "finance": {"discount_rate": 0.1}})
        implied = farm["monthly_fine_rub"] / project.rule("late_penalty_share") / (1000 * farm["capacity_mw"])
        label = Text(
            "{}: capacity price in {}, rub/kW a month", "{}: цена мощности в {} году, руб./кВт в месяц"
        )
        computed = evaluate(project).number(capacity_price.capacity_price, year)
        published = round(implied, -1)
        yield PublishedFigure(
            label.format(Text(*farm["name"]), year), published, computed, farms["relative"] * published, 0
        )


def _mogokh(plant: Mapping[str, Any]) -> PublishedFigure:
    """With no inflation, revenue is in the auction's prices and in proportion to the bid. CAPEX plays no part."""
    low, high = plant["hydro_bids_rub_per_mwh"]
    factor = 1000 * plant["yearly_output_gwh"] / plant["capacity_mw"] / _HOURS
    known = {key: plant[key] for key in ("auction_year", "capacity_mw")}
    known |= {"technology": "hydro", "commissioning_year": 2028, "capex_rub_per_kw": 1e5}
    settings = {
        "format": 2,
        "project": known | {"capacity_factor": factor},
        "finance": {"discount_rate": 0.1},
        "market": {"inflation": 0, "electricity_price": 1},
        "contract": {"price_rub_per_mwh": low, "planned_capacity_factor": factor},
    }
    values = evaluate(load(settings))
    revenue = float((values[CAPACITY["revenue"]] * values[timing.in_contract]).sum())
    label = Text(
        "Mogokh: the bid that earns its planned revenue, rub/MWh",
        "Могохская ГЭС: заявка, дающая её плановую выручку, руб./МВт·ч",
    )
    return PublishedFigure(label, (low + high) / 2, low * plant["revenue_rub"] / revenue, (high - low) / 2, 0)
