"""`rumodel series`: how a file is read, its yearly values, forecast and backtest."""

from pathlib import Path
from typing import Annotated, Any

import typer

from rumodel.cli.options import Json, Lang
from rumodel.cli.terminal import Terminal

_YEARS_AHEAD = 25


def _option(text: str, metavar: str, panel: str = "Reading") -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel=panel, show_default=False)


def series(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV, TSV or xlsx file, as downloaded.")],
    kind: Annotated[str, typer.Option(metavar="price|base-rate|inflation", help="What the file holds.")],
    column: Annotated[str | None, _option("A heading, a maturity or a column letter.", "NAME")] = None,
    sheet: Annotated[str | None, _option("A sheet's name or position.", "NAME")] = None,
    zone: Annotated[str | None, _option("Price zone: Europe and the Urals, or Siberia.", "1|2")] = None,
    unit: Annotated[
        str | None,
        _option("rub/MWh, rub/kWh, percent, fraction; for CPI also index, level, yoy, ytd.", "UNIT"),
    ] = None,
    date_format: Annotated[str | None, _option("dmy, mdy, or a format such as %d.%m.%Y.", "FORMAT")] = None,
    forecast: Annotated[
        str, _option("auto (the default), trend, damped, autoregression or flat.", "METHOD", "Forecast")
    ] = "auto",
    fit_from: Annotated[str | None, _option("First month fitted.", "YYYY-MM", "Forecast")] = None,
    fit_to: Annotated[str | None, _option("Last month fitted.", "YYYY-MM", "Forecast")] = None,
    until: Annotated[
        str | None, _option(f"Last year forecast; by default {_YEARS_AHEAD} years on.", "YEAR", "Forecast")
    ] = None,
    lang: Lang = "en",
    as_json: Json = False,
) -> None:
    """Show how a price, base-rate or inflation file is read, and its yearly values, forecast and backtest."""
    from rumodel.core.errors import naming
    from rumodel.core.fields import YEAR
    from rumodel.core.settings import validated
    from rumodel.market.report import series_data, show_series
    from rumodel.market.series.options import ForecastOptions
    from rumodel.market.series.reader import read_series
    from rumodel.market.series.remarks import Remarks

    options = validated(
        ForecastOptions, {"forecast": forecast, "fit_from": fit_from, "fit_to": fit_to}, str(file)
    )
    with naming("--until"):
        last_year = int(YEAR.parse(until)) if until else None
    read = read_series(file, kind, column=column, sheet=sheet, zone=zone, unit=unit, date_format=date_format)

    from rumodel.market.forecast.projection import project  # slow, so only once the file has been read

    remarks = Remarks(list(read.notes), list(read.warnings))
    with naming(str(file)):
        last_year = last_year or (read.months.end - 1) // 12 + _YEARS_AHEAD
        projected = project(read.kind, read.months, options, last_year, remarks)
    terminal = Terminal(lang)
    if as_json:
        terminal.json(series_data(read, projected, remarks))
    else:
        show_series(terminal, read, projected, remarks)
