"""Tables as people save them: CSV, TSV or xlsx, in any dialect. Nothing here knows about finance.

For a file with a header and rows:

    table = read_table(path, sheet=None, expected=["name", "capex", "капзатраты"])
    column = table.find("capex", "капзатраты")        # its index, or None
    numbers = table.numbers(column, 1_000, 500_000)   # .values, .decimals, .percent, .unreadable
    table.text(column), table.rows, table.skipped     # cells, the file's row numbers, footnotes and totals

`read_file` gives every sheet as a bare grid, and `open_xlsx` opens a workbook within the size limit.
"""

from rumodel.tables.files import TableFile, read_file
from rumodel.tables.numbers import Numbers
from rumodel.tables.table import Table, read_table
from rumodel.tables.xlsx import open_xlsx

__all__ = ["Numbers", "Table", "TableFile", "open_xlsx", "read_file", "read_table"]
