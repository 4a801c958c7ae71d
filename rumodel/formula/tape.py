"""The array operations of one evaluation, recorded so that they can be repeated on batch after batch of draws.

A replay skips all that the draws do not touch, and lets go of each array after its last use.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

# Numbers give a number, so a later test for a blank need not be recorded.
_KEEP_NUMBERS = (np.add, np.subtract, np.multiply, np.negative, np.minimum, np.maximum, np.where)
_GIVE_TRUTHS = {
    *(np.less, np.less_equal, np.greater, np.greater_equal, np.equal, np.not_equal),
    *(np.bitwise_and, np.bitwise_or),
}
# With this on its right, or on either side unless it subtracts or divides, a function gives its other argument.
_NEUTRAL = {
    np.add: 0,
    np.subtract: 0,
    np.multiply: 1,
    np.divide: 1,
    np.bitwise_and: True,
    np.bitwise_or: False,
}


class Traced(NDArrayOperatorsMixin):
    """Stands for an array while a tape is recorded. `is_number` is known to hold in every draw."""

    def __init__(self, tape: Tape, slot: int, *, is_number: bool = False, is_truth: bool = False) -> None:
        self.tape, self.slot, self.is_number, self.is_truth = tape, slot, is_number, is_truth

    def __array_ufunc__(self, function: Any, method: Any, *arguments: Any, **options: Any) -> Any:
        if function is np.equal and arguments[0] is arguments[1] and self.is_number:
            return True
        # This spares a pass over the draws for every switch and multiplier at rest. 1 × a truth is a number, though.
        if function in _NEUTRAL and self.is_truth == (function in _GIVE_TRUTHS):
            left, right = arguments
            other = right if left is self else left
            is_in_order = left is self or function not in (np.subtract, np.divide)
            if is_in_order and type(other) is not Traced and other == _NEUTRAL[function]:
                return self
        return self.tape.record(function, arguments)

    def __array_function__(
        self, function: Callable[..., Any], types: Any, arguments: Any, options: Any
    ) -> Traced:
        return self.tape.record(function, arguments)


def _is_number(value: Any) -> bool:
    return value.is_number if type(value) is Traced else bool(np.isfinite(value))


class Tape:
    def __init__(self) -> None:
        self._slots: list[Any] = []  # the constants, and None for each array
        self._known: dict[Hashable, int] = {}
        self._inputs: list[int] = []
        self._outputs: list[int] = []
        self._steps: list[tuple[Callable[..., Any], tuple[int, ...], int, list[int]]] = []

    def input(self) -> Traced:
        self._inputs.append(self._slot(object()))
        return Traced(self, self._inputs[-1], is_number=True)

    def record(self, function: Callable[..., Any], arguments: Sequence[Any]) -> Traced:
        used = tuple(map(self._slot_of, arguments))
        if (function, used) not in self._known:
            self._steps.append((function, used, self._slot((function, used)), []))
        is_number = function in _GIVE_TRUTHS or (
            function in _KEEP_NUMBERS and all(map(_is_number, arguments))
        )
        return Traced(
            self, self._known[function, used], is_number=is_number, is_truth=function in _GIVE_TRUTHS
        )

    def finish(self, outputs: Sequence[Any]) -> None:
        self._outputs = list(map(self._slot_of, outputs))
        needed, steps = set(self._outputs), []
        for function, used, result, _ in reversed(self._steps):
            if result in needed:
                steps.append((function, used, result, list(set(used) - needed)))
                needed.update(used)
        self._steps = steps[::-1]

    def replay(self, inputs: Sequence[Any]) -> list[Any]:
        slots = list(self._slots)
        for slot, array in zip(self._inputs, inputs, strict=True):
            slots[slot] = array
        with np.errstate(all="ignore"):
            for function, used, result, spent in self._steps:
                slots[result] = function(*[slots[slot] for slot in used])
                for slot in spent:
                    slots[slot] = None
        return [slots[slot] for slot in self._outputs]

    def _slot_of(self, value: Any) -> int:
        return value.slot if type(value) is Traced else self._slot(repr(value), value)

    def _slot(self, key: Hashable, constant: Any = None) -> int:
        if key not in self._known:
            self._known[key] = len(self._slots)
            self._slots.append(constant)
        return self._known[key]
