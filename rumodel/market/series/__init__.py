"""An analyst's own price, base-rate or inflation file, read as it was downloaded."""
