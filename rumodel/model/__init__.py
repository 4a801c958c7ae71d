"""The financial model: every line item, defined once, in the order of the calculation."""
