"""The functions of a point that a study file describes: expressions, roots and tables."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from compare.case.points import Needs, Point, describe
from compare.case.sources import ParametricModel
from compare.case.stateless import OwnFunction
from fem.errors import ModelError
from fem.expressions import Expression

SWITCHES = {"true": 1, "false": 0, "True": 1, "False": 0}


@dataclass(frozen=True)
class Scope:
    """The names that a study's expressions may use, beyond the parameters: its definitions, in order."""

    definitions: Mapping[str, Expression]

    def uses(self, expression: Expression) -> set[str]:
        """The names that an expression needs, directly or through definitions."""
        names = set(expression.names)
        for name, definition in reversed(list(self.definitions.items())):
            if name in names:
                names |= definition.names
        return names

    def evaluate(self, expression: Expression, point: Point, functions: Any = None) -> float:
        return expression.evaluate(self.values(expression, point), functions)

    def values(self, expression: Expression, point: Point) -> Point:
        """The point, with the definitions that an expression needs."""
        if (needed := self._needed.get(expression.names)) is None:
            used = self.uses(expression)
            needed = self._needed[expression.names] = [name for name in self.definitions if name in used]
        values: dict[str, Any] = {**SWITCHES, **point}
        for name in needed:
            values[name] = self.definitions[name].evaluate(values)
        return values

    @cached_property
    def _needed(self) -> dict[frozenset[str], list[str]]:
        return {}


@dataclass(frozen=True)
class Root:
    """The value of `unknown`, within a bracket, at which an expression is zero."""

    unknown: str
    equation: Expression
    bracket: tuple[Expression, Expression]

    def solve(self, scope: Scope, point: Point) -> float:
        from scipy.optimize import brentq

        def residual(x: float) -> float:
            return scope.evaluate(self.equation, {**point, self.unknown: x})

        low, high = (scope.evaluate(end, point) for end in self.bracket)
        ends = residual(low), residual(high)
        span = f"between {self.unknown} = {low:g} and {high:g}"
        if min(ends) > 0 or max(ends) < 0:
            raise ModelError(
                f"{self.equation} has the same sign at both ends, so no root is bracketed {span}"
            )
        root = float(brentq(residual, low, high, xtol=1e-300, rtol=1e-15, maxiter=2000, disp=False))
        if abs(residual(root)) > 1e-6 * max(map(abs, ends)):
            raise ModelError(f"{self.equation} jumps across zero at {root:g}, which is no root, {span}")
        return root


@dataclass(frozen=True)
class Published:
    """Values from a table, each with its rounding, by the parameters of its row."""

    name: str
    keys: tuple[str, ...]
    rows: Mapping[tuple[Any, ...], tuple[float, float]]

    def look_up(self, point: Point) -> tuple[float, float]:
        if (key := tuple(point[name] for name in self.keys)) not in self.rows:
            raise ModelError(f"the table has no row for {describe(dict(zip(self.keys, key)))}")
        return self.rows[key]


@dataclass(frozen=True)
class Formula(OwnFunction):
    """An expression of the parameters, and of a root or a published value if there is one."""

    value: Expression
    scope: Scope
    model: ParametricModel
    root: Root | None = None
    published: Published | None = None

    @cached_property
    def needs(self) -> Needs:
        return Needs(self.model.needs.names, {}, takes_all=True)

    def __call__(self, /, **point: Any) -> float:
        if self.root:
            point[self.root.unknown] = self.root.solve(self.scope, point)
        if self.published:
            point[self.published.name] = self.published.look_up(point)[0]
        return self.scope.evaluate(self.value, point)

    def on_grid(self, /, **point: Any) -> float:
        """The value at a point of a grid, which does not hold the model's other parameters."""
        if not self.scope.uses(self.value) <= {*point, *self.scope.definitions}:
            point = self.model.values(point) | point
        return self(**point)

    def rounding(self, /, **point: Any) -> float:
        """How far the value moves within the rounding of the published one."""
        if not self.published:
            return 0.0
        printed, half = self.published.look_up(point)
        low, middle, high = (
            self.scope.evaluate(self.value, {**point, self.published.name: printed + step})
            for step in (-half, 0, half)
        )
        return max(abs(low - middle), abs(high - middle))
