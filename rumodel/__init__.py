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
    from rumodel import options, pipeline
    from rumodel.appraisal.loading import load
    from rumodel.appraisal.result import Result, run
    from rumodel.auditing.bridge import Bridge
    from rumodel.auditing.explanation import explain
    from rumodel.market.reading import read_series
    from rumodel.project.project import Project
    from rumodel.studies.auction import Auction, auction
    from rumodel.studies.auditing import audit, compare
    from rumodel.studies.conventional import Conventional, conventional
    from rumodel.studies.portfolio import Portfolio, portfolio
    from rumodel.studies.risk import RiskResult, risk
    from rumodel.studies.solve import Solution, solve

__all__ = [
    "Auction",
    "Bridge",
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
    "compare",
    "conventional",
    "explain",
    "load",
    "options",
    "pipeline",
    "portfolio",
    "read_series",
    "risk",
    "run",
    "solve",
]

_HOMES = {
    "appraisal.loading": ("load",),
    "appraisal.result": ("Result", "run"),
    "auditing.bridge": ("Bridge",),
    "auditing.explanation": ("explain",),
    "market.reading": ("read_series",),
    "project.project": ("Project",),
    "studies.auction": ("Auction", "auction"),
    "studies.auditing": ("audit", "compare"),
    "studies.conventional": ("Conventional", "conventional"),
    "studies.portfolio": ("Portfolio", "portfolio"),
    "studies.risk": ("RiskResult", "risk"),
    "studies.solve": ("Solution", "solve"),
}


def __getattr__(name: str) -> Any:
    if name in ("options", "pipeline"):
        return import_module(f"rumodel.{name}")
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"rumodel.{home}"), name)
    raise AttributeError(f"module 'rumodel' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
