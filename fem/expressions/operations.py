"""The constants, functions and operators of an expression, each for numbers and for arrays."""

from __future__ import annotations

import ast
import math
import operator
import sys
from collections.abc import Callable, Container
from functools import reduce
from typing import Any, NamedTuple

import numpy as np


class Function(NamedTuple):
    """Where it has no value, `scalar` raises and `array` is not finite. `takes` counts its arguments."""

    scalar: Callable[..., Any]
    array: Callable[..., Any]
    takes: Container[int] = (1,)


class Operator(NamedTuple):
    syntax: type
    scalar: Callable[..., Any]
    array: Callable[..., Any]


def _log(x: Any, base: Any = None) -> Any:
    return np.log(x) if base is None else np.log(x) / np.log(np.where(base > 0, base, np.nan))


CONSTANTS = {"pi": math.pi, "π": math.pi}
_MATH = "sqrt cbrt exp log10 log2 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"
_ALIKE_IN_NUMPY = f"{_MATH} radians degrees floor ceil".split()
FUNCTIONS = {
    **{name: Function(getattr(math, name), getattr(np, name)) for name in _ALIKE_IN_NUMPY},
    **dict.fromkeys(("log", "ln"), Function(math.log, _log, (1, 2))),
    "atan2": Function(math.atan2, np.atan2, (2,)),
    "hypot": Function(math.hypot, lambda *x: reduce(np.hypot, x, np.float64(0)), range(sys.maxsize)),
    "min": Function(min, lambda *x: reduce(np.minimum, x), range(2, sys.maxsize)),
    "max": Function(max, lambda *x: reduce(np.maximum, x), range(2, sys.maxsize)),
    "abs": Function(abs, np.abs),
    "round": Function(round, np.rint),
    "sign": Function(lambda x: (x > 0) - (x < 0), np.sign),
    "sec": Function(lambda x: 1 / math.cos(x), lambda x: 1 / np.cos(x)),
    "csc": Function(lambda x: 1 / math.sin(x), lambda x: 1 / np.sin(x)),
    "cot": Function(lambda x: 1 / math.tan(x), lambda x: 1 / np.tan(x)),
}
# All arithmetic is in floats, so a tower of powers overflows at once and cannot exhaust the memory.
OPERATORS = {
    "+": Operator(ast.Add, operator.add, np.add),
    "-": Operator(ast.Sub, operator.sub, np.subtract),
    "*": Operator(ast.Mult, operator.mul, np.multiply),
    "/": Operator(ast.Div, operator.truediv, np.divide),
    "//": Operator(ast.FloorDiv, operator.floordiv, np.floor_divide),
    "%": Operator(ast.Mod, operator.mod, np.mod),
    "**": Operator(ast.Pow, math.pow, np.power),
    "neg": Operator(ast.USub, operator.neg, np.negative),
    "pos": Operator(ast.UAdd, operator.pos, np.positive),
    "not": Operator(ast.Not, operator.not_, lambda x: np.logical_not(x) * 1.0),
    "and": Operator(ast.And, all, lambda *x: reduce(np.logical_and, x) * 1.0),
    "or": Operator(ast.Or, any, lambda *x: reduce(np.logical_or, x) * 1.0),
    "<": Operator(ast.Lt, operator.lt, np.less),
    "<=": Operator(ast.LtE, operator.le, np.less_equal),
    ">": Operator(ast.Gt, operator.gt, np.greater),
    ">=": Operator(ast.GtE, operator.ge, np.greater_equal),
    # NumPy's own functions would refuse to compare a text with a number.
    "==": Operator(ast.Eq, operator.eq, operator.eq),
    "!=": Operator(ast.NotEq, operator.ne, operator.ne),
}
