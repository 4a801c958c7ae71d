"""A financial model of renewable-energy projects under Russia's capacity mechanism (Decree 449).

>>> result = rumodel.run(rumodel.load("wind"))
>>> result.indicators
>>> result.to_excel("wind.xlsx")

The names in `__all__` are the public interface. They load on first use, so that `rumodel --help` is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from rumodel.errors import InputError
from rumodel.version import __version__

if TYPE_CHECKING:
    from rumodel.analysis.result import Result, run
    from rumodel.analysis.risk.result import RiskResult, risk
    from rumodel.api import load
    from rumodel.auditing import audit, explain
    from rumodel.inputs.project import Project
    from rumodel.inputs.series import read_series

__all__ = [
    "InputError",
    "Project",
    "Result",
    "RiskResult",
    "__version__",
    "audit",
    "explain",
    "load",
    "read_series",
    "risk",
    "run",
]

_HOMES = {
    "Project": "inputs.project",
    "Result": "analysis.result",
    "RiskResult": "analysis.risk.result",
    "audit": "auditing",
    "explain": "auditing",
    "load": "api",
    "read_series": "inputs.series",
    "risk": "analysis.risk.result",
    "run": "analysis.result",
}


def __getattr__(name: str) -> Any:
    if name == "options":
        return import_module("rumodel.options")
    if name not in _HOMES:
        raise AttributeError(f"module 'rumodel' has no attribute {name!r}")
    return getattr(import_module(f"rumodel.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
