"""The series reader against pandas on a million hourly prices and on ten years of ten-minute output."""

from __future__ import annotations

import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import Figure, report
from rumodel import read_series

ROWS = 1_000_000
MOST_AGAINST_PANDAS, MOST_FOR_TEN_TIMES = 4, 12
_REPEATS = 3


@dataclass(frozen=True)
class Dialect:
    name: str
    dates: str
    separator: str = ","
    decimal: str = "."
    encoding: str = "utf-8"

    def write(self, folder: Path, rows: int) -> tuple[Path, float]:
        """A file of invented hourly prices, and their mean in rub/kWh."""
        random = np.random.default_rng(rows)
        table = pd.DataFrame(
            {
                "Дата": pd.date_range("1910-01-01", periods=rows, freq="h").strftime(self.dates),
                "Объём": random.integers(60_000, 120_000, rows),
                "Цена": random.uniform(600, 2400, rows).round(2),
            }
        )
        path = folder / f"{rows}.csv"
        table.to_csv(path, index=False, sep=self.separator, decimal=self.decimal, encoding=self.encoding)
        return path, float(table["Цена"].mean()) / 1000

    def write_output(self, folder: Path) -> tuple[Path, float]:
        """Ten years of a 10 MW plant's invented power, one row in a thousand missing, and the kWh of all rows."""
        times = pd.date_range("2015-01-01", "2024-12-31 23:50", freq="10min")
        random = np.random.default_rng(len(times))
        table = pd.DataFrame(
            {
                "Дата": times.strftime(self.dates),
                "Скорость ветра, м/с": random.uniform(0, 20, len(times)).round(1),
                "Мощность, кВт": random.uniform(0, 6000, len(times)).round(1),
            }
        )
        path, kept = folder / "output.csv", table[random.random(len(times)) > 0.001]
        kept.to_csv(path, index=False, sep=self.separator, decimal=self.decimal, encoding=self.encoding)
        return path, float(table["Мощность, кВт"].sum()) / 6

    def read_with_pandas(self, path: Path) -> None:
        """Told the dialect and the date format, which the reader has to find."""
        table = pd.read_csv(path, sep=self.separator, decimal=self.decimal, encoding=self.encoding)
        pd.to_datetime(table["Дата"], format=self.dates)


DIALECTS = (
    Dialect("ISO dates, commas", "%Y-%m-%d %H:%M"),
    Dialect("Russian dates, semicolons, cp1251", "%d.%m.%Y %H:%M", ";", ",", "cp1251"),
)


def seconds(*tasks: Callable[[], object]) -> list[float]:
    """The best processor time of each. They take turns, so that a busy machine slows them alike."""
    best = [float("inf")] * len(tasks)
    for _ in range(_REPEATS):
        for index, task in enumerate(tasks):
            started = time.process_time()
            task()
            best[index] = min(best[index], time.process_time() - started)
    return best


def peak_megabytes(path: Path) -> float:
    tracemalloc.start()
    read_series(path, "price")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def measure(dialect: Dialect, folder: Path) -> list[Figure]:
    (small, _), (large, mean) = dialect.write(folder, ROWS // 10), dialect.write(folder, ROWS)
    series = read_series(large, "price")
    if series.count != ROWS or not np.isclose(series.mean or 0, mean, rtol=1e-12, atol=0):
        sys.exit(f"{dialect.name}: the file was misread")
    ours, tenth, theirs = seconds(
        lambda: read_series(large, "price"),
        lambda: read_series(small, "price"),
        lambda: dialect.read_with_pandas(large),
    )
    print(f"{dialect.name}: {ours:.2f} s; pandas: {theirs:.2f} s")
    memory = peak_megabytes(large) / peak_megabytes(small)
    return [
        Figure(f"{dialect.name}: time against pandas", ours / theirs, MOST_AGAINST_PANDAS),
        Figure(f"{dialect.name}: time for ten times the rows", ours / tenth, MOST_FOR_TEN_TIMES),
        Figure(f"{dialect.name}: memory for ten times the rows", memory, MOST_FOR_TEN_TIMES),
    ]


def measure_output(dialect: Dialect, folder: Path) -> Figure:
    path, kwh = dialect.write_output(folder)
    yearly = read_series(path, "output", capacity_mw=10).yearly
    if len(yearly) != 10 or not np.isclose(
        yearly.sum(), kwh, rtol=1e-4
    ):  # an unfilled gap would show as 1e-3
        sys.exit(f"{dialect.name}: the output was misread")
    ours, theirs = seconds(
        lambda: read_series(path, "output", capacity_mw=10), lambda: dialect.read_with_pandas(path)
    )
    print(f"{dialect.name}, output: {ours:.2f} s; pandas: {theirs:.2f} s")
    return Figure(f"{dialect.name}: ten years of output against pandas", ours / theirs, MOST_AGAINST_PANDAS)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        figures = [figure for dialect in DIALECTS for figure in measure(dialect, Path(folder))]
        figures += [measure_output(dialect, Path(folder)) for dialect in DIALECTS]
    report(*figures)


if __name__ == "__main__":
    main()
