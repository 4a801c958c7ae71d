"""The model as steps that each take and return a DataFrame with a row for each year.

A step adds its own lines, named as in `result.lines`. A cell that you have edited or added is taken as given, and
every other cell follows from it; a NaN is left to the model. A column that is no line is carried along untouched.
`rumodel.run(project, table)` gives the full result of a table, with its spider and its workbook.

>>> from rumodel import pipeline
>>> project = rumodel.load("wind")
>>> table = pipeline.market(project)
>>> table.loc[2028:, "electricity_price"] *= 1.1
>>> for step in (pipeline.capacity_price, pipeline.operations, pipeline.cash_flow):
...     table = table.pipe(step, project)
>>> pipeline.indicators(table, project).columns.tolist()
['capacity', 'premium']
"""

import warnings

import pandas as pd

from rumodel.appraisal.appraisal import indicator_names, indicator_table
from rumodel.appraisal.edited_table import edited_table
from rumodel.appraisal.loading import AnyProject, as_project
from rumodel.appraisal.warnings.adjustments import about_the_adjustments
from rumodel.model.evaluate import shown_schemes
from rumodel.pipeline.steps import with_step

__all__ = ["capacity_price", "cash_flow", "debt", "indicators", "market", "operations", "statements"]


def market(project: AnyProject) -> pd.DataFrame:
    """Start a table with the market's series that rest on no other, after any multipliers and shocks.

    Parameters
    ----------
    project : Project, Result, str, path or dict
        Anything that `rumodel.load` takes.

    Returns
    -------
    DataFrame
        A row for each year. `electricity_price` is in rub/kWh; `inflation` and `base_rate` are fractions. A
        project that gives `price_index` has that in place of `inflation`.

    Examples
    --------
    >>> from rumodel import pipeline
    >>> pipeline.market("wind").columns.tolist()
    ['electricity_price', 'inflation', 'base_rate']
    """
    loaded = as_project(project)
    return with_step(pd.DataFrame(index=pd.Index(loaded.years, name="year")), loaded, "market")


def capacity_price(table: pd.DataFrame, project: AnyProject) -> pd.DataFrame:
    """Add the expense share, the remaining principal in rub/kW, and the capacity price in rub/kW a month.

    Parameters
    ----------
    table : DataFrame
        A row for each year, as an earlier step returns it. It is not changed.
    project : Project, Result, str, path or dict
        Anything that `rumodel.load` takes.

    Returns
    -------
    DataFrame
        A copy with this step's lines added.

    Examples
    --------
    >>> from rumodel import pipeline
    >>> table = pipeline.market("wind").pipe(pipeline.capacity_price, "wind")
    >>> round(float(table.loc[2017, "capacity_price"]))
    976
    """
    return with_step(table, as_project(project), "capacity_price")


def operations(table: pd.DataFrame, project: AnyProject) -> pd.DataFrame:
    """Add output in kWh, the load coefficient, and sales, costs and assets in rubles.

    Parameters
    ----------
    table : DataFrame
        A row for each year, as an earlier step returns it. It is not changed.
    project : Project, Result, str, path or dict
        Anything that `rumodel.load` takes.

    Returns
    -------
    DataFrame
        A copy with this step's lines added.

    Examples
    --------
    >>> from rumodel import pipeline
    >>> table = pipeline.market("wind").pipe(pipeline.operations, "wind")
    >>> round(float(table.loc[2020, "generation"]))
    23652000
    """
    return with_step(table, as_project(project), "operations")


def cash_flow(table: pd.DataFrame, project: AnyProject) -> pd.DataFrame:
    """Add each scheme's revenue, EBITDA, tax and cash flow in rubles, as `capacity.ebitda` and so on.

    Parameters
    ----------
    table : DataFrame
        A row for each year, as an earlier step returns it. It is not changed.
    project : Project, Result, str, path or dict
        Anything that `rumodel.load` takes.

    Returns
    -------
    DataFrame
        A copy with this step's lines added.

    Examples
    --------
    >>> from rumodel import pipeline
    >>> table = pipeline.market("wind").pipe(pipeline.cash_flow, "wind")
    >>> round(float(table.loc[2015, "capacity.cash_flow"]))
    -32454500
    """
    return with_step(table, as_project(project), "cash_flow")


def debt(table: pd.DataFrame, project: AnyProject) -> pd.DataFrame:
    """Add the loan's schedule, CFADS and the owners' cash flow in rubles, and the DSCR.

    Parameters
    ----------
    table : DataFrame
        A row for each year, as an earlier step returns it. It is not changed.
    project : Project, Result, str, path or dict
        Anything that `rumodel.load` takes.

    Returns
    -------
    DataFrame
        A copy with this step's lines added.

    Examples
    --------
    >>> from rumodel import pipeline
    >>> table = pipeline.market("wind").pipe(pipeline.debt, "wind")
    >>> float(table["capacity.debt_balance"].max())
    0.0
    """
    return with_step(table, as_project(project), "debt")


def statements(table: pd.DataFrame, project: AnyProject) -> pd.DataFrame:
    """Add the profit and loss, the cash flow statement and the balance sheet, in rubles.

    Parameters
    ----------
    table : DataFrame
        A row for each year, as an earlier step returns it. It is not changed.
    project : Project, Result, str, path or dict
        Anything that `rumodel.load` takes.

    Returns
    -------
    DataFrame
        A copy with this step's lines added.

    Examples
    --------
    >>> from rumodel import pipeline
    >>> table = pipeline.market("wind").pipe(pipeline.statements, "wind")
    >>> round(float(table.loc[2016, "capacity.total_assets"]))
    649090000
    """
    return with_step(table, as_project(project), "statements")


def indicators(table: pd.DataFrame, project: AnyProject) -> pd.DataFrame:
    """The indicators that follow from a table. Lines that it lacks are computed.

    It warns of an edit that moves none of them.

    Parameters
    ----------
    table : DataFrame
        A row for each year, as any step returns it.
    project : Project, Result, str, path or dict
        Anything that `rumodel.load` takes.

    Returns
    -------
    DataFrame
        Shaped like `result.indicators`: sums in rubles, and rates as fractions.

    Examples
    --------
    >>> from rumodel import pipeline
    >>> figures = pipeline.indicators(pipeline.market("wind"), "wind")
    >>> round(float(figures["capacity"]["irr"]), 3)
    0.135
    """
    edited = edited_table(as_project(project), table)
    for message in about_the_adjustments(edited.project, edited.values):
        warnings.warn(message, stacklevel=2)
    return indicator_table(edited.values, indicator_names([edited.project]), shown_schemes(edited.project))
