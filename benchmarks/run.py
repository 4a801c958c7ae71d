"""`rumodel run`, workbook included, against importing pandas."""

import tempfile
from pathlib import Path

from benchmarks.measure import IMPORT_PANDAS, RUMODEL, Figure, compare_commands, report
from rumodel.core.resources import TEMPLATES

PROJECTS = ("wind", "project", "operating")
MOST_RATIO, MOST_MEGABYTES = 6, 300


def main() -> None:
    runs = [
        (*RUMODEL, "run", name if name == "wind" else str(TEMPLATES / f"{name}.toml")) for name in PROJECTS
    ]
    with tempfile.TemporaryDirectory() as folder:
        pandas, *measured = compare_commands([IMPORT_PANDAS, *runs], Path(folder), repeats=7)
    print(f"import pandas: {pandas.seconds:.2f} s")
    figures = []
    for name, run in zip(PROJECTS, measured, strict=True):
        figures.append(Figure(f"run {name} / import pandas", run.seconds / pandas.seconds, MOST_RATIO))
        figures.append(Figure(f"run {name}: peak memory, MB", run.megabytes, MOST_MEGABYTES))
    report(*figures)


if __name__ == "__main__":
    main()
