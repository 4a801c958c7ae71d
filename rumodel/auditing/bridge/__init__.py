"""Two runs compared: which inputs differ, and how each moves the NPV from one to the other."""

from rumodel.auditing.bridge.report import Bridge, build_bridge

__all__ = ["Bridge", "build_bridge"]
