"""The tree of what a figure rests on. A line is opened again only for a year that reads something new."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache

from rumodel.auditing.explanation.working import Figure, figures_read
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
    root, opened = Node(figure), {figure.line}
    reads = cache(lambda figure: figures_read(figure, values))
    waiting, repeats = deque([root]), deque[Node]()
    while waiting or repeats:
        if waiting:
            node = waiting.popleft()
            for used in reads(node.figure):
                child = Node(used, repeated=used.line in opened and used.line.formula is not None)
                node.children.append(child)
                opened.add(used.line)
                (repeats if child.repeated else waiting).append(child)
        elif (found := _nearest_with_news(repeats[0].figure, reads, opened)) is None:
            repeats.popleft()
        elif found == repeats[0].figure:
            repeats[0].repeated = False
            waiting.append(repeats.popleft())
        else:
            repeats[0].children.append(Node(found))
            waiting.append(repeats[0].children[-1])
    return root


def _nearest_with_news(
    start: Figure, reads: Callable[[Figure], list[Figure]], opened: set[Line]
) -> Figure | None:
    """A year that reads a line not yet in the tree, as only the first year's balance reads the capital."""
    seen, waiting = {start}, deque([start])
    while waiting:
        figure = waiting.popleft()
        if any(used.line not in opened for used in reads(figure)):
            return figure
        waiting += (used for used in reads(figure) if used not in seen)
        seen.update(reads(figure))
    return None
