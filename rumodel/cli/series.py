"""`rumodel series`: how a file is read, its yearly values, and for the market its forecast and backtest."""

from functools import partial
from pathlib import Path
from typing import Annotated

from rumodel.cli.options import METHODS, argument, flag, option
from rumodel.cli.publishing import Printer
from rumodel.core.errors import InputError
from rumodel.core.language import Text

_reading, _forecast = partial(option, panel="Reading"), partial(option, panel="Forecast")
_FILES_HELP = "CSV, Excel, a web page, or the exchange's JSON or XML, as downloaded. Several are joined."
_UNIT_HELP = "rub/MWh, rub/kWh, percent, fraction; for CPI also index, level, yoy, ytd; for output kWh, MW or the like."


def series(
    out: Printer,
    files: Annotated[list[Path], argument("FILE...", _FILES_HELP)],
    kind: Annotated[
        str,
        option(
            "KIND",
            "What the file holds: price, base-rate, key-rate, inflation, output or accounts.",
            "--kind",
        ),
    ],
    column: Annotated[str | None, _reading("NAME", "A heading, a maturity or a column letter.")] = None,
    sheet: Annotated[str | None, _reading("NAME", "A sheet's name or position.")] = None,
    zone: Annotated[str | None, _reading("1|2", "Price zone: Europe and the Urals, or Siberia.")] = None,
    unit: Annotated[str | None, _reading("UNIT", _UNIT_HELP, "--unit")] = None,
    date_format: Annotated[str | None, _reading("FORMAT", "dmy, mdy, or a format such as %d.%m.%Y.")] = None,
    scenario: Annotated[str | None, _reading("NAME", "Where the table has several.")] = None,
    dates: Annotated[str | None, _reading("NAME", "The column that dates the rows, or 'headings'.")] = None,
    encoding: Annotated[str | None, _reading("NAME", "Of a text file, such as koi8-r.", "--encoding")] = None,
    separator: Annotated[str | None, _reading("SIGN", "Between the columns of a text file.")] = None,
    as_is: Annotated[bool, _reading("", "Accept figures that are refused as doubtful.", "--as-is")] = False,
    capacity_mw: Annotated[str | None, _reading("MW", "For output: the plant's capacity.")] = None,
    form: Annotated[str | None, _reading("FORM", "For accounts: full or simplified.", "--form")] = None,
    forecast: Annotated[str | None, _forecast("METHOD", f"{METHODS}; auto by default.")] = None,
    long_run_inflation: Annotated[str | None, _forecast("RATE", "For the outlook; 4% by default.")] = None,
    long_run_base_rate: Annotated[str | None, _forecast("RATE", "By default 4.5 points above that.")] = None,
    real_price_growth: Annotated[str | None, _forecast("RATE", "For the outlook; 0 by default.")] = None,
    fit_from: Annotated[str | None, _forecast("YYYY-MM", "First month fitted.")] = None,
    fit_to: Annotated[str | None, _forecast("YYYY-MM", "Last month fitted.")] = None,
    until: Annotated[str | None, _forecast("YEAR", "Last year forecast; by default 25 years on.")] = None,
) -> None:
    """Show how a file is read: a market series with its forecast and backtest, metered output, or accounts."""
    from rumodel.market.reading import read_series
    from rumodel.market.report import ForecastableSeries, forecast_series

    read = read_series(
        files,
        kind,
        column=column,
        sheet=sheet,
        zone=zone,
        unit=unit,
        date_format=date_format,
        scenario=scenario,
        dates=dates,
        encoding=encoding,
        separator=separator,
        as_is=as_is,
        capacity_mw=capacity_mw,
        form=form,
    )
    asked = {
        "forecast": forecast,
        "fit_from": fit_from,
        "fit_to": fit_to,
        "long_run_inflation": long_run_inflation,
        "long_run_base_rate": long_run_base_rate,
        "real_price_growth": real_price_growth,
    }
    if isinstance(read, ForecastableSeries):
        out.show(forecast_series(read, until, **asked | {"forecast": forecast or "auto"}))
    elif idle := [flag(name) for name, value in (asked | {"until": until}).items() if value is not None]:
        raise InputError(
            Text(
                "{} has no effect, since only the market is forecast",
                "{} не действует: прогнозируется только рынок",
            ).format(idle[0])
        )
    else:
        out.show(read)
