"""Carrying a recorded series into the future. Import `projection` only to forecast: statsmodels is slow to load."""
