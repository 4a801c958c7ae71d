"""Auditing a workbook that rumodel wrote."""
