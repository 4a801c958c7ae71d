"""When to build and how large, under four support schemes (Kozlova, Fleten and Hagspiel, 2019)."""
