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
    from rumodel import options
    from rumodel.analysis.auction import Auction, auction
    from rumodel.analysis.conventional import Conventional, conventional
    from rumodel.analysis.portfolio import Portfolio, portfolio
    from rumodel.analysis.result import Result
    from rumodel.analysis.risk.result import RiskResult
    from rumodel.analysis.solve import Solution
    from rumodel.api import load
    from rumodel.auditing import audit, explain
    from rumodel.inputs.project import Project
    from rumodel.inputs.series.reader import read_series
    from rumodel.studies import risk, run, solve

__all__ = [
    "Auction",
    "Conventional",
    "InputError",
    "Portfolio",
    "Project",
    "Result",
    "RiskResult",
    "Solution",
    "__version__",
    "auction",
    "audit",
    "conventional",
    "explain",
    "load",
    "options",
    "portfolio",
    "read_series",
    "risk",
    "run",
    "solve",
]

_HOMES = {
    "Auction": "analysis.auction",
    "Conventional": "analysis.conventional",
    "Portfolio": "analysis.portfolio",
    "Project": "inputs.project",
    "Result": "analysis.result",
    "RiskResult": "analysis.risk.result",
    "Solution": "analysis.solve",
    "auction": "analysis.auction",
    "audit": "auditing",
    "conventional": "analysis.conventional",
    "explain": "auditing",
    "load": "api",
    "portfolio": "analysis.portfolio",
    "read_series": "inputs.series.reader",
    "risk": "studies",
    "run": "studies",
    "solve": "studies",
}


def __getattr__(name: str) -> Any:
    if name == "options":
        return import_module("rumodel.options")
    if name not in _HOMES:
        raise AttributeError(f"module 'rumodel' has no attribute {name!r}")
    return getattr(import_module(f"rumodel.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
