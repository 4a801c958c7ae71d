"""Timing, peak memory and the report that every benchmark prints."""

from __future__ import annotations

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

RUMODEL = (sys.executable, "-m", "rumodel")
IMPORT_PANDAS = (sys.executable, "-c", "import pandas")


class Usage(NamedTuple):
    seconds: float
    megabytes: float


class Figure(NamedTuple):
    """A measured value, and the most (or with `at_least`, the least) that it may be."""

    label: str
    value: float
    target: float
    at_least: bool = False

    @property
    def is_met(self) -> bool:
        return self.value >= self.target if self.at_least else self.value <= self.target


def best_time(action: Callable[[], object], repeats: int = 5) -> float:
    """The shortest of several runs, which is the least disturbed by other work."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        action()
        times.append(time.perf_counter() - started)
    return min(times)


def compare_commands(commands: Sequence[Sequence[str]], folder: Path, repeats: int = 5) -> list[Usage]:
    """Each command's best time and highest memory. They take turns, so a busy spell slows all alike."""
    rounds = [[_usage(command, folder) for command in commands] for _ in range(repeats)]
    return [
        Usage(min(run.seconds for run in runs), max(run.megabytes for run in runs))
        for runs in zip(*rounds, strict=True)
    ]


def _usage(command: Sequence[str], folder: Path) -> Usage:
    started = time.perf_counter()
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    _, status, resources = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    unit = 1 if sys.platform == "darwin" else 1024
    return Usage(time.perf_counter() - started, resources.ru_maxrss * unit / 1e6)


def report(*figures: Figure) -> None:
    """Print the figures, and exit with 1 if a target is missed."""
    for figure in figures:
        bound = "at least" if figure.at_least else "at most"
        verdict = "met" if figure.is_met else "MISSED"
        print(f"{figure.label}: {figure.value:,.2f} (target: {bound} {figure.target:,g}) {verdict}")
    if not all(figure.is_met for figure in figures):
        sys.exit(1)
