"""A study's measure: arithmetic on values read from the solver, with their errors carried through it."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from typing import Any, NamedTuple

from compare.case import extremes, measures
from compare.case.limits import value_at_limit
from compare.case.measures import Measure
from compare.case.nonlinear import critical_load
from compare.case.points import Point
from compare.case.readers import BuiltIn, Reader
from compare.case.solver import NEEDS_NONLINEAR, Solver
from compare.case.stateless import OwnFunction
from compare.study.formulas import SWITCHES, Scope
from fem.errors import ModelError, unknown
from fem.expressions import Expression
from fem.expressions.tree import Node, number
from fem.model.imperfections import parsed


class Signature(NamedTuple):
    """How a file may call a measure. After `required` come the `optional` arguments, in order or by name."""

    make: Callable[..., Measure]
    required: tuple[str, ...]
    options: tuple[str, ...]
    optional: tuple[str, ...] = ()
    safe: str | None = "above"

    def usage(self, name: str) -> str:
        extra = f"; {' and '.join(self.optional)} may be added" if self.optional else ""
        return f"{name}({', '.join(self.required)}){extra}"


_STATIC = ("case", "second_order", "nonlinear", "imperfection", "frequency")
_PEAK = (*_STATIC, "place")
MEASURES = {
    "load_factor": Signature(
        measures.load_factor, ("mode",), ("case", "held", "negative", "inelastic"), safe="below"
    ),
    "critical_load": Signature(critical_load, ("n",), ("case", "held", "imperfection"), safe="below"),
    "frequency": Signature(
        measures.frequency, ("mode",), ("case", "prestress", "nonlinear", "imperfection", "kind"), safe=None
    ),
    "mode_shape": Signature(
        extremes.mode_ordinate,
        ("analysis", "mode", "member", "at", "direction"),
        ("case", "held", "prestress"),
        safe=None,
    ),
    "displacement": Signature(measures.displacement, ("node", "direction"), _STATIC),
    "reaction": Signature(measures.reaction, ("node", "direction"), _STATIC),
    "section_force": Signature(measures.section_force, ("member", "at", "force"), _STATIC),
    "member_displacement": Signature(measures.member_displacement, ("member", "at", "direction"), _STATIC),
    "stress": Signature(measures.stress, ("member", "at"), (*_STATIC, "kind"), ("y", "z")),
    "max_force": Signature(extremes.max_force, ("force",), (*_PEAK, "sign"), ("member",)),
    "max_moment": Signature(extremes.max_moment, (), _PEAK, ("member",)),
    "max_deflection": Signature(extremes.max_deflection, (), (*_PEAK, "sign"), ("member", "direction")),
    "max_stress": Signature(extremes.max_stress, (), (*_PEAK, "kind", "fibre_y", "fibre_z"), ("member",)),
    "value_at_limit": Signature(
        value_at_limit, ("parameter", "measure", "limit"), ("safe",), ("low", "high"), None
    ),
}
MODAL = ("load_factor", "frequency")
NEVER_LINEAR = ("critical_load", "value_at_limit")
NAMES = ("case", "held")
FLAGS = ("negative", "inelastic", "prestress", "second_order", "nonlinear", "place")
# A call of a measure: its name, its arguments and its options.
Call = tuple[str, tuple[Any, ...], tuple[tuple[str, Any], ...]]
_LIST = re.compile(r"""(\bimperfection\s*=\s*)\[((?:\s*(?:'[^']*'|"[^"]*")\s*,?)+)\s*\]""")


def with_lists_joined(text: str) -> str:
    """An expression has no lists, so imperfection=['a', 'b'] becomes imperfection='a; b'."""

    def joined(match: re.Match[str]) -> str:
        return match[1] + repr("; ".join(re.findall(r"""['"]([^'"]*)['"]""", match[2])))

    return _LIST.sub(joined, text)


def imperfection_sizes(measure: Node) -> list[Expression]:
    """The expressions that stand within the texts of a measure's imperfections."""

    def sizes(node: Node) -> list[Expression]:
        if node.op == "if":
            return sizes(node.args[0]) + sizes(node.args[2])
        if node.op != "number" or not isinstance(node.value, str):
            raise ModelError("an imperfection is text in quotes, as in imperfection='mode=span/1000'")
        return [size for _, size in parsed(node.value)]

    given = [node.args[0] for node in measure.nodes if (node.op, node.value) == ("keyword", "imperfection")]
    return [size for node in given for size in sizes(node)]


def measure_from(expression: Expression, scope: Scope) -> Measure:
    """The measure that an expression such as "2 * pi * frequency(1)" stands for."""
    calls = _calls(expression.node)
    if not calls:
        raise ModelError(f"the measure reads nothing from the solver; use one of {', '.join(MEASURES)}")
    limits: list[tuple[Measure, Callable[..., float]]] = []
    for node in calls:
        _check_call(node)
        if node.value == "value_at_limit":
            # Its measure and its limit are worked out at each value that is tried, so they leave the tree.
            inner, limit = (replace(expression, text=each.quoted, node=each) for each in node.args[1:3])
            if _calls(limit.node):
                raise ModelError("the limit in value_at_limit cannot read from the solver")
            if (parameter := node.args[0]).op == "symbol":  # its name is meant, not its value
                parameter = number(parameter.value)
            search = node.with_args(parameter, number(len(limits)), *node.args[3:])
            expression = replace(expression, node=expression.node.replaced(node, search))
            limits.append((measure_from(inner, scope), _Limit(scope, limit)))
    reader = _Reader(expression, scope, tuple(limits))
    measure = Measure(expression.text, reader, varies=bool(limits), _kind=_kind(expression.node))
    if len(calls) > 1:
        return measure
    [node] = _calls(expression.node)
    if _in_proportion(expression.node, node):
        measure = replace(measure, safe=_safe_side(node))
    if node.value not in MODAL:
        return measure
    argument = replace(expression, node=node.args[0])
    return replace(
        measure,
        mode=lambda **point: round(scope.evaluate(argument, point)),
        of_mode=lambda mode: Measure(expression.text, replace(reader, mode=mode)),
    )


@dataclass(frozen=True)
class _Reader(Reader):
    """`limits` are the measure and the limit of each value_at_limit. `mode` replaces the one asked for."""

    expression: Expression
    scope: Scope
    limits: tuple[tuple[Measure, Callable[..., float]], ...]
    mode: int | None = None

    def __call__(self, solver: Solver, /, **point: Any) -> tuple[float, float]:
        def read(call: Call) -> tuple[Any, Any]:
            measure, solver.place = self._measure(*call), ""
            reading = measure.read(solver, **(point if measure.varies else values))
            places[call] = solver.place
            return reading

        places: dict[Call, str] = {}
        values = self.scope.values(self.expression, point)
        value, effects = self._worked_out(read, values)
        if len(places) > 1:
            # That of the first search on which the value depends: a numerator, or the winner of a max.
            solver.place = next((place for call, place in places.items() if place and effects[call]), "")
        return value, math.fsum(effects.values())

    @cached_property
    def parts(self) -> tuple[BuiltIn, ...]:
        try:
            readers = [self._measure(*call).read for call in self._fixed_calls]
        except ModelError:  # each point will say what is wrong
            return ()
        parts = tuple(each for each in readers if isinstance(each, BuiltIn) and each.parts)
        return parts if len(parts) == len(readers) else ()

    def combine(self, readings: Sequence[tuple[Any, Any]], point: Point) -> tuple[Any, Any]:
        if self._is_one_call:
            return readings[0]
        values = self.scope.values(self.expression, point)
        value, effects = self._worked_out(dict(zip(self._fixed_calls, readings)).__getitem__, values)
        return value, math.fsum(effects.values())

    def _worked_out(
        self, read: Callable[[Call], tuple[Any, Any]], values: Point
    ) -> tuple[float, dict[Call, float]]:
        """The expression's value, and how far it moves as each reading moves by its error."""
        readings: dict[Call, tuple[float, float]] = {}
        shifts: dict[Call, float] = {}

        def value_of(name: str, /, *arguments: Any, **options: Any) -> float:
            if (call := (name, arguments, tuple(options.items()))) not in readings:
                value, error = read(call)
                readings[call] = float(value), abs(float(error))
            return readings[call][0] + shifts.get(call, 0.0)

        def moved(call: Call, shift: float) -> float:
            shifts.clear()
            shifts[call] = shift
            return abs(self.expression.evaluate(values, functions) - middle)

        functions = {name: partial(value_of, name) for name in self.expression.calls}
        middle = self.expression.evaluate(values, functions)
        errors = {call: error for call, (_, error) in readings.items()}
        if len(readings) == 1 and self._is_one_call:
            return middle, errors
        return middle, {call: max(moved(call, -error), moved(call, error)) for call, error in errors.items()}

    @cached_property
    def _fixed_calls(self) -> list[Call]:
        """The calls of measures, if every point makes the same ones; otherwise none."""
        tree, calls = self.expression.node, list[Call]()
        if self.limits or any(node.op in ("if", "and", "or", "compare") for node in tree.nodes):
            return []

        def note(name: str, /, *arguments: Any, **options: Any) -> float:
            calls.append((name, arguments, tuple(options.items())))
            return 0.0

        for node in _calls(tree):
            if len(_calls(node)) > 1 or not node.symbols <= SWITCHES.keys():
                return []
            replace(self.expression, node=node).evaluate(SWITCHES, {node.value: partial(note, node.value)})
        return list(dict.fromkeys(calls))

    @cached_property
    def _is_one_call(self) -> bool:
        return _is_measure(self.expression.node)

    def _measure(self, name: str, arguments: tuple[Any, ...], options: tuple[Any, ...]) -> Measure:
        if name == "value_at_limit":
            parameter, index, *ends = arguments
            return value_at_limit(parameter, *self.limits[index], *ends, **dict(options))
        return _measure(name, (self.mode,) if self.mode and name in MODAL else arguments, options)


@lru_cache(maxsize=1024)
def _measure(name: str, arguments: tuple[Any, ...], given: tuple[tuple[str, Any], ...]) -> Measure:
    options = dict(given)
    if "frequency" in options and (others := options.keys() & {"second_order", "nonlinear"}):
        raise ModelError(f"a harmonic response is linear, so frequency cannot go with {min(others)}")
    for key, value in given:
        if key in NAMES:
            options[key] = str(value)
        elif key in FLAGS:
            if value not in (0, 1):
                raise ModelError(f"{key} must be true or false, without quotes, not {value!r}")
            options[key] = bool(value)
    return MEASURES[name].make(*arguments, **options)


@dataclass(frozen=True)
class _Limit(OwnFunction):
    scope: Scope
    expression: Expression

    def __call__(self, /, **point: Any) -> float:
        return self.scope.evaluate(self.expression, point)


def _is_measure(node: Node) -> bool:
    return node.op == "call" and node.value in MEASURES


def _calls(tree: Node) -> list[Node]:
    """The calls of measures, but for those within value_at_limit."""
    own = [tree] if _is_measure(tree) else []
    if own and tree.value == "value_at_limit":
        return own
    return own + [call for argument in tree.args for call in _calls(argument)]


def _check_call(call: Node) -> None:
    name, count = call.value, len(call.positional)
    _, required, options, optional, _ = MEASURES[name]
    if not len(required) <= count <= len(required) + len(optional):
        raise ModelError(f"the measure must be written {MEASURES[name].usage(name)}")
    if "imperfection" in call.keywords and "nonlinear" not in call.keywords and name not in NEVER_LINEAR:
        raise ModelError(f"in {name}: {NEEDS_NONLINEAR}")
    for keyword in call.keywords:
        if keyword not in (known := (*optional[count - len(required) :], *options)):
            raise ModelError(f"in {name}: {unknown('option', keyword, known)}")


def _safe_side(call: Node) -> str | None:
    if (stated := call.keywords.get("safe")) and stated.op == "number":
        return str(stated.value)
    return None if "place" in call.keywords else MEASURES[call.value].safe


def _kind(tree: Node) -> str:
    """That of the measures in a sum of multiples of them. A ratio of two zeros, say, is of neither kind."""
    match tree:
        case Node("call", value=name) if name in MEASURES:
            if "second_order" not in MEASURES[name].options or (name == "stress" and "kind" in tree.keywords):
                return ""
            return "place" if "place" in tree.keywords else "response"
        case Node("neg" | "pos", (inner,)) | Node("call", (inner,), "abs"):
            return _kind(inner)
        case Node("*" | "/", (left, right)) if not _calls(right):
            return _kind(left)
        case Node("*", (left, right)) if not _calls(left):
            return _kind(right)
        case Node("+" | "-", terms):
            kinds = {_kind(each) for each in terms if _calls(each)}
            return kinds.pop() if len(kinds) == 1 else ""
    return ""


def _in_proportion(tree: Node, call: Node) -> bool:
    """Whether the expression's size is proportional to the call's, so that the same side is the safe one."""
    match tree:
        case Node("neg" | "pos" | "not", (inner,)) | Node("call", (inner,), "abs") | Node("/", (inner, _)):
            return _in_proportion(inner, call)
        case Node("*", (left, right)):
            return _in_proportion(left, call) or _in_proportion(right, call)
    return tree is call
