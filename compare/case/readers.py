"""The `read` functions of femcheck's own measures, and what a sweep may ask of them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from compare.case.points import Needs, Point, resolve
from compare.case.solver import Solver
from compare.case.stateless import OwnFunction, is_stateless
from fem import Imperfection, Model
from fem.model.imperfections import listed


class Reader(OwnFunction):
    """Its `parts` each read one analysis, the same way at every point; `combine` joins their readings.

    A reader with no parts is called at each point.
    """

    needs: ClassVar[Needs] = Needs((), {}, takes_all=True)

    @property
    def parts(self) -> tuple[BuiltIn, ...]:
        return ()

    def combine(self, readings: Sequence[tuple[Any, Any]], point: Point) -> tuple[Any, Any]:
        return readings[0]


@dataclass(frozen=True)
class BuiltIn(Reader):
    """`function(solver, **settings)`, where a setting may be a function of the point.

    stacks: the function can read a whole batch of models as it reads one.
    """

    function: Callable[..., tuple[Any, Any]]
    settings: Mapping[str, Any]
    stacks: bool = False

    def __post_init__(self) -> None:
        if callable(given := self.settings.get("imperfection")) or _has_text(given):
            object.__setattr__(self, "settings", {**self.settings, "imperfection": _Imperfections(given)})

    def __call__(self, solver: Solver, /, **point: Any) -> tuple[Any, Any]:
        return self.function(solver, **{key: resolve(value, point) for key, value in self.settings.items()})

    def at(self, point: Point) -> BuiltIn:
        """This reader with its settings as they are now, so that it can be called later."""
        settings = {key: _copied(resolve(value, point)) for key, value in self.settings.items()}
        return BuiltIn(self.function, settings, self.stacks)

    @property
    def stateless(self) -> bool:
        return all(map(is_stateless, self.settings.values()))

    @property
    def constant(self) -> bool:
        """No setting is a function, nor anything that a function could change."""
        return all(value is None or isinstance(value, str | int | float) for value in self.settings.values())

    @property
    def parts(self) -> tuple[BuiltIn, ...]:
        return (self,) if self.stacks and not any(map(callable, self.settings.values())) else ()


@dataclass(frozen=True)
class _Imperfections(OwnFunction):
    """Imperfections as a function of the point, whose parameters the size in a text may use."""

    given: Any

    def __call__(self, /, **point: Any) -> list[Imperfection] | None:
        return listed(resolve(self.given, point), point) or None

    @property
    def stateless(self) -> bool:
        return is_stateless(self.given)


def _has_text(given: Any) -> bool:
    return any(isinstance(each, str) for each in (given if isinstance(given, list | tuple) else [given]))


def _copied(value: Any) -> Any:
    if type(value) in (str, int, float):
        return value
    if type(value) in (list, tuple):
        return type(value)([_copied(each) for each in value])
    if isinstance(value, np.ndarray):
        return value.tolist()
    return value.copy() if isinstance(value, dict | set | Model) else value
