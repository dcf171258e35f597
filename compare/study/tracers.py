"""Numbers that write down what is done to them, and which way each test of them went."""

from __future__ import annotations

import linecache
import math
import sys
from collections.abc import Callable, Iterable
from fractions import Fraction
from numbers import Integral, Real
from pathlib import Path
from types import FrameType
from typing import Any, NamedTuple

import numpy as np

from fem.expressions.operations import FUNCTIONS, OPERATORS
from fem.expressions.parsing import NESTING
from fem.expressions.tree import Node

# Python folds 17 / 35 into one number before the function runs; such fractions are written out again.
LARGEST_DENOMINATOR = 1000
# A loop that runs until it converges goes beyond one of these.
MOST_NODES, MOST_TESTS = 1000, 60
LIBRARIES = {"numpy", "scipy", "sympy", "mpmath", *sys.stdlib_module_names} - {"__main__"}
TRACING = ("compare.study.tracers", "compare.study.stand_ins", "compare.study.tracing")
RELATIONS = ("<", "<=", ">", ">=", "==", "!=")
# The names that NumPy and the math module have for the operations of an expression.
ALIASES = {
    **{f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "tan2", "sinh", "cosh", "tanh")},
    **dict(zip(("absolute", "fabs", "minimum", "maximum"), ("abs", "abs", "min", "max"))),
    **dict(zip(("deg2rad", "rad2deg", "negative"), ("radians", "degrees", "neg"))),
    **dict(zip(("add", "subtract", "multiply", "divide", "power", "pow"), ("+", "-", "*", "/", "**", "**"))),
    **dict(zip(("less", "less_equal", "greater", "greater_equal", "equal", "not_equal"), RELATIONS)),
}
SPELT_OUT: dict[str, Callable[..., Any]] = {
    "square": lambda x: x**2,
    "round": round,
    "copysign": lambda x, y: abs(x) if y >= 0 else -abs(x),
    "clip": lambda x, low, high: low if x < low else high if x > high else x,
    "heaviside": lambda x, at_zero: 1 if x > 0 else 0 if x < 0 else at_zero,
}
# Guards ask these, and the answer is the same at every point of interest.
QUESTIONS = ("isnan", "isinf", "isfinite", "isscalar", "isreal")


class Line(NamedTuple):
    """A line of the user's source."""

    file: str
    number: int

    def __str__(self) -> str:
        return f"line {self.number} of {Path(self.file).name}"

    @property
    def code(self) -> str:
        return linecache.getline(self.file, self.number).strip()


class Untraceable(Exception):
    """The function does something that no expression can hold."""


def is_users(module: str | None) -> bool:
    return module not in TRACING and (module or "").partition(".")[0] not in LIBRARIES


class Record:
    """What a function has done, at all points. The same step of its code on the same operands is one node.

    lines: where each node was computed. variables: the local name that it was first seen under.
    steps: the nodes that each step of the code has computed.
    tests: for the present point, each condition and its truth, or each whole number and its value.
    """

    def __init__(self) -> None:
        self.lines: dict[Node, Line] = {}
        self.variables: dict[Node, str] = {}
        self.steps: dict[tuple[Any, ...], dict[Node, None]] = {}
        self.tests: list[tuple[Node, Any]] = []
        self._nodes: dict[tuple[Any, ...], Node] = {}

    def node(self, op: str, operands: Iterable[Any], value: Any = None) -> Node:
        frame = _users_frame()
        if frame:
            for name, held in frame.f_locals.items():
                if type(held) is Tracer and held.node.args:
                    self.variables.setdefault(held.node, name)
        step = (frame.f_code, frame.f_lasti) if frame else None

        def made(side: int, op: str, args: tuple[Node, ...], value: Any = None) -> Node:
            node = self._nodes.setdefault((step, side, op, args, value), Node(op, args, value))
            if frame:
                self.lines[node] = Line(frame.f_code.co_filename, frame.f_lineno)
            return node

        def operand(side: int, given: Any) -> Node:
            if type(given) is Tracer:
                return given.node if given.node.args else made(side, "symbol", (), given.node.value)
            if not isinstance(given, Real | np.bool_) or not math.isfinite(size := float(given)):
                raise Untraceable(f"{given!r:.40} is not one finite number")
            if size < 0:
                return made(side, "neg", (operand(side, -size),))
            part = Fraction(size).limit_denominator(LARGEST_DENOMINATOR)
            if float(part) == size and part.denominator > 1 and len(str(part)) < len(repr(size)):
                return made(side, "/", (operand(side, part.numerator), operand(side, part.denominator)))
            return made(side, "number", (), int(size) if size.is_integer() and size < 2**53 else size)

        node = made(-1, op, tuple(operand(side, each) for side, each in enumerate(operands)), value)
        self.steps.setdefault((step, op, value), {})[node] = None
        return node

    def note(self, node: Node, outcome: Any) -> None:
        if node.symbols and (node, outcome) not in self.tests:
            if len(self.tests) >= MOST_TESTS:
                raise Untraceable(f"it makes more than {MOST_TESTS} tests of its parameters")
            self.tests.append((node, outcome))

    def apply(self, name: str, *given: Any) -> Any:
        """An operator or a function of expressions. A relation gives a plain truth value."""
        operands = [single(each) for each in given]
        if any(isinstance(each, np.ndarray) for each in operands):
            each_entry = np.frompyfunc(lambda *entries: self.apply(name, *entries), len(operands), 1)
            return each_entry(*(np.array(each, dtype=object) for each in operands))
        values = [plain(each) for each in operands]
        if name in RELATIONS:
            truth = bool(OPERATORS[name].scalar(*values))
            if all(isinstance(value, Real) and math.isfinite(value) for value in values):
                self.note(self.node("compare", operands, (name,)), truth)
            return truth
        if name == "+" and type(operands[0]) is int and operands[0] == 0:  # where sum() starts
            return operands[1]
        node = self.node(name, operands) if name in OPERATORS else self.node("call", operands, name)
        try:
            value = (OPERATORS[name] if name in OPERATORS else FUNCTIONS[name]).scalar(*values)
        except (
            ArithmeticError,
            ValueError,
        ):  # A wrong formula may have no value, and is still worth tracing.
            value = math.nan
        tracers = [each for each in operands if type(each) is Tracer]
        size = len(operands) + sum(each.extent for each in tracers)
        depth = 1 + max((each.nesting for each in tracers), default=0)
        if size > MOST_NODES or depth >= NESTING:
            raise Untraceable("the formula grows too long to be written out")
        return Tracer(self, node, value, size, depth)

    def call(self, function: Any, *arguments: Any, **options: Any) -> Any:
        """A function of Python, math or NumPy. One that no expression has is left to do what it can."""
        name = ALIASES.get(function.__name__, function.__name__)
        if name in ("min", "max") and len(arguments) == 1 and not options:
            entries = list(arguments[0])
            arguments = tuple(entries) if len(entries) > 1 and _traced(entries) else (entries,)
        if name == "fsum":
            return sum(arguments[0])
        if not _traced(arguments):
            return function(*arguments, **options)
        if name in QUESTIONS:
            return function(*(plain(single(each)) for each in arguments))
        if name == "isclose":
            relative, absolute = (1e-9, 0.0) if function is math.isclose else (1e-5, 1e-8)
            relative = options.get("rel_tol", options.get("rtol", relative))
            absolute = options.get("abs_tol", options.get("atol", absolute))
            return abs(arguments[0] - arguments[1]) <= absolute + relative * abs(arguments[1])
        if name in SPELT_OUT and not options:
            return SPELT_OUT[name](*arguments)
        if not options and (name in OPERATORS or name in FUNCTIONS):
            return self.apply(name, *arguments)
        if isinstance(function, np.ufunc):
            raise Untraceable(f"NumPy's {function.__name__} is used in a way that no expression has")
        return function(*arguments, **options)


