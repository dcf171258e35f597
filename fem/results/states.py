"""Deformed states and their modes, which are read like the results of the linear analyses."""

from __future__ import annotations

from dataclasses import dataclass, field

from fem.results.deformation import Deflection, ModeShape
from fem.results.deformed_shape import Mode
from fem.results.results import ModalResult, StaticErrors, StaticResult


class State(StaticResult):
    """An equilibrium at large displacements, under `load_factor` times the loads and any held ones.

    Rotations are rotation vectors. Section forces are in the axes of the deformed section. Displacements are
    measured from the unloaded shape, with its imperfections, which is the shape that `sample` gives.
    """

    def __init__(
        self, deflection: Deflection, errors: StaticErrors, load_factor: float, stable: bool, position: float
    ) -> None:
        super().__init__(deflection, 0, errors)
        self._load_factor, self._stable, self._position = load_factor, stable, position

    @property
    def load_factor(self) -> float:
        return self._load_factor + 0.0

    @property
    def stable(self) -> bool:
        """Whether every small disturbance raises the energy. At a critical point it does not."""
        return self._stable

    @property
    def position(self) -> float:
        """How far along its path the state lies, from 0 at the start to 1 at the end."""
        return self._position

    def __repr__(self) -> str:
        return f"<State: load factor {self.load_factor:.7g}, error {self.error:.0e}>"


class StateMode(Mode):
    """A mode of buckling or of vibration about a deformed state, which is the shape that `sample` gives."""

    def __init__(
        self, about: State, shape: ModeShape, number: int, value: float, error: float, buckles: bool
    ) -> None:
        super().__init__(shape, 0, number, value, error, buckles)
        self._about = about

    @property
    def about(self) -> State:
        return self._about


@dataclass(frozen=True, eq=False)
class StateModalResult(ModalResult):
    """Modes of vibration `about` a deformed state."""

    about: State = field(repr=False)
