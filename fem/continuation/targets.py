"""Pick a point of a path by the displacement or rotation of a node."""

from __future__ import annotations

from functools import partial

import numpy as np

from fem import validation
from fem.arrays import Floats
from fem.continuation.bounds import MOST_TURN
from fem.continuation.newton import Condition
from fem.errors import ModelError, unknown
from fem.model.geometry import norm
from fem.model.model import Name
from fem.rod import rotations
from fem.rod.assembly import Configuration, Equations
from fem.rod.problem import Problem
from fem.validation import DIRECTIONS


def at_displacement(problem: Problem, node: Name, direction: str, value: float) -> Condition:
    numbers = problem.structure.node_number
    if str(node) not in numbers:
        raise ModelError(unknown("node", node, numbers))
    row, value = numbers[str(node)], validation.number(value, "a displacement")
    column = DIRECTIONS.index(validation.choice(direction, "direction", DIRECTIONS))
    return partial(_miss, row, column, value)


def _miss(
    row: int, column: int, value: float, equations: Equations, state: Configuration, _: Floats
) -> tuple[float, Floats]:
    six, rates = equations.motions(state.values)[row].copy(), equations.rates(state)[0][row]
    if column >= 3:
        six[3:] = vector = rotations.to_vector(state.quaternions[row], six[3:])
        if norm(vector) < MOST_TURN:
            spins = rotations.vector_rates(vector[None], np.zeros((1, 3)))[0][0]
            rates[3:] = np.linalg.solve(spins, rates[3:])
    gradient = np.zeros(equations.size)
    gradient[equations.node_dofs[row]] = rates[column]
    return six[column] - value, gradient
