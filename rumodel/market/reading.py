"""`read_series`: any kind of series by itself, outside a project."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, overload

from rumodel.core.errors import InputError, naming
from rumodel.core.fields import Choice, Range
from rumodel.core.language import Text
from rumodel.core.messages import Message, Option
from rumodel.core.settings import validated
from rumodel.documents.accounts import Accounts, AccountsFile, read_accounts
from rumodel.market.metering.reader import read_output
from rumodel.market.metering.result import OutputSeries
from rumodel.market.report import ForecastableSeries
from rumodel.market.series.kinds import KINDS
from rumodel.market.series.options import ReadOptions
from rumodel.readers import TableLike, TableSource, table_sources

OUTPUT, ACCOUNTS = "output", "accounts"
KIND = Choice(
    *KINDS,
    OUTPUT,
    ACCOUNTS,
    aliases={"prices": "price", "yield": "base-rate", "cpi": "inflation", "generation": OUTPUT},
)
_CAPACITY = Range(0, 100_000, above_low=True)


@overload
def read_series(
    path: TableLike | Sequence[TableLike], kind: Literal["output"], **options: Any
) -> OutputSeries: ...
@overload
def read_series(path: TableLike, kind: Literal["accounts"], **options: Any) -> Accounts: ...
@overload
def read_series(path: TableLike | Sequence[TableLike], kind: str, **options: Any) -> ForecastableSeries: ...
def read_series(  # type: ignore[misc]
    path: TableLike | Sequence[TableLike],
    kind: str,
    *,
    column: str | None = None,
    sheet: str | None = None,
    zone: int | str | None = None,
    unit: str | None = None,
    date_format: str | None = None,
    scenario: str | None = None,
    dates: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    as_is: bool = False,
    capacity_mw: float | str | None = None,
    form: str | None = None,
) -> ForecastableSeries | OutputSeries | Accounts:
    """Read a market series, a plant's metered output or its statutory accounts, as it was downloaded.

    The options settle what the file leaves open. Without them, such a file raises InputError.

    Parameters
    ----------
    path : path, DataFrame or Series, or a list of them
        Several are joined, as the parts of one series.
    kind : {"price", "base-rate", "key-rate", "inflation", "output", "accounts"}
    column : str, optional
        A heading, a maturity or a column letter.
    sheet : str, optional
        A sheet's name or position.
    zone : {1, 2}, optional
        The price zone: Europe and the Urals, or Siberia.
    unit : str, optional
        Such as ``"rub/MWh"``, ``"percent"``, ``"MWh"`` or ``"cumulative kWh"``.
    date_format : str, optional
        ``"dmy"``, ``"mdy"``, or a format such as ``"%d.%m.%Y"``.
    scenario : str, optional
        The one to take, where the table has several.
    dates : str, optional
        The heading or letter of the column that dates the rows, or ``"headings"`` if the periods run across.
    encoding, separator : str, optional
        Of a text file, such as ``"koi8-r"`` and ``";"``.
    as_is : bool
        Accept figures that are refused as doubtful, such as an outlier or prices with VAT.
    capacity_mw : float, optional
        For output: the plant's capacity in MW, which gives the capacity factor and bounds the figures.
    form : {"full", "simplified"}, optional
        For accounts, where the file does not show it.

    Returns
    -------
    ForecastableSeries, OutputSeries or Accounts
        ``monthly`` and ``yearly`` hold the values: rub/kWh, fractions, or kWh of output. ``notes`` and
        ``warnings`` say what was assumed. Accounts have ``balances``, by date.

    Examples
    --------
    >>> prices = pd.Series([1400, 1500], index=[2022, 2023], name="Price, rub/MWh")
    >>> rumodel.read_series(prices, "price").yearly.round(2).tolist()
    [1.4, 1.5]
    >>> readings = pd.Series([24_000, 47_000], index=[2022, 2023], name="Cumulative output, MWh")
    >>> rumodel.read_series(readings, "output", capacity_mw=10).yearly.tolist()
    [24000000.0, 23000000.0]
    """
    given = {
        "column": column,
        "sheet": sheet,
        "zone": zone,
        "unit": unit,
        "date_format": date_format,
        "scenario": scenario,
        "dates": dates,
        "encoding": encoding,
        "separator": separator,
        "as_is": as_is,
    }
    kind = KIND.parse_as("kind", kind)
    sources = table_sources(path, "path")
    if kind == ACCOUNTS:
        return _accounts(sources, given | {"capacity_mw": capacity_mw, "form": form})
    if form is not None:
        raise _no_effect("form", Text("only accounts have a form", "форма бывает только у отчётности"))
    options = validated(ReadOptions, given, str(sources[0]))
    if kind == OUTPUT:
        if zone is not None:
            raise _no_effect("zone", Text("output has no price zone", "у выработки нет ценовой зоны"))
        capacity = None if capacity_mw is None else _CAPACITY.parse_as("capacity_mw", capacity_mw)
        return read_output(sources, options, capacity)
    if capacity_mw is not None:
        raise _no_effect(
            "capacity_mw", Text("only output has a capacity", "мощность нужна только для выработки")
        )
    files = [str(source.absolute()) if isinstance(source, Path) else source for source in sources]
    read_as = {"file": files if len(files) > 1 else files[0], **options.model_dump(exclude_defaults=True)}
    return replace(ForecastableSeries.read(sources, KINDS[kind], options), read_as=read_as)


def _accounts(sources: list[TableSource], options: dict[str, Any]) -> Accounts:
    given = {name: value for name, value in options.items() if value}
    for name in given.keys() - AccountsFile.model_fields.keys():
        raise _no_effect(
            name, Text("accounts are read by their line codes", "отчётность читается по кодам строк")
        )
    if len(sources) > 1:
        raise InputError(Text("accounts are read from one file", "отчётность читается из одного файла"))
    accounts = read_accounts(validated(AccountsFile, given | {"file": sources[0]}, str(sources[0])))
    with naming(str(sources[0])):
        for balance in accounts.by_date.values():
            balance.check()
    return accounts


def _no_effect(option: str, finding: Text) -> InputError:
    return InputError(Message("no_effect", finding, Text("Remove {}", "Уберите {}"), [Option(option)]))
