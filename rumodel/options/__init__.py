"""Three stand-alone real-option models of support schemes. Each runs its base case with no arguments."""

from rumodel.options.lattice_model import LatticeResult, lattice
from rumodel.options.paradox_model import ParadoxResult, paradox
from rumodel.options.timing_model import TimingResult, timing

__all__ = ["LatticeResult", "ParadoxResult", "TimingResult", "lattice", "paradox", "timing"]
