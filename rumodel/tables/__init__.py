"""Tables as people save them: text, a workbook, a web page, JSON or XML. Nothing here knows about finance.

`read_table` finds a header and its rows; `read_file` gives every sheet as a bare grid.
"""

from rumodel.tables.files import TableFile, read_file
from rumodel.tables.numbers import Numbers
from rumodel.tables.table import Table, read_table
from rumodel.tables.xlsx import open_xlsx

__all__ = ["Numbers", "Table", "TableFile", "open_xlsx", "read_file", "read_table"]
