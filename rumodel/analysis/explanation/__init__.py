"""One figure explained: its formula, the numbers in it, its source, and all that it rests on."""

from rumodel.analysis.explanation.report import Explanation, explain_figure

__all__ = ["Explanation", "explain_figure"]
