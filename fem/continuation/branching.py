"""Leave a path at a bifurcation, along its mode."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from fem.arrays import Floats
from fem.continuation.newton import TIGHT, StepFailure, across, converge
from fem.continuation.point import Point, examine
from fem.rod.assembly import Equations
from fem.rod.dofs import LOAD_FACTOR

# The amplitudes of the mode that are tried, in radians, until the load changes by no more than this share.
AMPLITUDES, LOAD_CHANGE = 0.03 / 4 ** np.arange(6), 0.01
# At a multiple point, only some mixtures of the modes lead onto a branch. So many are tried.
MIXTURES = 12
# A round column can buckle in any plane, and is then free to swing about its axis. This share of the elastic
# stiffness, in the factorised matrix alone, keeps that neutral mode from making the equations singular.
NEUTRAL = 3e-6


def first_point(critical: Point, sense: float) -> tuple[Point, Point]:
    """The bifurcation, facing along the branch, and a point on that branch close by.

    The mode's amplitude is held while the load is free. `sense` multiplies the first of the point's modes.
    """
    equations, modes = critical.equations, critical.modes
    if modes.shape[1] > 1:
        equations = Equations(equations.problem, equations.stage, equations.mesh, NEUTRAL)
    mixtures = np.random.default_rng(0).standard_normal(
        (MIXTURES if modes.shape[1] > 1 else 1, modes.shape[1])
    )
    mixtures[0] = np.eye(modes.shape[1])[0]
    for amplitude in AMPLITUDES:
        for mixture in mixtures:
            mode = modes @ mixture
            mode *= sense * amplitude / abs(equations.motion_scale * mode).max()
            if (point := _on_branch(equations, critical, mode)) is not None:
                chord = equations.difference(point.state, critical.state)
                # A parabola through both, which the branch is to this order.
                start = replace(point, state=critical.state, direction=2 * chord - point.direction)
                return start, point
    raise StepFailure("no branch can be found along the mode")


def _on_branch(equations: Equations, critical: Point, mode: Floats) -> Point | None:
    normal = equations.motion_scale**2 * mode
    # The plane of the corrections is parallel to the old path, so they cannot fall back onto it.
    normal[LOAD_FACTOR] = -(normal @ critical.direction) / critical.direction[LOAD_FACTOR]
    try:
        solution = converge(equations, equations.advance(critical.state, mode), across(normal), TIGHT)
        point = examine(solution)
    except StepFailure:
        return None
    chord = equations.difference(point.state, critical.state)
    stray = chord - mode - critical.direction * chord[LOAD_FACTOR] / critical.direction[LOAD_FACTOR]
    if abs(chord[LOAD_FACTOR]) > LOAD_CHANGE * abs(critical.factor):
        return None
    if abs(equations.motion_scale * stray).max() > abs(equations.motion_scale * mode).max():
        return None
    return point.scaled(float((normal @ mode) / (normal @ point.direction)))
