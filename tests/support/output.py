"""Invented metered output."""

import numpy as np
import pandas as pd
import pytest

from rumodel import InputError

MONTHS = [f"2022-{month:02}" for month in range(1, 13)]
SEASONS = np.array([2900, 2600, 2500, 2100, 1700, 1300, 1200, 1400, 1800, 2300, 2700, 3000])  # MWh; 25,500


def december(step="h"):
    return pd.date_range("2022-12-01", "2022-12-31 23:59", freq=step)


def table(dates, **columns):
    return pd.DataFrame({"date": dates} | columns)


def column(dates, heading, values):
    return pd.DataFrame({"date": dates, heading: values})


def mwh(series):
    return series.monthly.sum() / 1000


def told(series, code, *periods):
    """The messages with this code that name all of these periods or cells."""
    messages = (*series.notes, *series.warnings)
    return [one for one in messages if one.code == code and all(period in one for period in periods)]


def asked(read, *arguments, **options):
    """The code of the one question that a reading asks, and the options that it offers."""
    with pytest.raises(InputError) as refused:
        read(*arguments, **options)
    (question,) = refused.value.messages
    return question.code, [{option.name: option.value} for option in question.options]