def _users_frame() -> FrameType | None:
    frame: FrameType | None = sys._getframe(1)
    while frame and not is_users(frame.f_globals.get("__name__")):
        if frame.f_globals["__name__"] == TRACING[-1]:  # the function has returned
            return None
        frame = frame.f_back
    return frame


def single(value: Any) -> Any:
    return value.item() if isinstance(value, np.ndarray) and value.ndim == 0 else value


def plain(value: Any) -> Any:
    return value.value if type(value) is Tracer else value


def _traced(values: Iterable[Any]) -> bool:
    return any(type(single(value)) is Tracer for value in values)


def _operator(name: str, reflected: bool = False) -> Callable[..., Any]:
    def apply(self: Tracer, *other: Any) -> Any:
        if other and not isinstance(other[0], Real | np.ndarray | np.bool_):
            return NotImplemented
        return self.record.apply(name, *((*other, self) if reflected else (self, *other)))

    return apply


class Tracer:
    """A number at the present point, and the node that computes it at any."""

    def __init__(self, record: Record, node: Node, value: Any, extent: int = 0, nesting: int = 0) -> None:
        self.record, self.node, self.value, self.extent, self.nesting = record, node, value, extent, nesting

    __add__, __radd__ = _operator("+"), _operator("+", reflected=True)
    __sub__, __rsub__ = _operator("-"), _operator("-", reflected=True)
    __mul__, __rmul__ = _operator("*"), _operator("*", reflected=True)
    __truediv__, __rtruediv__ = _operator("/"), _operator("/", reflected=True)
    __floordiv__, __rfloordiv__ = _operator("//"), _operator("//", reflected=True)
    __mod__, __rmod__ = _operator("%"), _operator("%", reflected=True)
    __pow__, __rpow__ = _operator("**"), _operator("**", reflected=True)
    __neg__, __abs__ = _operator("neg"), _operator("abs")
    __lt__, __le__, __gt__, __ge__ = _operator("<"), _operator("<="), _operator(">"), _operator(">=")
    __eq__, __ne__ = _operator("=="), _operator("!=")

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """So that a guard's `isinstance` finds a number."""
        return type(self.value)

    def __pos__(self) -> Tracer:
        return self

    def __deepcopy__(self, memo: object = None) -> Tracer:
        return self

    __copy__ = __deepcopy__

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __round__(self, digits: int | None = None) -> Any:
        if not digits:
            return self.record.apply("round", self)
        return self.record.apply("round", self * 10**digits) / 10**digits

    def __index__(self) -> int:
        """A count that bounds a loop, or picks from a table, gives a branch for each of its values."""
        if not isinstance(self.value, Integral):
            raise Untraceable("a parameter that is no whole number is used as a key or a count")
        self.record.note(self.node, int(self.value))
        return int(self.value)

    def __hash__(self) -> int:
        return hash(self.__index__())

    def __float__(self) -> float:
        if self.node.symbols:
            raise Untraceable("it calls a function that takes only plain numbers")
        return float(self.value)

    def __format__(self, form: str) -> str:
        return format(self.value, form)

    def __repr__(self) -> str:
        return repr(self.value)

    def __array_ufunc__(self, function: Any, method: str, *arguments: Any, **options: Any) -> Any:
        return self.record.call(function, *arguments, **options)

    def __getattr__(self, name: str) -> Any:
        """NumPy takes the root of an array of objects by calling each one's `sqrt`."""
        if (function := ALIASES.get(name, name)) not in FUNCTIONS:
            raise AttributeError(f"a traced number has no {name}")
        return lambda: self.record.apply(function, self)
