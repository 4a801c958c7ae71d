"""Where a figure comes from, and whether a workbook, a statement or another project agrees with it."""
