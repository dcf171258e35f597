"""Solve with the tangent stiffness, and count its negative eigenvalues."""

from __future__ import annotations

import numpy as np

from fem.arrays import Floats, Ints
from fem.assembly.loading import STRAY
from fem.assembly.sparse import assemble_part
from fem.linalg.ldlt import DenseFactor, factorise
from fem.rod.assembly import Equations, Linearisation, scatter

# Refinement ends with a relative correction this small, whose own error is far smaller, or after so many
# rounds.
REFINED, ROUNDS = 1e-7, 10
NEUTRAL_ROUNDS = 2


class Tangent:
    """Each element's internal unknowns are condensed out, and the symmetric rest is factorised.

    `negative_pivots` counts the unstable modes. Moments and pressures that have no energy add a skew part at
    a few nodes, which is taken in by the formula of Sherman, Morrison and Woodbury. `flipped` says whether it
    changes the sign of the determinant.
    """

    def __init__(self, equations: Equations, linear: Linearisation) -> None:
        self.equations, self.linear = equations, linear
        self.negative_pivots, self._condensed, blocks = 0, [], list(linear.nodes)
        diagonal = equations.neutral * equations.energy_scale + (
            0 if linear.damping is None else linear.damping
        )
        if diagonal.any():
            blocks.append((equations.free[:, None], diagonal[equations.free, None, None]))
        for group, (dofs, matrices) in zip(equations.all_groups, linear.elements):
            n = group.shared
            own = matrices[:, n:, n:].copy()
            np.einsum("mii->mi", own)[...] += group.regularisation + diagonal[dofs[:, n:]]
            factor = DenseFactor(own, group.scale)
            inverse = factor.inverse()
            # Each multiplier gives one negative eigenvalue that is no instability.
            self.negative_pivots += factor.negative_pivots - group.multipliers * len(own)
            response = inverse @ matrices[:, n:, :n]
            condensed = matrices[:, :n, :n] - matrices[:, :n, n:] @ response
            blocks.append((dofs[:, :n], (condensed + condensed.mT) / 2))
            self._condensed.append((dofs[:, :n], dofs[:, n:], inverse, response))
        count = len(equations.free)
        matrix = assemble_part([(equations.equation[dofs], each) for dofs, each in blocks], count)
        self._factor = factorise(matrix, equations.node_of[equations.free], equations.cache)
        self.negative_pivots += self._factor.negative_pivots
        self.flipped = False
        self._skew = self._skew_part()

    def _skew_part(self) -> tuple[Ints, Floats] | None:
        """The equations that it touches, and what must be taken from a solution for each one's value."""
        equations = self.equations
        for dofs, matrices in self.linear.skew:
            free = equations.active[dofs]
            part = matrices * (free[:, :, None] & free[:, None])
            touched = (abs(part) > STRAY * abs(matrices).max((1, 2), keepdims=True)).any(2)
            if touched.any():
                nodes, directions = np.nonzero(touched)
                skew = part[nodes[:, None], directions[:, None], directions] * (nodes[:, None] == nodes)
                rows = equations.equation[dofs[touched]]
                loads = np.zeros((len(equations.free), len(rows)))
                loads[rows] = skew
                responses = self._factor.solve(loads)
                capacitance = np.eye(len(rows)) + responses[rows]
                self.flipped = bool(np.linalg.slogdet(capacitance)[0] < 0)
                return rows, responses @ np.linalg.inv(capacitance)
        return None

    @property
    def regularised(self) -> bool:
        return bool(self.equations.neutral) or any(
            group.regularisation.any() for group in self.equations.all_groups
        )

    @property
    def conservative(self) -> bool:
        return self._skew is None

    def estimate(self, loads: Floats, symmetric: bool = False) -> Floats:
        """The changes of the free unknowns that balance columns of loads, regularisation and all."""
        free, changes = self.equations.free, np.zeros(loads.shape)
        on_nodes = loads.copy()
        for shared, internal, _, response in self._condensed:
            on_nodes -= scatter(shared, response.mT @ loads[internal], len(on_nodes))
        solution = self._factor.solve(on_nodes[free])
        if self._skew is not None and not symmetric:
            solution -= self._skew[1] @ solution[self._skew[0]]
        changes[free] = solution
        for shared, internal, inverse, response in self._condensed:
            changes[internal] = inverse @ loads[internal] - response @ changes[shared]
        return changes

    def solve(self, loads: Floats, symmetric: bool = False) -> Floats:
        """The same, refined until neither the regularisation nor the round-off of condensation is left.

        Near a critical point plain refinement diverges in the mode, so each step is the combination of all
        the corrections that leaves the least next one (the generalised conjugate residual method).
        """
        if self.equations.neutral:
            return self._refined_plainly(loads, symmetric)
        weights = (self.equations.motion_scale + self.equations.load_scale)[:, None] ** 2

        def dot(first: Floats, second: Floats) -> Floats:
            return np.asarray((weights * first * second).sum(0))

        changes = self.estimate(loads, symmetric)
        rest = self.estimate(loads - self.linear.times(changes, symmetric), symmetric)
        known: list[tuple[Floats, Floats]] = []
        for _ in range(ROUNDS):
            if (dot(rest, rest) <= REFINED**2 * dot(changes, changes)).all():
                break
            step, effect = rest, self.estimate(self.linear.times(rest, symmetric), symmetric)
            for old_step, old_effect in known:
                overlap = dot(effect, old_effect)
                step, effect = step - overlap * old_step, effect - overlap * old_effect
            size = np.sqrt(np.maximum(dot(effect, effect), np.finfo(float).tiny))
            known.append((step / size, effect / size))
            amount = dot(rest, effect) / size
            changes, rest = changes + amount * known[-1][0], rest - amount * known[-1][1]
        return changes + rest

    def _refined_plainly(self, loads: Floats, symmetric: bool) -> Floats:
        """With a neutral mode the exact tangent is singular, so that mode must not be solved for."""
        changes = self.estimate(loads, symmetric)
        for _ in range(NEUTRAL_ROUNDS):
            changes += self.estimate(loads - self.linear.times(changes, symmetric), symmetric)
        return changes
