"""The tree of what a figure rests on. Each line is opened once, as near the root as it occurs."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field

from rumodel.analysis.explanation.working import Figure, figures_read
from rumodel.formula import Evaluation, Line


@dataclass
class Node:
    figure: Figure
    repeated: bool = False  # its line is opened elsewhere in the tree
    children: list[Node] = field(default_factory=list)

    def walk(self, depth: int | None, level: int = 0) -> Iterator[tuple[int, Node]]:
        yield level, self
        if depth is None or level < depth:
            for child in self.children:
                yield from child.walk(depth, level + 1)


def grow_tree(figure: Figure, values: Evaluation) -> Node:
    root = Node(figure)
    opened, searched = {figure.line}, set[Figure]()
    waiting, repeats = deque([root]), deque[Node]()
    while waiting or repeats:
        node = (waiting or repeats).popleft()
        if node.repeated:
            below = _first_met(node.figure, values, opened, searched)
        else:
            below = iter(figures_read(node.figure, values))
            searched.add(node.figure)
        for used in below:
            child = Node(used, repeated=used.line in opened and used.line.formula is not None)
            node.children.append(child)
            opened.add(used.line)
            (repeats if child.repeated else waiting).append(child)
    return root


def _first_met(
    figure: Figure, values: Evaluation, opened: set[Line], searched: set[Figure]
) -> Iterator[Figure]:
    """Lines that only another year leads to, as last year's balance leads back to the capital."""
    waiting = [figure]
    while waiting:
        current = waiting.pop()
        if current.line not in opened:
            yield current
        elif current not in searched:
            searched.add(current)
            waiting += reversed(figures_read(current, values))
