"""A table with one project to a row: its columns are project-file keys, laid over a base project."""

from rumodel.studies.portfolio.inputs.entries import Base, ProjectRow, as_base, entries_of
from rumodel.studies.portfolio.inputs.rows import ProjectTable, TableRow, read_rows

__all__ = ["Base", "ProjectRow", "ProjectTable", "TableRow", "as_base", "entries_of", "read_rows"]
