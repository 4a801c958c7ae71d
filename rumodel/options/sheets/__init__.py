"""The workbooks of the real-option models."""
