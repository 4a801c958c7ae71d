"""Deadlines to build, FIT and FIP on a lattice, for Japanese solar (Yamada and Matsuhashi, 2017)."""
