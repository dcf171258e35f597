"""Moments, reactions and displacements of a polygonal frame: Sakai (1943), eqs 2, 10 and 21."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analytic._ranges import Floats, between, one_of, whole
from analytic.member_loads import lumped
from analytic.polygon_frames.frame import Frame, Terms
from analytic.polygon_frames.tables import FORMS, Equations, sway_modes


@dataclass(frozen=True, eq=False)
class Solution:
    """A solved frame. In a symmetric frame the arrays cover the left half.

    phi, psi: for each node, and for each member.
    V, H: the reactions at the right foot, up and to the left.
    end_moments: a row for each member, clockwise at its start and at its end (2).
    displacements: a row for each node, to the right and up (21), with any free expansion added.
    """

    frame: Frame
    phi: Floats
    psi: Floats
    V: float
    H: float
    end_moments: Floats
    displacements: Floats

    def moment(self, member: int, at: ArrayLike) -> Floats:
        """The bending moment, positive with tension inside, along a member. The first member is 1."""
        index = int(between("member", whole("member", member), 1, len(self.psi))) - 1
        bar, (start, end) = self.frame.members[index], self.end_moments[index]
        places = between("at", at, 0, 1)

        def turning(up_to: float, about: float) -> float:
            (at_P, P), (at_W, W) = (lumped(loads, bar.length, up_to) for loads in (bar.down, bar.right))
            return float(bar.x * P @ (about - at_P) + bar.y * W @ (about - at_W))

        passed = np.reshape([turning(place, place) for place in places.flat], places.shape)
        moments: Floats = start * (1 - places) + (turning(1, 1) - end) * places - passed
        return moments


def _roots(table: Equations) -> Floats:
    """Scaled first: K and the projections have different units, and may differ by any factor."""
    matrix = table.matrix
    diagonal = np.abs(matrix.diagonal())
    own = diagonal > 0
    diagonal[~own] = matrix[~own][:, own] ** 2 @ (1 / diagonal[own])
    scale = 1 / np.sqrt(diagonal)
    return np.asarray(scale * np.linalg.solve(matrix * np.outer(scale, scale), scale * table.right))


def solve(frame: Frame, form: str = "B") -> Solution:
    """Solve a frame directly, from its table in form "A", "B" or "C". All three are exact."""
    terms = Terms(frame)
    roots = _roots(FORMS[one_of("form", form, FORMS)](terms))
    K, sides = terms.K, terms.sides
    phi, reactions = np.zeros(len(K) + 1), np.zeros(2)
    phi[terms.turning], rest = np.split(roots, [terms.turning.sum()])
    unbalanced = terms.S - K * (terms.joins @ phi)  # of (10), less its terms in psi, V and H
    if form == "A":
        psi, reactions[terms.redundant] = rest[: len(K)], -3 * rest[len(K) :]
    elif form == "B":
        reactions[terms.redundant] = rest
        psi = (3 * unbalanced + sides @ reactions) / (2 * K)
    else:
        kept, modes, offset = sway_modes(terms)
        psi = modes @ rest + offset
        moments = 2 * K * psi - 3 * unbalanced
        reactions[terms.redundant] = np.linalg.solve(sides[~kept][:, terms.redundant], moments[~kept])
    if frame.symmetric:
        reactions += terms.totals.sum(0) * [1, -1]  # carry the forces on the axis down the right half

    ends = np.column_stack([2 * phi[:-1] + phi[1:], phi[:-1] + 2 * phi[1:]])
    steps = psi[:, None] * sides[:, ::-1] * [-1, 1] / (6 * frame.E) + frame.thermal_strain * sides
    return Solution(
        frame,
        phi,
        psi,
        float(reactions[0]),
        float(reactions[1]),
        K[:, None] * (ends + psi[:, None]) + terms.fixed_end,
        np.vstack([np.zeros(2), steps.cumsum(0)]),
    )
