"""One figure explained: its formula, the numbers in it, its source, and all that it rests on."""

from rumodel.auditing.explanation.report import Explanation, explain_figure

__all__ = ["Explanation", "explain_figure"]
