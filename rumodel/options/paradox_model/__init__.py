"""Paradoxes of support, uncertainty and progress: a reconstruction after Welling (2016)."""
