"""A financial model of renewable-energy projects under Russia's capacity mechanism (Decree 449).

>>> result = rumodel.run(rumodel.load("wind"))
>>> result.indicators
>>> result.to_excel("wind.xlsx")

The names in `__all__` are the public interface. They load on first use, so that `rumodel --help` is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from rumodel.core.errors import InputError
from rumodel.core.version import __version__

if TYPE_CHECKING:
    from rumodel import options
    from rumodel.appraisal.loading import load
    from rumodel.appraisal.result import Result, run
    from rumodel.auditing.questions import audit, explain
    from rumodel.market.series.reader import read_series
    from rumodel.project.project import Project
    from rumodel.studies.auction import Auction, auction
    from rumodel.studies.conventional.result import Conventional, conventional
    from rumodel.studies.portfolio import Portfolio, portfolio
    from rumodel.studies.public import risk, solve
    from rumodel.studies.risk.result import RiskResult
    from rumodel.studies.solve import Solution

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
    "Auction": "studies.auction",
    "Conventional": "studies.conventional.result",
    "Portfolio": "studies.portfolio",
    "Project": "project.project",
    "Result": "appraisal.result",
    "RiskResult": "studies.risk.result",
    "Solution": "studies.solve",
    "auction": "studies.auction",
    "audit": "auditing.questions",
    "conventional": "studies.conventional.result",
    "explain": "auditing.questions",
    "load": "appraisal.loading",
    "portfolio": "studies.portfolio",
    "read_series": "market.series.reader",
    "risk": "studies.public",
    "run": "appraisal.result",
    "solve": "studies.public",
}


def __getattr__(name: str) -> Any:
    if name == "options":
        return import_module("rumodel.options")
    if name not in _HOMES:
        raise AttributeError(f"module 'rumodel' has no attribute {name!r}")
    return getattr(import_module(f"rumodel.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
