"""Reading a project's workbook back, with the analyst's changes."""
