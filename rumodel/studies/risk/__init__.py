"""Risk analysis: the Datar-Mathews simulation, the fuzzy pay-off and the decision tree."""
