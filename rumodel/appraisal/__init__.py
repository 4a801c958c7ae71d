"""One project: its result, spider and warnings, its workbook, and reading that back."""
