"""The full Japanese study against importing pandas, both timed in this run."""

import statistics
import subprocess
import sys
import time

from benchmarks.measure import Figure, report
from rumodel.options import lattice

REPEATS = 5
TARGET = 1.0  # the study's time over the import's

_TIMED_IMPORT = "import time; start = time.perf_counter(); import pandas; print(time.perf_counter() - start)"


def import_seconds() -> float:
    """In a new interpreter, without its start-up."""
    return float(
        subprocess.run([sys.executable, "-c", _TIMED_IMPORT], check=True, capture_output=True).stdout
    )


def study_seconds() -> float:
    """From the settings to the tables: four periods, two schemes and two tariff modes."""
    start = time.perf_counter()
    result = lattice()
    _ = result.cases, result.yearly
    return time.perf_counter() - start


def main() -> None:
    # Taken in turns, so that a busy machine slows both alike.
    studies, imports = zip(*((study_seconds(), import_seconds()) for _ in range(REPEATS)), strict=True)
    study, pandas = statistics.median(studies), statistics.median(imports)
    print(f"Full study, {len(lattice().cases)} lattices: {study * 1000:.0f} ms (median of {REPEATS})")
    print(f"Importing pandas: {pandas * 1000:.0f} ms")
    report(Figure("study / import pandas", study / pandas, TARGET))


if __name__ == "__main__":
    main()
