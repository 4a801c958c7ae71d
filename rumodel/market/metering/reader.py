"""A plant's metered output, by hour, day, month or year, as kWh in each month."""

from __future__ import annotations

import calendar
import math
import re
from pathlib import Path

import numpy as np

from rumodel.core.arrays import Floats
from rumodel.core.errors import InputError, naming
from rumodel.core.language import Text, join
from rumodel.core.provenance import SourceFile
from rumodel.market.metering.record import Metering
from rumodel.market.series.candidates import Candidate
from rumodel.market.series.choice import called, listed, run_on
from rumodel.market.series.observations import observations_of
from rumodel.market.series.options import ReadOptions, names_in
from rumodel.market.series.periods import STEPS, Months, frequency_of, joined, monthly_means
from rumodel.market.series.reader import candidates_of, check_cells, where
from rumodel.market.series.remarks import Remarks
from rumodel.tables import read_file
from rumodel.tables.grid import folded
from rumodel.tables.measures import measure_in

# In kWh; or in kW, for a mean power.
_UNITS = {"GWh": 1e6, "MWh": 1e3, "kWh": 1.0, "Wh": 1e-3, "MW": 1e3, "kW": 1.0, "W": 1e-3}
_OUTPUT = re.compile(r"generation|output|production|energy|выработк|отпуск|генераци|производств")
_NOT_OUTPUT = re.compile(r"план|прогноз|plan|forecast|budget|установл|installed|руб|rub|price|цена|%|киум")
_LOWEST_FACTOR = 0.02  # a year below it was surely read in the wrong unit


def read_metering(names: str | list[str], options: ReadOptions, folder: Path, capacity_mw: float) -> Metering:
    remarks, parts, labels, files = Remarks(), [], [], []
    for name in names_in(names):
        file = read_file(folder / name, options.sheet)
        files.append(SourceFile(name=Path(name).name, sha256=file.sha256, path=folder / name))
        with naming(file.name):
            chosen = _chosen(candidates_of(file, options), options)
        for one in chosen:
            with naming(where(file, one)):
                months, unit = _energy(one, options.unit, 1000 * capacity_mw, remarks)
            parts.append(months)
            labels.append(f"{files[-1].name} ('{one.label[:60]}', {unit})")
    whole = joined(parts, labels)
    return Metering(
        months={
            month: kwh for month, kwh in enumerate(whole.values.tolist(), whole.start) if not math.isnan(kwh)
        },
        step=max(part.step for part in parts),
        source=join(" + ", dict.fromkeys(labels)),
        notes=remarks.notes,
        warnings=remarks.warnings,
        files=files,
    )


def _chosen(found: list[Candidate], options: ReadOptions) -> list[Candidate]:
    left = (
        called(found, options.column)
        if options.column
        else [one for one in found if not _NOT_OUTPUT.search(one.words)]
    )
    left = [one for one in left if _OUTPUT.search(one.words)] or left
    if not left or (len(left) > 1 and not (len({one.words for one in left}) == 1 and run_on(left))):
        raise InputError(
            Text(
                "which series is the metered output? Found: {}. Choose with column",
                "какой ряд содержит выработку? Найдены: {}. Выберите ключом column",
            ).format(listed(left or found))
        )
    return left


def _unit_in(text: str) -> str | None:
    measure = measure_in(text, rated_power=True)
    stated = (bool(measure.energy), measure.multiple * (measure.energy or measure.power))
    return next((name for name, size in _UNITS.items() if (name.endswith("h"), size) == stated), None)


def _energy(source: Candidate, asked: str | None, capacity_kw: float, remarks: Remarks) -> tuple[Months, str]:
    check_cells(source, remarks)
    in_cells = folded(" ".join(source.column.cells[source.at[:3]]))
    texts = [folded(asked)] if asked else [source.words, source.context, in_cells]
    unit = next(filter(None, map(_unit_in, texts)), None)
    if unit is None:
        raise InputError(
            Text(
                'the unit is not known: give unit = "MWh", or {}',
                'единица неизвестна: задайте unit = "MWh" или {}',
            ).format(", ".join(_UNITS))
        )
    size = _UNITS[unit]

    def is_plausible(values: Floats) -> bool:
        years = len(np.unique(source.panel.dates.months[source.at] // 12))
        hours = 8760 * years / max(len(values), 1) if unit.endswith("h") else 1
        return bool(0.003 < values.mean() * size / hours / capacity_kw <= 1)

    found = observations_of(source, is_plausible, remarks)
    frequency = frequency_of(found.dates)
    if frequency == "weekly":
        raise InputError(
            Text(
                "weeks do not add up to years: give hours, days, months or years",
                "из недель годы не складываются: нужны часы, дни, месяцы или годы",
            )
        )
    step = STEPS.get(frequency, 1)
    means = monthly_means(found.dates.months, found.values * size, step)
    days = np.array(
        [calendar.monthrange(month // 12, month % 12 + 1)[1] for month in range(means.start, means.end)]
    )
    expected = np.full(len(days), 1 / step)  # figures in a month
    if frequency in ("hourly", "daily"):
        a_day = np.median(np.unique(32 * found.dates.months + found.dates.day, return_counts=True)[1])
        expected, counts = days * a_day, np.bincount(found.dates.months - means.start)
        means.values[counts < expected - a_day / 24] = np.nan  # an hour is lost when the clocks go forward
        expected = counts
    kwh = means.values * (expected if unit.endswith("h") else 24 * days)
    factors = kwh / (24 * days * capacity_kw)
    if np.isnan(kwh).all() or np.nanmax(factors) > 1 or np.nanmean(factors) < _LOWEST_FACTOR:
        problem = Text(
            "read in {}, it covers no whole month or gives a capacity factor of {:.3g}% for {:g} MW. Check its "
            "unit and project.capacity_mw",
            "в единицах {} ряд не покрывает ни одного месяца или даёт КИУМ {:.3g}% при {:g} МВт. Проверьте unit "
            "и project.capacity_mw",
        )
        raise InputError(
            problem.format(unit, 100 * np.nan_to_num(np.fmax.reduce(factors)), capacity_kw / 1000)
        )
    return Months(means.start, kwh, step), unit
