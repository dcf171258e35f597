"""The values of formulas' trees at many points, and for many alternatives, at once.

Arrays have three axes: two for alternatives, and the last for points. What has no value is NaN.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from compare.case.points import Point
from fem.arrays import Floats
from fem.expressions.in_bulk import applied
from fem.expressions.tree import Node

# The halvings give two digits. Each step of the Illinois method then multiplies the digits by about 1.44.
HALVINGS, SECANT_STEPS = 7, 11
# The sign changes at a pole too, but there the function does not fall to this share of its first size.
VANISHED = 1e-3


def choice(alternatives: Sequence[Node], axis: int) -> Node:
    """A node that takes each of the alternatives, along the first or the second axis."""
    return Node("choice", tuple(alternatives), axis)


def array(values: Floats) -> Node:
    """A node with given values."""
    return Node("array", value=values)


class Evaluator:
    """Evaluates trees at fixed points. The parts that a tree shares with a remembered one cost nothing."""

    def __init__(self, points: Sequence[Point]) -> None:
        self.count = len(points)
        self.columns: Mapping[str, Any] = {
            "pi": np.float64(math.pi),
            **{name: _column([point.get(name) for point in points]) for name in points[0]},
        }
        self._known: dict[Node, Any] = {}

    def __call__(self, tree: Node, unknown: Any = math.nan) -> Floats:
        """The values, with all three axes."""
        return np.asarray(np.zeros((1, 1, self.count)) + self._value(tree, {}, unknown))

    def row(self, tree: Node, unknown: Any = math.nan) -> Floats:
        """The value at each point, of a tree without alternatives."""
        return np.asarray(self(tree, unknown)[0, 0])

    def remember(self, tree: Node) -> None:
        for node in reversed(tree.nodes):
            if not node.has_unknown:
                self._known[node] = self._value(node, {}, math.nan)

    def _value(self, node: Node, found: dict[Node, Any], unknown: Any) -> Any:
        if node in self._known:
            return self._known[node]
        if node not in found:
            found[node] = self._compute(node, found, unknown)
        return found[node]

    def _compute(self, node: Node, found: dict[Node, Any], unknown: Any) -> Any:
        match node.op:
            case "number":
                return node.value if isinstance(node.value, str) else np.float64(node.value)
            case "array":
                return node.value
            case "symbol":
                return self.columns[node.value]
            case "unknown":
                return unknown
            case "defined":
                return self._value(node.args[0], found, unknown)
            case "solve":
                value, equation, *bracket = node.args
                low, high = (self._value(end, found, unknown) for end in bracket)
                return self._value(value, {}, zero_between(lambda x: self._value(equation, {}, x), low, high))
        arguments = [self._value(argument, found, unknown) for argument in node.args]
        return _stack(arguments, node.value, self.count) if node.op == "choice" else applied(node, arguments)


def _column(values: list[Any]) -> Any:
    if all(isinstance(value, int | float) or value is None for value in values):
        return np.array(values, dtype=float).reshape(1, 1, -1)
    return np.array([str(value) for value in values]).reshape(1, 1, -1)


def _stack(values: list[Any], axis: int, count: int) -> Floats:
    across = max(value.shape[1 - axis] if value.ndim else 1 for value in values)
    stacked = np.empty((len(values), across, count))
    for index, value in enumerate(values):
        # An alternative that holds the unknown has been worked out for every alternative's root.
        stacked[index] = value.take(index % value.shape[axis], axis) if value.ndim else value
    return stacked.swapaxes(0, axis)


def zero_between(function: Callable[[Any], Any], low: Any, high: Any) -> Floats:
    """Where each entry of a function is zero, by bisection and then the Illinois method; else NaN."""
    at_low, at_high = function(low), function(high)
    bracketed, start = at_low * at_high <= 0, np.maximum(np.abs(at_low), np.abs(at_high))
    for step in range(HALVINGS + SECANT_STEPS):
        share = 0.5 if step < HALVINGS else np.where(at_high != at_low, at_high / (at_high - at_low), 0.0)
        middle = high - share * (high - low)
        at_middle = function(middle)
        crossed = at_middle * at_high < 0
        low, at_low = np.where(crossed, high, low), np.where(crossed, at_high, at_low)
        if step >= HALVINGS:
            at_low = np.where(crossed, at_low, at_low / 2)
        high, at_high = middle, at_middle
    return np.where(bracketed & (np.abs(at_high) <= VANISHED * start), high, np.nan)
