"""Tables as people save them: text, a workbook, a web page, JSON, XML, or a pandas DataFrame or Series.

Nothing here knows about finance. `read_table` finds a header and its rows; `read_file` gives bare grids.
"""

from rumodel.tables.files import TableFile, read_file
from rumodel.tables.frames import (
    MemoryTable,
    TableLike,
    TableSource,
    is_frame,
    is_in_memory,
    table_source,
    table_sources,
)
from rumodel.tables.numbers import Numbers
from rumodel.tables.table import Table, read_table
from rumodel.tables.xlsx import open_xlsx

__all__ = [
    "MemoryTable",
    "Numbers",
    "Table",
    "TableFile",
    "TableLike",
    "TableSource",
    "is_frame",
    "is_in_memory",
    "open_xlsx",
    "read_file",
    "read_table",
    "table_source",
    "table_sources",
]
