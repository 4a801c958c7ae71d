"""Workbooks that come back: reading their inputs, and auditing their formulas."""
