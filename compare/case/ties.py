"""A parameter that is tied to others by the text of an expression, as in `rise = "span/5"`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from compare.case.points import Needs
from compare.case.sources import ParametricModel
from compare.case.stateless import OwnFunction
from fem.errors import ModelError
from fem.expressions import Expression, parse


def names_parameters(value: Any) -> bool:
    """Whether this is the text of an expression that needs some names for its value."""
    try:
        return isinstance(value, str) and bool(parse(value).names)
    except ModelError:
        return False


@dataclass(frozen=True)
class Tie(OwnFunction):
    """An expression of the grid's parameters, and of the `defaults` of the model, some of them derived."""

    expression: Expression
    defaults: dict[str, Any]
    model: object

    @property
    def needs(self) -> Needs:
        return Needs(tuple(sorted(self.expression.names)), self.defaults, takes_all=True)

    def __call__(self, /, **point: Any) -> float:
        values = self.model.values(point) if isinstance(self.model, ParametricModel) else self.defaults
        return self.expression.evaluate(values | point)
