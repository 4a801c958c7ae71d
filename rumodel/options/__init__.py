"""Three stand-alone real-option models of support schemes. Each runs its base case with no arguments."""

from rumodel.options.lattice_model.result import LatticeResult
from rumodel.options.lattice_model.run import lattice
from rumodel.options.paradox_model.result import ParadoxResult
from rumodel.options.paradox_model.run import paradox
from rumodel.options.timing_model.result import TimingResult
from rumodel.options.timing_model.run import timing

__all__ = ["LatticeResult", "ParadoxResult", "TimingResult", "lattice", "paradox", "timing"]
