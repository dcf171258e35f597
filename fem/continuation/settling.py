"""Let a mechanism move under a constant load, until tension, a taut bar or a closed contact holds it.

This is pseudo-transient continuation (Kelley and Keyes, 1998). Each Newton step is damped, as if the nodes
moved through oil, and the damping is taken away as fast as the tangent stays positive. So the energy falls,
and the state that is found is stable.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fem.arrays import Flags, Floats
from fem.continuation import slack
from fem.continuation.newton import TIGHT, StepFailure, at_load, converge, driving
from fem.errors import SolveError
from fem.linalg.subspace_iteration import dominant
from fem.model.geometry import norm
from fem.rod.assembly import Configuration, Equations
from fem.rod.dofs import LOAD_FACTOR
from fem.rod.tangent import Tangent
from fem.solvers.complementarity import find_slack

# The damping, as a share of the stiffness that the forces give: the first, the last, and its steps.
FIRST_DAMPING, LAST_DAMPING, EASING = 4.0, 1e-7, 6.0
# The most steps; the longest, in radians; and one that is so short that the structure is all but at rest.
STEPS, LONGEST, AT_REST = 300, 0.25, 1e-3
# A member that can push has fallen over once it has turned by so many radians. A structure that only leans
# has fallen once it has moved by this share of its size.
FALLEN, LEANING = 1.5, 0.05
# A structure has left its supports once it has moved by this many times its size.
FAR = 3.0
# A mode is a mechanism if its strain energy is less than this share of the work of the forces.
UNSTRAINED = 0.05
# A structure is balanced on an unstable mode if it leans by less than this many radians.
BALANCED = 1e-11
# A stiffness that is less than this share of the stiffest member's is round-off.
FLOATING = 1e-13
# A small load strains the stiffest member by this much, and is at most this share of the least Euler load.
SMALL_STRAIN, SMALL_SHARE = 1e-6, 1e-3


class Settled(NamedTuple):
    """distance: the largest displacement on the way. either_way: it could as well have gone the other way."""

    state: Configuration
    distance: float
    either_way: bool


def small_factor(equations: Equations, state: Configuration) -> float:
    """A load factor that stands well above round-off, and buckles nothing; infinite if nothing grows."""
    problem, structure, scale = equations.problem, equations.structure, equations.motion_scale
    moving = equations.active & (scale > 0)
    load = abs(driving(equations, equations.linearise(state))[moving] / scale[moving]).max(initial=0)
    euler = (problem.bending / structure.lines.length**2)[problem.bending > 0].min(initial=np.inf)
    force = min(SMALL_STRAIN * equations.contact_stiffness * structure.length_scale, SMALL_SHARE * euler)
    return float(force * structure.length_scale / load) if load else np.inf


def floats(equations: Equations, state: Configuration) -> bool:
    """Whether some motion of the nodes is resisted by no more than round-off."""
    structure, scales = equations.structure, equations.motion_scale * equations.active
    scales[equations.own_nodes * structure.dofs_per_node :] = 0
    forces = np.random.default_rng(0).standard_normal(equations.size) * scales
    try:
        motion = Tangent(equations, equations.linearise(state)).estimate(forces[:, None])[:, 0]
    except SolveError:
        return True
    stiffness = abs(forces @ motion) / abs(scales * motion).max() ** 2
    return not stiffness > FLOATING * structure.stiffest * structure.length_scale


def fallen(equations: Equations, start: Configuration, state: Configuration) -> Flags:
    """The members that can push, and have turned over between two states."""
    ties, turned = equations.problem.ties, np.zeros(equations.structure.n_members, dtype=bool)
    for before, after in zip(equations.deform(start), equations.deform(state)):
        cosines = (before.axes[..., 0] * after.axes[..., 0]).sum(2).min(1)
        turned[after.rods.members[cosines < np.cos(FALLEN)]] = True
    return np.asarray(turned & ~(ties.cable | (ties.sign > 0)))


def settle(equations: Equations, start: Configuration, factor: float, leans: bool = False) -> Settled | None:
    """The stable equilibrium to which the structure moves at this load factor; None if it falls or floats.

    Only a mechanism may move, unless the structure `leans`: it may then buckle onto a slack part.
    """
    values = start.values.copy()
    values[LOAD_FACTOR] = factor
    return _Settling(equations, start._replace(values=values), leans).run()


class _Settling:
    def __init__(self, equations: Equations, start: Configuration, leans: bool) -> None:
        self.equations, self.start, self.state, self.leans = equations, start, start, leans
        self.either_way = self._was_indefinite = False
        scale, linear = equations.motion_scale * equations.active, equations.linearise(start)
        unbalanced = abs(linear.residual[scale > 0] / scale[scale > 0]).max(initial=0)
        forces = abs(equations.force_scale * start.values).max() * equations.structure.length_scale
        # The energy that the forces release in a turn of one radian.
        self._energy = max(unbalanced, forces)
        # Only the nodes and the hanging cables are damped. Other unknowns follow from them.
        self._weights = np.zeros(equations.size)
        self._weights[equations.free] = scale[equations.free]
        for group in equations.groups:
            if group.rods.type.truss and group.rods.type.bends:
                self._weights[group.dofs] = scale[group.dofs]

    def run(self) -> Settled | None:
        damping = FIRST_DAMPING
        for _ in range(STEPS if self._energy else 0):
            if (step := self._damped_step(damping)) is None:
                damping *= EASING
                continue
            trial, change, tangent = step
            self.state, size = self.equations.advance(trial, change), abs(self._weights * change).max()
            if self._has_fallen() or (self._was_indefinite and not self._tip(tangent, size < AT_REST)):
                return None
            self._was_indefinite = False
            if damping > LAST_DAMPING:
                damping /= EASING
            elif size < AT_REST**2:
                return self._at_rest()
        return None

    def _damped_step(self, damping: float) -> tuple[Configuration, Floats, Tangent] | None:
        """A Newton step after which no part pulls or overlaps; None if it needs more damping."""
        equations, found = self.equations, []

        def wrong(bars: Flags) -> Flags:
            trial = equations.with_slack(self.state, bars)
            linear = equations.linearise(trial)._replace(damping=damping * self._energy * self._weights**2)
            tangent = Tangent(equations, linear)
            if tangent.negative_pivots:
                self._was_indefinite = True
                raise StepFailure
            change = tangent.solve(-linear.residual[:, None])[:, 0]
            found.append((trial, change, tangent))
            return slack.overstepped(equations, trial, trial.values + change)

        try:
            decided = find_slack(wrong, self.state.slack) is not None
        except (StepFailure, SolveError):
            return None
        return found[-1] if decided and abs(self._weights * found[-1][1]).max() <= LONGEST else None

    def _tip(self, tangent: Tangent, at_rest: bool) -> bool:
        """Move along an unstable mode to the first part that it engages. False if it would fall."""
        equations, weights, linear = self.equations, self._weights, tangent.linear._replace(damping=None)
        mode = dominant(lambda x: tangent.solve(weights[:, None] ** 2 * x), weights, wanted=1)[1][:, :1]
        mode = tangent.solve(weights[:, None] ** 2 * mode)
        mode /= (weights[:, None] * mode).flat[abs(weights[:, None] * mode).argmax()]
        work, mode = -float(mode[:, 0] @ linear.times(mode, symmetric=True)[:, 0]), mode[:, 0]
        if work <= 0:
            return True
        if not self.leans and equations.strain_energy(self.state, mode) > UNSTRAINED * work:
            return False
        if not at_rest:
            return True
        drive = -float(mode @ linear.residual)
        ahead, behind = (self._distances(sense * mode) for sense in (1, -1))
        if abs(drive) <= BALANCED * self._energy:
            self.either_way = True
            if max(ahead.min(), behind.min()) > LONGEST:
                return False
        elif drive < 0:
            mode, ahead = -mode, behind
        distance = min(ahead.min(), LEANING / 2)
        state = equations.advance(self.state, distance * mode)
        self.state = equations.with_slack(state, state.slack & (ahead[:-1] > distance))
        return True

    def _distances(self, mode: Floats) -> Floats:
        """How much of the mode would engage each part. The last entry is for none, and is infinite."""
        parts, dofs, sign = slack.margins(self.equations, self.state.slack)
        rates, distances = -sign * mode[dofs], np.full(len(self.state.slack) + 1, np.inf)
        closing = self.state.slack[parts] & (rates > slack.zero(self.equations, mode, dofs))
        distances[parts[closing]] = (sign * self.state.values[dofs]).clip(0)[closing] / rates[closing]
        return distances

    def _has_fallen(self) -> bool:
        equations, ties = self.equations, self.equations.problem.ties
        reach = LEANING if self.leans else FAR * ties.ratio.max(initial=1)
        if self._distance() > reach * equations.structure.length_scale:
            return True
        return bool(fallen(equations, self.start, self.state).any())

    def _distance(self) -> float:
        return float(norm(self.equations.motions(self.state.values - self.start.values)[:, :3]).max())

    def _at_rest(self) -> Settled | None:
        equations = self.equations
        if floats(equations, self.state):
            return None
        try:
            self.state, _, tangent = converge(equations, self.state, at_load(self.state.factor), TIGHT)
        except StepFailure:
            return None
        if tangent.negative_pivots or slack.overstepped(equations, self.state, self.state.values).any():
            return None
        if self.leans and not (self.start.slack & ~self.state.slack).any():
            return None
        return Settled(self.state, self._distance(), self.either_way)
