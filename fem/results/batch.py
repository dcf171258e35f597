"""The results of a batch of like models: one by one, or stacked into arrays.

A stack is read as one result is. Once a direction or a mode is picked, the last axis is that of the models.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from fem.arrays import Floats, Ints
from fem.model.model import Name
from fem.results.deformed_shape import Rows, frozen
from fem.results.results import StaticResult, supported_nodes, torsion_error

Result = TypeVar("Result")


@dataclass(frozen=True)
class Batch(Generic[Result]):
    """`result` makes the result of the model with a given number. Each model has its `warnings`."""

    result: Callable[[int], Result]
    warnings: Sequence[tuple[str, ...]]
    stack: StaticStack | EigenStack | None = None

    @classmethod
    def of_one(cls, result: Any) -> Batch[Any]:
        return Batch(lambda model: result, [result.warnings])

    def __len__(self) -> int:
        return len(self.warnings)


@dataclass(frozen=True)
class EigenStack:
    """Load factors or frequencies (modes, models), and their relative errors. It holds no shapes."""

    values: Floats
    errors: Floats
    modes: tuple[()] = ()

    @property
    def load_factors(self) -> Floats:
        return self.values

    frequencies = load_factors


class StaticStack:
    """`first` is the first model's result. `errors` are each model's, of a length, a force and a moment."""

    def __init__(self, first: StaticResult, errors: Floats) -> None:
        self._first, self._structure, self._errors = first, first._structure, errors.T

    @cached_property
    def displacements(self) -> Mapping[str, Floats]:
        return Rows(
            "node", self._structure.own_numbers.nodes, self._first._deflection.at_nodes.swapaxes(0, 1)
        )

    @cached_property
    def reactions(self) -> Mapping[str, Floats]:
        """At the nodes that are supported in every model."""
        names = set.intersection(*(set(supported_nodes(model)) for model in self._structure.models))
        numbers = {name: row for name, row in self._structure.own_numbers.nodes.items() if name in names}
        return Rows("supported node", numbers, self._first._deflection.reactions.swapaxes(0, 1))

    def displacement(self, member: Name, at: ArrayLike) -> Floats:
        return _by_fraction(self._first._deflection.along(*self._places(member, at))[0], at)

    def forces(self, member: Name, at: ArrayLike) -> Floats:
        return _by_fraction(self._first._deflection.section_forces(*self._places(member, at)), at)

    def bimoment(self, member: Name, at: ArrayLike) -> Floats:
        bimoments = self._first._deflection.bimoments(*self._places(member, at))
        return _by_fraction(bimoments[..., None], at)[..., 0]

    def torques(self, member: Name, at: ArrayLike) -> Floats:
        parts = self._first._deflection.torques(*self._places(member, at))
        assert parts is not None  # only linear results are stacked
        return _by_fraction(parts, at)

    @property
    def _torsion_error(self) -> Floats:
        return torsion_error(self._errors[2], self._structure.length_scales)

    @property
    def displacement_error(self) -> Floats:
        motion = self._errors[0]
        return np.repeat([motion, motion / self._structure.length_scales], 3, axis=0)

    @property
    def force_error(self) -> Floats:
        return np.repeat(self._errors[1:], 3, axis=0)

    def _places(self, member: Name, at: ArrayLike) -> tuple[Ints, Floats]:
        row, fractions = self._first._place(member, at)
        count, members = self._structure.n_models, len(self._structure.own_numbers.members)
        return row + members * np.arange(count), np.tile(fractions, (count, 1))


def _by_fraction(values: Floats, at: ArrayLike) -> Floats:
    return frozen(values.swapaxes(0, 1).reshape(*np.shape(at), len(values), values.shape[2]))
