"""Excel workbooks: one module a sheet, on top of `sheet`, `layout` and `book`."""
