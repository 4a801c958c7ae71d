"""How a year's output falls on its quarters."""

# Means from a third party's copy of the Market Council's register of certificates, 2015-2023: 383 years of 111
# solar units, one year each of five wind farms, and 47 years of 8 hydro plants, which differ widely.
USUAL_SEASONS = {
    "solar": (0.18, 0.36, 0.33, 0.13),
    "wind": (0.31, 0.20, 0.20, 0.29),
    "hydro": (0.20, 0.31, 0.23, 0.26),
}
