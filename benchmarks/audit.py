"""`rumodel audit` of the operating template's workbook, against importing pandas."""

import tempfile
from pathlib import Path

import rumodel
from benchmarks.measure import IMPORT_PANDAS, RUMODEL, Figure, compare_commands, report
from rumodel.core.resources import TEMPLATES


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        workbook = rumodel.run(TEMPLATES / "operating.toml").to_excel(Path(folder) / "operating.xlsx")
        pandas, audit = compare_commands([IMPORT_PANDAS, (*RUMODEL, "audit", str(workbook))], Path(folder))
    print(f"import pandas: {pandas.seconds:.2f} s")
    report(
        Figure("audit operating.xlsx / import pandas", audit.seconds / pandas.seconds, 12),
        Figure("audit operating.xlsx: peak memory, MB", audit.megabytes, 300),
    )


if __name__ == "__main__":
    main()
