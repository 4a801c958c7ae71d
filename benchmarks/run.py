"""`rumodel run`, workbook included, against importing pandas."""

import tempfile
from pathlib import Path

from benchmarks.measure import IMPORT_PANDAS, RUMODEL, Figure, compare_commands, report
from rumodel.core.resources import TEMPLATES

# Each project's greatest ratio and peak memory in MB.
TARGETS = {"wind": (4, 300), "project": (5, 300), "operating": (4.5, 300)}


def main() -> None:
    runs = [
        (*RUMODEL, "run", name if name == "wind" else str(TEMPLATES / f"{name}.toml")) for name in TARGETS
    ]
    with tempfile.TemporaryDirectory() as folder:
        pandas, *measured = compare_commands([IMPORT_PANDAS, *runs], Path(folder), repeats=7)
    print(f"import pandas: {pandas.seconds:.2f} s")
    figures = []
    for (name, (ratio, megabytes)), run in zip(TARGETS.items(), measured, strict=True):
        figures.append(Figure(f"run {name} / import pandas", run.seconds / pandas.seconds, ratio))
        figures.append(Figure(f"run {name}: peak memory, MB", run.megabytes, megabytes))
    report(*figures)


if __name__ == "__main__":
    main()
