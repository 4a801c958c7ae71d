"""`rumodel run wind`, workbook included, against importing pandas."""

import tempfile
from pathlib import Path

from benchmarks.measure import IMPORT_PANDAS, RUMODEL, Figure, compare_commands, report


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        pandas, run = compare_commands([IMPORT_PANDAS, (*RUMODEL, "run", "wind")], Path(folder), repeats=7)
    print(f"import pandas: {pandas.seconds:.2f} s; rumodel run wind: {run.seconds:.2f} s")
    report(
        Figure("run / import pandas", run.seconds / pandas.seconds, 4),
        Figure("peak memory, MB", run.megabytes, 300),
    )


if __name__ == "__main__":
    main()
