"""Carrying a recorded series into the future."""
