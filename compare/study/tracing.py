"""The expression that a Python formula computes: the path that each point takes, joined into one formula."""

from __future__ import annotations

import math
import traceback
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np

from compare.case.cases import Case
from compare.case.grids import spread
from compare.case.points import Point, call, describe, needs
from compare.case.symbolic import ExpressionFormula
from compare.study.stand_ins import StandIns
from compare.study.tracers import MOST_NODES, Line, Record, Tracer, Untraceable, is_users, single
from fem.expressions import Expression, is_name
from fem.expressions.tree import Node, number, symbol

# So many of the grid's points are followed: few if the function makes no test, and else many.
FEW_POINTS, MANY_POINTS = 8, 200
ROUND_OFF = 1e-10
# The tests that a point has met, with their outcomes, and the value that it came to.
Path = tuple[Sequence[tuple[Node, Any]], Node]


@dataclass(frozen=True)
class Trace:
    """An expression, and what is known of the code behind it.

    lines: where each node was computed. variables: the nodes that had a name of their own.
    repeats: groups of nodes that one step computed, in a loop or a helper function.
    """

    node: Node
    lines: Mapping[Node, Line] = field(default_factory=dict)
    variables: Mapping[Node, str] = field(default_factory=dict)
    repeats: Sequence[Sequence[Node]] = ()

    def agrees(self, formula: Callable[..., Any], point: Point) -> bool:
        """Whether both have the same value, or neither has one. A guard, or another branch, parts them."""
        expression = Expression("", frozenset(self.node.symbols), frozenset(), self.node)
        own, expected = _value(lambda: expression.evaluate(point)), _value(lambda: call(formula, point))
        return math.isclose(own, expected, rel_tol=ROUND_OFF) or (math.isnan(own) and math.isnan(expected))


def trace(case: Case) -> Trace | None:
    """The case's formula as an expression; None if it is not arithmetic."""
    try:
        return followed(case)
    except Untraceable:
        return None


def followed(case: Case, most_points: int = MANY_POINTS) -> Trace:
    """The same, but `Untraceable` says what stopped it, and where."""
    if isinstance(case.formula, ExpressionFormula):
        return Trace(case.formula.expression.node)
    try:
        return _traced(case, most_points)
    except Untraceable:
        raise
    except Exception as error:  # The function and the model are the user's, and may object in any way.
        raise Untraceable(_complaint(error)) from None


def _traced(case: Case, most_points: int) -> Trace:
    record, formula, wanted = Record(), case.formula, needs(case.formula)
    paths: list[Path] = []
    seen: list[dict[str, Any]] = []
    word = cache(symbol)
    for count in (FEW_POINTS, most_points):
        for index in spread(len(case.grid), count):
            if (point := case.complete(case.grid.points[index])) in seen:
                continue
            given = {name: value for name, value in point.items() if wanted.takes_all or name in wanted.names}
            # Words and switches are passed as they are, so each of their values may have a branch of its own.
            record.tests = [
                (word(name), value)
                for name, value in given.items()
                if isinstance(value, str | bool) and is_name(name) and name in case.grid.names
            ]
            if node := _follow(formula, given, record):
                paths.append((record.tests, node))
                seen.append(point)
        if not any(tests for tests, _ in paths):
            break
    if not paths:
        raise Untraceable("it has no value at any point")
    uses = Counter(record.variables.values())
    variables = {
        node: name
        for node, name in record.variables.items()
        if uses[name] == 1 and is_name(name) and name not in seen[0] and node.symbols
    }
    repeats = [list(nodes) for nodes in record.steps.values() if len(nodes) > 1]
    found = Trace(_joined(paths, record.lines), record.lines, variables, repeats)
    if sum(1 for _ in found.node.own_nodes()) > MOST_NODES:
        raise Untraceable("its branches together are too long to be written out")
    for point in seen:
        if not found.agrees(formula, point) and not math.isnan(_value(lambda at=point: call(formula, at))):
            place = describe({name: point[name] for name in case.grid.names})
            raise Untraceable(f"what was followed does not give the function's own value at {place}")
    return found


def _follow(formula: Callable[..., Any], point: Point, record: Record) -> Node | None:
    """None if the function has no value here even for plain numbers."""
    tracers = {
        name: Tracer(record, symbol(name), value)
        for name, value in point.items()
        if isinstance(value, int | float | np.number) and not isinstance(value, bool) and is_name(name)
    }
    try:
        with np.errstate(all="ignore"):
            return record.node("pos", [single(StandIns(record)(formula)(**{**point, **tracers}))]).args[0]
    except Exception as error:
        try:
            if math.isnan(float(formula(**point))):
                return None
        except Exception:
            return None
        raise Untraceable(_complaint(error)) from None


def _joined(paths: Sequence[Path], lines: dict[Node, Line]) -> Node:
    """A test that all points pass alike, such as a guard, leaves no mark."""
    (tests, value), *_ = paths
    if not all(tests for tests, _ in paths):
        return value
    subject = tests[0][0]
    outcomes: dict[Any, list[Path]] = {}
    for ((_, outcome), *rest), value in paths:
        outcomes.setdefault(outcome, []).append((rest, value))
    *others, last = sorted(outcomes, key=lambda outcome: outcome is False)
    joined = otherwise = _joined(outcomes[last], lines)
    for outcome in reversed(others):
        if (branch := _joined(outcomes[outcome], lines)) is not otherwise and not _alike(branch, otherwise):
            test = subject if outcome is True else Node("compare", (subject, number(outcome)), ("==",))
            joined = Node("if", (branch, test, joined))
            if subject in lines:
                lines[joined] = lines[test] = lines[subject]
    return joined


def _alike(first: Node, second: Node) -> bool:
    same = (first.op, first.value, len(first.args)) == (second.op, second.value, len(second.args))
    return same and all(map(_alike, first.args, second.args))


def _complaint(error: Exception) -> str:
    cause: BaseException = error
    while isinstance(cause, SystemError) and cause.__cause__:  # Compiled code wraps what it did not expect.
        cause = cause.__cause__
    reason = str(cause) if isinstance(cause, Untraceable) else f"it raises {type(cause).__name__}: {cause}"
    lines = [
        Line(frame.f_code.co_filename, at)
        for frame, at in traceback.walk_tb(error.__traceback__)
        if is_users(frame.f_globals.get("__name__"))
    ]
    if not lines:
        return reason
    code = f", `{lines[-1].code}`" if lines[-1].code else ""
    return f"tracing stopped at {lines[-1]}{code}, where {reason}"


def _value(function: Callable[..., Any]) -> float:
    try:
        return float(function())
    except Exception:
        return math.nan
