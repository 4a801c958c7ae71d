"""Output by year, which cannot show by itself that a year is metered only in part."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date

from rumodel.core.errors import InputError
from rumodel.core.language import Text
from rumodel.market.series.candidates import Candidate
from rumodel.market.series.remarks import Remarks
from rumodel.tables.dates import Precision
from rumodel.tables.numbers import parse_numbers

# The lines of a result, as headings are compared.
_GENERATION, _METERED_OUTPUT, _METERED_SHARE = "generation", "metered output", "metered share"


def is_a_results_column(source: Candidate) -> bool:
    """Such a column is in kWh."""
    return (
        source.words in (_GENERATION, _METERED_OUTPUT)
        and source.panel.dates.usual_precision == Precision.YEAR
    )


def years_in_part(
    source: Candidate, months: Mapping[int, float], remarks: Remarks
) -> dict[int, tuple[float, float]]:
    """The kWh and the share of each year for which a column `metered_share` gives less than 1."""
    panel = source.panel
    years = panel.dates.year[source.at].tolist()
    column = next((one for one in panel.columns if one.words == _METERED_SHARE), None)
    if source.words == _GENERATION:  # a result's, which is always for the whole year
        return {}
    if column is None:
        _warn_of_a_short_year(source, [year for year in years if 12 * year in months], remarks)
        return {}
    numbers, found = parse_numbers(column.cells[source.at], panel.decimal_mark), {}
    for index, year in enumerate(years):
        share = float(numbers.values[index]) / (100 if numbers.percent[index] else 1)
        if 12 * year not in months:
            continue
        if share <= 0 or share > 1 or numbers.unreadable[index]:
            problem = Text(
                ": metered_share must be above 0 and at most 1",
                ": metered_share должна быть больше 0 и не больше 1",
            )
            raise InputError(panel.place(column, int(source.at[index])) + problem)
        if share < 1:
            found[year] = (round(sum(months[12 * year + month] for month in range(12)), 3), share)
    return found


def _warn_of_a_short_year(source: Candidate, years: list[int], remarks: Remarks) -> None:
    """A yearly table often ends with the year to date, and so may a result's metered output."""
    this_year = date.today().year
    if this_year in years or (years and source.words == _METERED_OUTPUT):
        remarks.warn(
            Text(
                "the figure for {} is taken as the whole year's. If it covers only a part, give it by month, or add "
                "a column metered_share with the share of the year's output that it stands for",
                "значение за {} год принято за годовое. Если оно покрывает лишь часть года, задайте его по месяцам "
                "или добавьте столбец metered_share с долей годовой выработки, которую оно представляет",
            ).format(str(this_year if this_year in years else max(years)))
        )
