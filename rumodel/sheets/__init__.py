"""Writing any workbook, and reading any back. It knows no finance."""
