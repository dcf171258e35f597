"""A deformed structure, which can be read anywhere along its members."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fem import validation
from fem.arrays import Floats, Ints
from fem.assembly.structure import Structure
from fem.display import NotebookDisplay
from fem.errors import ModelError, unknown
from fem.model.model import Model, Name
from fem.results.deformation import STRAINS, Deformation, Meshed, ModeShape


def frozen(array: ArrayLike) -> Floats:
    values = np.array(np.add(array, 0.0))  # a copy, with no negative zeros
    values.flags.writeable = False
    return values


class Rows(Mapping[str, Floats]):
    """The rows of an array, by name."""

    def __init__(self, what: str, numbers: Mapping[str, int], array: Floats) -> None:
        self._what, self._numbers, self._array = what, numbers, frozen(array)

    def __getitem__(self, name: Name) -> Floats:
        if str(name) not in self._numbers:
            raise KeyError(unknown(self._what, name, self._numbers))
        row: Floats = self._array[self._numbers[str(name)]]
        return row

    def __iter__(self) -> Iterator[str]:
        return iter(self._numbers)

    def __len__(self) -> int:
        return len(self._numbers)

    def __repr__(self) -> str:
        return repr(dict(self))


@dataclass(frozen=True)
class Sample:
    """All the members at the same fractions of their lengths. Arrays are (members, points, ...)."""

    members: tuple[str, ...]
    points: Floats
    axes: Floats
    displacements: Floats
    strain_energy: Floats


class Shape(NotebookDisplay):
    """Displacements are ux, uy, uz, rx, ry, rz in global axes. `at` is a fraction of a member's length."""

    _deformation: Deformation
    _system: Meshed
    # The number of the model in its batch.
    _index: int

    def __init__(self, deformation: Deformation, model: int) -> None:
        vars(self).update(_deformation=deformation, _system=deformation.system, _index=model)

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            raise AttributeError(f"a result cannot be changed ({name})")
        super().__setattr__(name, value)

    @property
    def _structure(self) -> Structure:
        return self._system.structure

    @property
    def _scale(self) -> float:
        return 1.0

    @property
    def _model(self) -> Model:
        return self._structure.models[self._index]

    @property
    def model(self) -> Model:
        """A copy of the model as it was solved."""
        return self._model.copy()

    @cached_property
    def displacements(self) -> Mapping[str, Floats]:
        """Six numbers for each node."""
        nodes = self._structure.own_numbers.nodes
        return Rows("node", nodes, self._scale * self._deformation.at_nodes[self._index])

    def displacement(self, member: Name, at: ArrayLike) -> Floats:
        """Six numbers, or a row of six for each of several fractions."""
        rows, fractions = self._place(member, at)
        return frozen(self._scale * self._deformation.along(rows, fractions)[0].reshape(*np.shape(at), 6))

    def sample(self, at: ArrayLike) -> Sample:
        rows, fractions = self._everywhere(at)
        points, axes = self._deformation.reference(rows, fractions)
        motions, energy = self._deformation.along(rows, fractions)
        return Sample(
            tuple(self._model.members), points, axes, self._scale * motions, self._scale**2 * energy
        )

    def _place(self, member: Name, at: ArrayLike) -> tuple[Ints, Floats]:
        numbers = self._structure.own_numbers.members
        if str(member) not in numbers:
            raise ModelError(unknown("member", member, numbers))
        return np.array([self._index * len(numbers) + numbers[str(member)]]), _fractions(at)[None]

    def _everywhere(self, at: ArrayLike) -> tuple[Ints, Floats]:
        rows = self._structure.members.rows(self._index)[: len(self._model.members)]
        return rows, np.tile(_fractions(at), (len(rows), 1))


def _fractions(at: ArrayLike) -> Floats:
    return np.array([validation.fraction(each, "at") for each in np.ravel(at).tolist()])


class Mode(Shape):
    """A buckling mode, whose largest displacement is 1; or a mode of vibration, of unit modal mass.

    `value` is its load factor or its frequency in Hz, and `error` is relative.
    """

    _shape: ModeShape
    _number: int
    _value: float
    _error: float
    _buckles: bool

    def __init__(
        self, deformation: ModeShape, model: int, number: int, value: float, error: float, buckles: bool
    ) -> None:
        super().__init__(deformation, model)
        vars(self).update(_shape=deformation, _number=number, _value=value, _error=error, _buckles=buckles)

    @property
    def number(self) -> int:
        return self._number

    @property
    def value(self) -> float:
        return self._value

    @property
    def error(self) -> float:
        return self._error

    @cached_property
    def _scale(self) -> float:
        """Size and sign: the largest displacement is positive, or the largest rotation if nothing shifts."""
        peak = self._shape.peak(self._index)
        return 1 / peak if self._buckles else float(np.sign(peak))

    @cached_property
    def _energies(self) -> tuple[Floats, float]:
        """Each member's share (members, kinds) of the strain energy; and that of springs and foundations."""
        if not (self._buckles or self._value):
            return np.zeros((self._structure.members.each, len(STRAINS))), 0.0
        shares = self._shape.energy_shares[self._index]
        return shares, max(0.0, 1 - float(shares.sum()))

    @property
    def shares(self) -> Mapping[str, float]:
        """The share of the strain energy in each kind of strain. All are zero in a rigid motion."""
        members, springs = self._energies
        return {**dict(zip(STRAINS, members.sum(0).tolist())), "springs": springs}

    @property
    def member_shares(self) -> Mapping[str, float]:
        return dict(zip(self._model.members, self._energies[0].sum(1).tolist()))

    @property
    def description(self) -> str:
        """What the mode mostly is, and where."""
        kinds = sorted(self.shares.items(), key=lambda each: -each[1])
        if not kinds[0][1]:
            return "rigid-body motion"
        what = ", ".join(f"{kind} {share:.0%}" for kind, share in kinds if share >= 0.1)
        shares = self._energies[0].sum(1)
        if shares.sum() < 0.1:
            return what
        order = np.argsort(-shares.round(6), kind="stable")
        count = int(np.searchsorted(shares[order].cumsum(), 0.8 * shares.sum())) + 1
        structure = self._structure
        names = ", ".join(
            structure.member_names[row] for row in structure.members.rows(0)[order[: min(count, 3)]]
        )
        return f"{what}; in {names}" + (f" and {count - 3} more" if count > 3 else "")

    def __repr__(self) -> str:
        return (
            f"<Mode {self.number}: {self.value:.7g}{'' if self._buckles else ' Hz'}, error {self.error:.0e}>"
        )


def modes_of(
    shapes: Sequence[ModeShape], model: int, values: Floats, errors: Floats, buckles: bool
) -> tuple[Mode, ...]:
    """One model's modes, from the values and errors (models, modes) of its batch."""
    rows = enumerate(zip(shapes, values[model].tolist(), errors[model].tolist()), 1)
    return tuple(
        [Mode(shape, model, number, value, error, buckles) for number, (shape, value, error) in rows]
    )
