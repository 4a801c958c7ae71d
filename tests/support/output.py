"""Invented metered output."""

import numpy as np
import pandas as pd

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


def told(series, *words):
    return [text for text in (*series.notes, *series.warnings) if all(word in text for word in words)]
