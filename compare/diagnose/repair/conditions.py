"""Where a formula holds: a simple inequality that parts the points at which it does from the others."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from compare.case.points import Point
from compare.diagnose.arithmetic import Evaluator
from compare.diagnose.experiments import Samples
from compare.diagnose.printing import text
from compare.diagnose.space import Space
from fem.expressions.tree import Node, binary, number, use

# So many points must lie on each side, and no more than this share of those that hold on the wrong one.
FEWEST_A_SIDE, STRAYS = 2, 0.15
BISECTIONS = 8


def boundaries(samples: Samples, held: NDArray[Any], names: Mapping[str, Node]) -> list[Node]:
    """Conditions that no failing point meets, and nearly every other does; the simplest and widest first."""
    if min(held.sum(), (~held).sum()) < FEWEST_A_SIDE:
        return []
    row = samples.evaluator.row
    moving = {node: own for node in names.values() if np.ptp(own := row(node)) > 0}
    found = {}
    for limit in _limits(list(names.values())):
        values = row(limit)
        for node, own in moving.items():
            if node.value in {each.value for each in limit.own_nodes()}:
                continue
            for relation, inside in (("<=", own <= values), (">=", own >= values)):
                if not (inside & ~held).any() and (strays := (held & ~inside).sum()) <= STRAYS * held.sum():
                    condition = Node("compare", (use(node), limit), (relation,))
                    found[condition] = strays + len(condition.nodes) / 2
    return sorted(found, key=found.__getitem__)


def new_conditions(old: Node, new: Node) -> list[Node]:
    """The comparisons of the new formula whose boundaries the old one does not have."""

    def comparisons(tree: Node) -> dict[frozenset[str], Node]:
        return {frozenset(map(text, node.args)): node for node in tree.nodes if node.op == "compare"}

    before = comparisons(old)
    return [node for sides, node in comparisons(new).items() if sides not in before]


def meets(condition: Node, point: Point) -> bool:
    return bool(Evaluator([point]).row(condition)[0])


def near_boundary(space: Space, condition: Node, pool: Sequence[Point]) -> list[Point]:
    """Points that close in on the boundary by bisection, so that one in the wrong place is found out."""

    def is_inside(point: Point) -> bool:
        return meets(condition, space.case.complete(point))

    moving = [name for name in space.behind(condition.symbols) if space.is_continuous(name)]
    inside = next(filter(is_inside, pool), None)
    ends = ({**inside, **{name: each[name] for name in moving if name in each}} for each in pool if inside)
    outside = next((end for end in ends if space.admits(end) and not is_inside(end)), None)
    points: list[Point] = []
    while inside and outside and len(points) < BISECTIONS:
        middle = {**inside, **{name: (inside[name] + outside[name]) / 2 for name in moving if name in inside}}
        if not space.admits(middle):
            break
        points.append(middle)
        inside, outside = (middle, outside) if is_inside(middle) else (inside, middle)
    return points


def _limits(names: list[Node]) -> Iterator[Node]:
    yield from map(use, names)
    yield from map(number, (0, 0.5, 1))
    yield from (binary(use(name), "/", number(2)) for name in names)
    yield from (binary(use(first), "*", use(second)) for first, second in itertools.combinations(names, 2))
    yield from (binary(number(1), "-", use(name)) for name in names)
    for op, (first, second) in itertools.product("-/", itertools.permutations(names, 2)):
        yield binary(use(first), op, use(second))
    yield from (binary(use(first), "+", use(second)) for first, second in itertools.combinations(names, 2))
