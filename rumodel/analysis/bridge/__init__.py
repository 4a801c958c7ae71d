"""Two runs compared: which inputs differ, and how each moves the NPV from one to the other."""

from rumodel.analysis.bridge.report import Bridge, build_bridge

__all__ = ["Bridge", "build_bridge"]
