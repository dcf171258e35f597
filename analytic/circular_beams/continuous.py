"""Continuous and compound arcs: the use that Okamoto (1943) proposes for eqs 23 and 27."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analytic._ranges import Floats, finite, one_of
from analytic.circular_beams.slope_deflection import Movement, Span, SpanState, end_forces, solve_span

# Whether a support holds the deflection, the slope and the twist.
SUPPORTS = {
    "clamp": (True, True, True),
    "fork": (True, False, True),
    "prop": (True, False, False),
    "free": (False, False, False),
}
# From shear, moment and torque at A and at B, to the forces that do work on the movements there.
WORK_SIGNS = np.array([-1, 1, -1, 1, -1, 1])


def continuous_beam(
    spans: Sequence[Span], supports: Sequence[str], settlements: Sequence[float] | None = None
) -> tuple[SpanState, ...]:
    """Solve spans that follow one another with a common tangent. Exact.

    `supports` has "clamp", "fork", "prop" (deflection only) or "free" for each end and joint, and
    `settlements` the deflection that each imposes.
    """
    if not spans:
        raise ValueError("spans must be a list of at least one Span")
    if len(supports) != len(spans) + 1:
        raise ValueError(f"supports must be {len(spans) + 1} names, one for each end and joint")
    held = np.array([SUPPORTS[one_of("a support", support, SUPPORTS)] for support in supports])
    movements = np.zeros(held.shape)
    if settlements is not None:
        if np.shape(settlements) != (len(supports),):
            raise ValueError(f"settlements must be {len(supports)} numbers, one for each support")
        movements[:, 0] = finite("settlements", settlements)
        if movements[~held].any():
            raise ValueError("settlements must be zero where the beam is free")

    stiffness, clamping = np.zeros((held.size, held.size)), np.zeros(held.size)
    for index, span in enumerate(spans):
        ends = slice(3 * index, 3 * index + 6)
        bare = replace(span, loads=())
        stiffness[ends, ends] += np.transpose([_joint_forces(bare, unit) for unit in np.eye(6)])
        clamping[ends] += _joint_forces(span, np.zeros(6))

    free = ~held.ravel()
    if free.any():
        matrix = stiffness[np.ix_(free, free)]
        scale = np.sqrt(matrix.diagonal())
        if np.linalg.eigvalsh(matrix / np.outer(scale, scale))[0] < 1e-11:
            raise ValueError("the supports leave the beam free to move: it is a mechanism")
        movements[~held] = np.linalg.solve(matrix, -(clamping + stiffness @ movements.ravel())[free])
    joints = [Movement(*map(float, row)) for row in np.atleast_2d(movements)]
    return tuple(map(solve_span, spans, joints, joints[1:]))


def _joint_forces(span: Span, movements: Floats) -> Floats:
    forces: Floats = WORK_SIGNS * end_forces(span, Movement(*movements[:3]), Movement(*movements[3:])).ravel()
    return forces
