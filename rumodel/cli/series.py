"""`rumodel series`: how a file is read, its yearly values, forecast and backtest."""

from functools import partial
from pathlib import Path
from typing import Annotated

from rumodel.cli.options import METHODS, argument, option
from rumodel.cli.publishing import Printer

_reading, _forecast = partial(option, panel="Reading"), partial(option, panel="Forecast")
_FILES_HELP = "CSV, Excel, a web page, JSON or XML, as downloaded. Several are joined."
_UNIT_HELP = "rub/MWh, rub/kWh, percent, fraction; for CPI also index, level, yoy, ytd."


def series(
    out: Printer,
    files: Annotated[list[Path], argument("FILE...", _FILES_HELP)],
    kind: Annotated[str, option("price|base-rate|inflation", "What the file holds.")],
    column: Annotated[str | None, _reading("NAME", "A heading, a maturity or a column letter.")] = None,
    sheet: Annotated[str | None, _reading("NAME", "A sheet's name or position.")] = None,
    zone: Annotated[str | None, _reading("1|2", "Price zone: Europe and the Urals, or Siberia.")] = None,
    unit: Annotated[str | None, _reading("UNIT", _UNIT_HELP, "--unit")] = None,
    date_format: Annotated[str | None, _reading("FORMAT", "dmy, mdy, or a format such as %d.%m.%Y.")] = None,
    scenario: Annotated[str | None, _reading("NAME", "Where the table has several.")] = None,
    forecast: Annotated[str, _forecast("METHOD", f"{METHODS}.")] = "auto",
    long_run_inflation: Annotated[str | None, _forecast("RATE", "For the outlook; 4% by default.")] = None,
    long_run_base_rate: Annotated[str | None, _forecast("RATE", "By default 4.5 points above that.")] = None,
    real_price_growth: Annotated[str | None, _forecast("RATE", "For the outlook; 0 by default.")] = None,
    fit_from: Annotated[str | None, _forecast("YYYY-MM", "First month fitted.")] = None,
    fit_to: Annotated[str | None, _forecast("YYYY-MM", "Last month fitted.")] = None,
    until: Annotated[str | None, _forecast("YEAR", "Last year forecast; by default 25 years on.")] = None,
) -> None:
    """Show how a price, base-rate or inflation file is read, and its yearly values, forecast and backtest."""
    from rumodel.market.report import forecast_series
    from rumodel.market.series.reader import read_series

    read = read_series(
        files,
        kind,
        column=column,
        sheet=sheet,
        zone=zone,
        unit=unit,
        date_format=date_format,
        scenario=scenario,
    )
    assumed = {
        "long_run_inflation": long_run_inflation,
        "long_run_base_rate": long_run_base_rate,
        "real_price_growth": real_price_growth,
    }
    out.show(forecast_series(read, until, forecast=forecast, fit_from=fit_from, fit_to=fit_to, **assumed))
