"""The value of an expression at a million points at once. Where it has none, the result is not finite."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fem.arrays import Floats
from fem.expressions.expression import Expression
from fem.expressions.operations import CONSTANTS, FUNCTIONS, OPERATORS
from fem.expressions.tree import Node


def in_bulk(expression: Expression, values: Mapping[str, Any]) -> Floats:
    """Some of the `values` are arrays. Only numbers count: a text has no value."""

    def value(node: Node) -> Floats:
        if node.op == "symbol":
            found = CONSTANTS[node.value] if node.value in CONSTANTS else values[node.value]
        elif node.op in ("number", "keyword"):
            found = np.nan if isinstance(node.value, str) else node.value
        else:
            found = applied(node, [value(each) for each in node.args])
        return np.asarray(found, dtype=float)

    with np.errstate(all="ignore"):
        try:
            return value(expression.among(values).node)
        except (ArithmeticError, KeyError, TypeError, ValueError):
            return np.array(np.nan)


def applied(node: Node, arguments: Sequence[Any]) -> Any:
    """The node's operation on arrays, which are the values of its arguments."""
    match node.op:
        case "call":
            # NumPy would take one argument too many for the place to write its answer.
            function = FUNCTIONS[node.value]
            return function.array(*arguments) if len(arguments) in function.takes else np.float64(np.nan)
        case "compare":
            pairs = zip(node.value, arguments, arguments[1:])
            return math.prod((OPERATORS[op].array(a, b) for op, a, b in pairs), start=np.float64(1))
        case "if":
            return np.where(arguments[1], arguments[0], arguments[2])
    return OPERATORS[node.op].array(*arguments)
