"""`rumodel series`: how a file is read, its yearly values, forecast and backtest."""

from pathlib import Path
from typing import Annotated, Any

import typer

from rumodel.cli.options import METHODS, Json, Lang
from rumodel.cli.publishing import show


def _option(text: str, metavar: str, panel: str = "Reading") -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel=panel, show_default=False)


def series(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...", help="CSV, Excel, a web page, JSON or XML, as downloaded. Several are joined."
        ),
    ],
    kind: Annotated[str, typer.Option(metavar="price|base-rate|inflation", help="What the file holds.")],
    column: Annotated[str | None, _option("A heading, a maturity or a column letter.", "NAME")] = None,
    sheet: Annotated[str | None, _option("A sheet's name or position.", "NAME")] = None,
    zone: Annotated[str | None, _option("Price zone: Europe and the Urals, or Siberia.", "1|2")] = None,
    unit: Annotated[
        str | None,
        _option("rub/MWh, rub/kWh, percent, fraction; for CPI also index, level, yoy, ytd.", "UNIT"),
    ] = None,
    date_format: Annotated[str | None, _option("dmy, mdy, or a format such as %d.%m.%Y.", "FORMAT")] = None,
    scenario: Annotated[str | None, _option("Where the table has several.", "NAME")] = None,
    forecast: Annotated[str, _option(f"{METHODS}; auto by default.", "METHOD", "Forecast")] = "auto",
    long_run_inflation: Annotated[
        str | None, _option("For the outlook; 4% by default.", "RATE", "Forecast")
    ] = None,
    long_run_base_rate: Annotated[
        str | None, _option("By default 4.5 points above that.", "RATE", "Forecast")
    ] = None,
    real_price_growth: Annotated[
        str | None, _option("For the outlook; 0 by default.", "RATE", "Forecast")
    ] = None,
    fit_from: Annotated[str | None, _option("First month fitted.", "YYYY-MM", "Forecast")] = None,
    fit_to: Annotated[str | None, _option("Last month fitted.", "YYYY-MM", "Forecast")] = None,
    until: Annotated[
        str | None, _option("Last year forecast; by default 25 years on.", "YEAR", "Forecast")
    ] = None,
    lang: Lang = "en",
    as_json: Json = False,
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
    show(
        forecast_series(read, until, forecast=forecast, fit_from=fit_from, fit_to=fit_to, **assumed),
        as_json,
        lang,
    )
