"""The expression that a Python formula computes, found by calling it with symbols in place of numbers."""

from __future__ import annotations

import builtins
import math
import types
from collections.abc import Callable
from fractions import Fraction
from numbers import Real
from typing import Any, NoReturn

import numpy as np

from compare.case.cases import Case
from compare.case.grids import spread
from compare.case.points import call
from compare.case.symbolic import ExpressionFormula
from fem.expressions import Expression, is_name, parse
from fem.expressions.operations import FUNCTIONS
from fem.expressions.parsing import LENGTH

# A trace is believed if it gives the function's own values at this many of the grid's points.
POINTS_COMPARED = 8
ROUND_OFF = 1e-10
# Python folds 17 / 35 into one number before the function runs; such fractions are written out again.
LARGEST_DENOMINATOR = 1000
LIBRARIES = ("numpy", "scipy", "sympy", "mpmath")
# The names that NumPy and the math module have for the functions of an expression.
ALIASES = {
    **{f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "tan2", "sinh", "cosh", "tanh")},
    "absolute": "abs",
    "fabs": "abs",
    "minimum": "min",
    "maximum": "max",
    "deg2rad": "radians",
    "rad2deg": "degrees",
}
OPERATORS = {"add": "+", "subtract": "-", "multiply": "*", "divide": "/", "power": "**", "pow": "**"}


def trace(case: Case) -> Expression | None:
    """The case's formula as an expression; None if it branches on a parameter or is not arithmetic."""
    if isinstance(case.formula, ExpressionFormula):
        return case.formula.expression
    points = [case.grid.points[index] for index in spread(len(case.grid), POINTS_COMPARED)]
    try:
        completed = [case.complete(point) for point in points]
        symbols = {
            name: _Symbolic(name) if _is_number(value) and is_name(name) else value
            for name, value in completed[0].items()
        }
        with np.errstate(all="ignore"):
            expression = parse(_text(call(_stand_in(case.formula), symbols)))
            faithful = all(_agrees(expression, case.formula, point) for point in completed)
    except Exception:  # The function is the user's, and may object to a symbol in any way.
        return None
    return expression if faithful else None


def _agrees(expression: Expression, formula: Callable[..., Any], point: dict[str, Any]) -> bool:
    try:
        expected = float(call(formula, point))
    except (ArithmeticError, ValueError, TypeError):
        return True  # a wrong formula may have no value here, and is still worth tracing
    return math.isnan(expected) or math.isclose(expression.evaluate(point), expected, rel_tol=ROUND_OFF)


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _operator(sign: str, reflected: bool = False) -> Callable[[Any, Any], _Symbolic]:
    def apply(first: Any, second: Any) -> _Symbolic:
        left, right = (second, first) if reflected else (first, second)
        if sign == "+" and isinstance(left, int) and left == 0:  # where sum() starts
            return _Symbolic(_text(right))
        return _Symbolic(f"({_text(left)}{sign}{_text(right)})")

    return apply


class _Symbolic:
    """Takes part in arithmetic, and writes down what is done to it."""

    def __init__(self, text: str) -> None:
        if len(text) > LENGTH:
            raise OverflowError("the formula is too long to be written out")
        self.text = text

    __add__, __radd__ = _operator("+"), _operator("+", reflected=True)
    __sub__, __rsub__ = _operator("-"), _operator("-", reflected=True)
    __mul__, __rmul__ = _operator("*"), _operator("*", reflected=True)
    __truediv__, __rtruediv__ = _operator("/"), _operator("/", reflected=True)
    __pow__, __rpow__ = _operator("**"), _operator("**", reflected=True)

    def __neg__(self) -> _Symbolic:
        return _Symbolic(f"(-{self.text})")

    def __pos__(self) -> _Symbolic:
        return self

    def __abs__(self) -> _Symbolic:
        return _Symbolic(f"abs({self.text})")

    def __array_ufunc__(self, function: Any, method: str, *arguments: Any) -> Any:
        return _function(function)(*arguments)

    def __bool__(self) -> NoReturn:
        raise TypeError("a branch on a parameter cannot be traced")

    def __eq__(self, other: object) -> NoReturn:
        raise TypeError("a comparison of a parameter cannot be traced")


def _text(value: Any) -> str:
    if isinstance(value, np.ndarray):
        value = value.item()
    if isinstance(value, _Symbolic):
        return value.text
    if not _is_number(value):
        raise TypeError(f"{value!r} is not a number")
    number = float(value)
    fraction = Fraction(number).limit_denominator(LARGEST_DENOMINATOR)
    return f"({min(repr(number), str(fraction), key=len) if float(fraction) == number else repr(number)})"


def _function(original: Any) -> Callable[..., Any]:
    """A function of mathematics that takes symbols too."""
    name = ALIASES.get(original.__name__, original.__name__)

    def apply(*arguments: Any, **options: Any) -> Any:
        if options or not any(isinstance(argument, _Symbolic) for argument in arguments):
            return original(*arguments, **options)
        if name in OPERATORS:
            return _operator(OPERATORS[name])(*arguments)
        if name == "square":
            return arguments[0] ** 2
        if name not in FUNCTIONS:
            raise TypeError(f"an expression has no function {name}")
        return _Symbolic(f"{name}({', '.join(map(_text, arguments))})")

    return apply


class _Module:
    """A module whose functions take symbols."""

    def __init__(self, module: types.ModuleType) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        return _deferred(getattr(self._module, name))


def _deferred(value: Any) -> Any:
    """What a traced function is given in place of something that it refers to."""
    if isinstance(value, float) and value == math.pi:
        return _Symbolic("pi")
    if isinstance(value, types.ModuleType):
        return _Module(value)
    if isinstance(value, np.ufunc | types.BuiltinFunctionType):
        return _function(value)
    if isinstance(value, types.FunctionType) and not (value.__module__ or "").startswith(LIBRARIES):
        # Copied only when called, or a function that refers to itself would be copied for ever.
        return lambda *arguments, **options: _stand_in(value)(*arguments, **options)
    return value


def _stand_in(function: Any) -> Any:
    """A copy of the function that sees symbolic versions of pi and of math.sqrt, which refuses symbols."""
    if not isinstance(function, types.FunctionType):
        return function
    scope = {"min": builtins.min, "max": builtins.max, **function.__globals__}
    scope |= {name: _deferred(scope[name]) for name in _names(function.__code__) & scope.keys()}
    cells = tuple(types.CellType(_deferred(cell.cell_contents)) for cell in function.__closure__ or ())
    copy = types.FunctionType(function.__code__, scope, function.__name__, function.__defaults__, cells)
    copy.__kwdefaults__ = function.__kwdefaults__
    vars(copy).update(vars(function))
    return copy


def _names(code: types.CodeType) -> set[str]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, types.CodeType))
    return set(code.co_names).union(*inner)
