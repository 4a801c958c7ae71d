"""A table with one project to a row: its columns are project-file keys, laid over a base project."""

from rumodel.studies.portfolio.inputs.rows import Row, Rows, read_rows
from rumodel.studies.portfolio.inputs.variants import Base, Variant, variants_of

__all__ = ["Base", "Row", "Rows", "Variant", "read_rows", "variants_of"]
