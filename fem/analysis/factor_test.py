"""Test a linear buckling factor with the nonlinear equations.

If Newton's method goes straight to a stable equilibrium just below the factor, no critical point lies lower.
Otherwise the path is followed that far, and finds the first.
"""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from fem.assembly.structure import Structure
from fem.caveats import MATTERS
from fem.caveats.linear_theory import TOO_LARGE
from fem.continuation.newton import driving, relative_size
from fem.continuation.path import Goal
from fem.continuation.stages import follow
from fem.errors import BeyondLinearTheory, FemError, SolveError, Untested
from fem.rod.assembly import Equations
from fem.rod.fields import starting_configuration
from fem.rod.imperfect_shape import ImperfectShape
from fem.rod.mesh import first_mesh
from fem.rod.problem import Problem
from fem.rod.refinement import coarse_for_shape
from fem.rod.tangent import Tangent

# The test would take too long on more members than this.
MOST_MEMBERS = 2000
# The true factor is found this closely.
TOL = 1e-3
# Newton's method goes straight there if it takes at most so many corrections, the last of this relative size;
# if no part turns by more than this; and if the forces stay within this share of those of linear theory.
CORRECTIONS, LAST_CORRECTION, TURN, FORCE_CHANGE = 8, 3e-3, 0.4, 0.5
# A wave that could buckle must be resolved to this amplitude.
WAVES = 3e-2


class Tested(NamedTuple):
    """`factor` is that of the first critical point, if it is lower by enough to matter.

    The `warning` says so, or else why the test was not made.
    """

    factor: float | None = None
    warning: str = ""


def tested(
    structure: Structure, growing: dict[str, float], held: dict[str, float], linear: float, reverse: bool
) -> Tested:
    if structure.n_members > MOST_MEMBERS:
        return _untested(f"the model has over {MOST_MEMBERS:,} members; `path` finds the true factor")
    below = (1 - MATTERS) * linear
    try:
        structure = Structure(structure.model, linear=False)
        problem = Problem(structure, growing, held, ImperfectShape(structure, [], ()))
        with np.errstate(all="ignore"), suppress(SolveError):
            if not (len(structure.one_way) or structure.pretensioned) and _plainly_stable(problem, below):
                return Tested()
        path = follow(problem, Goal(points=1, factor=below), TOL)
    except FemError as error:
        return _untested(str(error))
    if not path.criticals:
        return _untested(path.stopped) if path.stopped else Tested()
    point = path.criticals[0]
    factor, event = point.deflection.state.factor, "snaps through" if point.kind == "limit" else "buckles"
    loss = 1 - factor / linear
    size, load = "greatly, by" if loss >= TOO_LARGE else "by", "reversed load" if reverse else "load"
    text = (
        f"{BeyondLinearTheory.OPENING}: the deformation before buckling lowers the load factor {size} about "
        f"{loss:.0%}. By the nonlinear equations, the structure {event} at {factor:.4g} times the {load}"
    )
    return Tested(factor, BeyondLinearTheory(text))


def _untested(why: str) -> Tested:
    return Tested(
        None, Untested(f"the load factor was not tested with the nonlinear equations, because {why}")
    )


def _plainly_stable(problem: Problem, factor: float) -> bool:
    equations = Equations(problem, problem.main, first_mesh(problem, 0.0))
    state = starting_configuration(equations)
    linear = equations.linearise(state)
    first = Tangent(equations, linear).solve(
        -(linear.residual + factor * driving(equations, linear))[:, None]
    )[:, 0]
    state = equations.advance(state, first + factor * equations.driven)
    forces = equations.force_scale * state.values
    for _ in range(CORRECTIONS):
        tangent = Tangent(equations, linear := equations.linearise(state))
        change = tangent.solve(-linear.residual[:, None])[:, 0]
        state = equations.advance(state, change)
        redistributed = abs(equations.force_scale * state.values - forces).max() / abs(forces).max()
        if tangent.negative_pivots or not redistributed < FORCE_CHANGE:
            return False
        if abs(equations.motion_scale * state.values).max() > TURN:
            return False
        if relative_size(equations, change, state.values) < LAST_CORRECTION:
            return bool(coarse_for_shape(equations, linear.deformed, WAVES).max(initial=0) <= 1)
    return False
