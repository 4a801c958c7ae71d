from rumodel.readers.frames import (
    MemoryTable,
    TableLike,
    TableSource,
    YearTable,
    is_frame,
    is_in_memory,
    table_source,
    table_sources,
)

__all__ = [
    "MemoryTable",
    "TableLike",
    "TableSource",
    "YearTable",
    "is_frame",
    "is_in_memory",
    "table_source",
    "table_sources",
]
