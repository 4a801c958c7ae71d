"""The draws themselves: as a table, as a CSV file, and one at a time as a project of its own."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rumodel.appraisal.cases import freeze_base_case, prices_of_the_norm
from rumodel.core.arrays import Floats
from rumodel.core.errors import InputError, check_language
from rumodel.core.fields import Range
from rumodel.core.files import check_writable, replacing
from rumodel.core.language import CSV_STYLES, CsvStyle, Language, Text
from rumodel.market import outlook
from rumodel.model import inputs, market, shocks, timing
from rumodel.model.evaluate import evaluation_of
from rumodel.project.project import Project
from rumodel.studies.risk.sampling import batches, drawn_inputs
from rumodel.studies.risk.simulation import Progress, Simulation, lowest_load

_INDEX = "draw"


def draw_tables(simulation: Simulation) -> Iterator[pd.DataFrame]:
    """A table for each batch. Paths are too large to keep, so they are drawn again from the seed."""
    plan = simulation.plan
    first_year = plan.base.project.first_investment_year
    for batch in batches(plan):
        columns: dict[str, Floats] = {}
        for name, values in batch.values.items():
            columns[name + ("" if plan.uncertainties[name].risk_input.is_level else "_multiplier")] = values
        for name, drawn in batch.shocks.items():
            by_year = zip(plan.base.project.years, drawn, strict=True)
            columns |= {f"{name}_shock_{year}": row for year, row in by_year if year >= first_year}
        results = {f"{scheme}_min_dscr": values for scheme, values in simulation.min_dscr.items()}
        results[lowest_load.name] = simulation.lowest_load
        results |= {f"{scheme}_{plan.base.headline}": values for scheme, values in simulation.npv.items()}
        columns |= {name: values[batch.rows] for name, values in results.items()}
        yield pd.DataFrame(columns, index=pd.RangeIndex(batch.rows.start, batch.rows.stop, name=_INDEX))


def check_csv_target(path: Path, *, force: bool, inputs: Iterable[Path]) -> None:
    if path.suffix.lower() != ".csv":
        message = Text(
            "{}: the name for the draws must end in .csv", "{}: имя файла должно оканчиваться на .csv"
        )
        raise InputError(message.format(path))
    check_writable(path, force=force, inputs=inputs, replaceable=_is_export_of_draws)


def write_csv(
    simulation: Simulation,
    path: Path,
    *,
    force: bool,
    progress: Progress | None = None,
    lang: Language = "en",
) -> Path:
    check_language(lang)
    style = CSV_STYLES[lang]
    check_csv_target(path, force=force, inputs=simulation.plan.project.input_paths)
    with replacing(path) as temporary, temporary.open("w", encoding="ascii", newline="") as file:
        for table in draw_tables(simulation):
            table.to_csv(
                file, sep=style.separator, decimal=style.decimal, header=not file.tell(), lineterminator="\n"
            )
            if progress:
                progress(len(table))
    return path


def _is_export_of_draws(path: Path) -> bool:
    return any(_holds_only_draws(path, style) for style in CSV_STYLES.values())


def _holds_only_draws(path: Path, style: CsvStyle) -> bool:
    """Whether it is empty, or has our headings and nothing but numbered rows of numbers under them."""
    headings = style.separator.join(
        [_INDEX, f"(.*{style.separator})?{lowest_load.name}", "capacity_(npv|value)"]
    )
    headings += rf"({style.separator}premium_\2)?\n"
    separator, in_numbers = style.separator.encode(), f"0123456789e+-{style.decimal}\n".encode()
    with path.open("rb") as file:
        header = file.readline(100_000)
        if header and not re.fullmatch(headings.encode(), header):
            return False
        separators = separator * header.count(separator)
        return all(
            row.startswith(b"%d%s" % (number, separator)) and row.translate(None, in_numbers) == separators
            for number, row in enumerate(file)
        )


def drawn_project(simulation: Simulation, number: int) -> Project:
    """One draw, written into the settings, with the base case's derived inputs, loan and net debt."""
    plan, base = simulation.plan, simulation.plan.base
    number = Range(0, plan.draws - 1, whole=True).parse_as(_INDEX, number)
    batch = next(batch for batch in batches(plan) if number < batch.rows.stop)
    drawn = {
        line: np.asarray(values)[..., number - batch.rows.start]
        for line, values in drawn_inputs(plan, batch).items()
    }
    values, years = plan.values.changed({line.name: each for line, each in drawn.items()}), base.project.years
    paths = base.project.market.paths
    following = [line for line in outlook.KNOWN if getattr(paths.get(line.short_key), "outlook_from", None)]
    levels = {line: plan.values[line] for line in following} | drawn
    changes: dict[str, Any] = {"risk": None, "grid": None}
    if inputs.base_rate in drawn:  # as a shock, which the key rate and the discount rates follow
        own = plan.values[inputs.base_rate]
        moved = (drawn[inputs.base_rate] - own) * values[inputs.multipliers["base_rate"]]
        changes["shocks.base_rate"] = _by_year(years, moved + values[shocks.APPLIED["base_rate"]])
        levels[inputs.base_rate] = np.where(values[timing.is_ahead], own, drawn[inputs.base_rate])
        levels.pop(outlook.key_rate, None)
    changes |= {
        line.key: _by_year(years, each) if line.yearly else each.tolist() for line, each in levels.items()
    }
    if inputs.opex.by_year in drawn:
        changes |= prices_of_the_norm(base.project)
    if inputs.price_index.key in changes:
        changes[inputs.inflation.key] = None
    project = freeze_base_case(base.project, base.values).changed(changes)
    # A path of inflation that is written out is no stress any more, so the prices must carry what it did to them.
    uplift = values[market.inflation_uplift] / evaluation_of(project, years)[market.inflation_uplift]
    if not np.allclose(uplift, 1, rtol=1e-14, atol=0):
        prices = (inputs.electricity_price, inputs.regulator_price)
        project = project.changed(
            {line.key: _by_year(years, values[line] * uplift) or None for line in prices}
        )
    return project if project.settings.debt else replace(project, held={})


def _by_year(years: range, values: Floats) -> dict[int, float]:
    return {year: value for year, value in zip(years, values.tolist(), strict=True) if math.isfinite(value)}
