"""A deal's documents as they are saved: the statutory accounts, and the bank's schedule of repayments."""
