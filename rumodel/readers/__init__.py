"""Tables as people save them: text, a workbook, a web page, or a pandas DataFrame or Series.

`read_file` gives the cells, `propose` says how they answer a client's `Schema` or else asks, and `extract` gives the
figures. Nothing here knows about finance.
"""

from rumodel.readers.extraction import extract
from rumodel.readers.files import read_file
from rumodel.readers.frames import (
    MemoryTable,
    TableLike,
    TableSource,
    is_frame,
    is_in_memory,
    table_source,
    table_sources,
)
from rumodel.readers.grid import Grid
from rumodel.readers.periods import Precision
from rumodel.readers.proposal import Questions, Reading, Taken, propose
from rumodel.readers.schema import Choices, Field, Schema, question
from rumodel.readers.series import Series
from rumodel.readers.table import Table

__all__ = [
    "Choices",
    "Field",
    "Grid",
    "MemoryTable",
    "Precision",
    "Questions",
    "Reading",
    "Schema",
    "Series",
    "Table",
    "TableLike",
    "TableSource",
    "Taken",
    "extract",
    "is_frame",
    "is_in_memory",
    "propose",
    "question",
    "read_file",
    "table_source",
    "table_sources",
]
