"""Shifts for the spectral transformation (Ericsson and Ruhe, 1980), placed by Sturm counts.

Values that lie close together part slowly from afar, and quickly from a shift beside them.
"""

from __future__ import annotations

import numpy as np

from fem.arrays import Floats
from fem.errors import SolveError
from fem.solvers.davidson import BlockDavidson
from fem.solvers.pencil import Operators, Pencil

# The least share of the spectral radius at which a positive mu is found well: densely, and by iteration.
DENSE_SHARE, ITERATIVE_SHARE = 1e-4, 0.05
# No positive value is sought beyond this many times the size of the first negative one.
FURTHEST = 1e24
# Bisection ends once a value's distance from the crowd above it is known within this ratio.
BRACKET = 1.5
# The search for the first positive value rises by at most the first ratio, and ends within the second.
STRIDE, ROUGHLY = 1e3, 4.0
# A shift keeps below the block by shares of its span, of the way there, and of its first value. Any nearer
# and a value that is still falling would pass it.
OF_SPAN, OF_WAY, OF_VALUE = 0.2, 0.02, 1e-6
# A new factor pays only if it cuts the distance to the block's last value to this share.
WORTHWHILE = 0.4


def crowded_out(block: BlockDavidson) -> bool:
    """Slender ties buckle at tiny negative load factors, beside which the positive ones are hard to see."""
    share = DENSE_SHARE if block.complete else ITERATIVE_SHARE
    return bool(block.mu[0] <= share * block.spectral_radius)


def past_negative_values(pencil: Pencil, block: BlockDavidson, ceiling: float) -> Pencil | None:
    """The pencil with a shift not far below its first positive value; None if there is no such value."""
    stable, unstable = 1 / (ROUGHLY * block.spectral_radius), np.inf
    while unstable > ROUGHLY * stable:
        trial = min(STRIDE * stable, np.sqrt(stable * unstable), ceiling)
        if pencil.sturm_count(trial):
            unstable = trial
        elif trial >= min(ceiling, FURTHEST / block.spectral_radius):
            return None
        else:
            stable = trial
    try:
        return pencil.shifted(stable / 2).checked()
    except SolveError:
        # So far out, the stiffness is lost in round-off, and the count has found only that.
        return None


def just_below_the_block(block: BlockDavidson) -> BlockDavidson | None:
    """The same block with a shift just below all its values, if that brings it much nearer to them."""
    pencil, values = block.pencil, block.values()
    span = min(values[-1], 2 * values[0]) - values[0]
    shift = values[0] - max(OF_SPAN * span, OF_WAY * (values[0] - pencil.shift), OF_VALUE * values[0])
    if pencil.free or values[-1] - shift > WORTHWHILE * (values[-1] - pencil.shift):
        return None
    pencil.forget_factor()
    closer = pencil.shifted(shift)
    if closer.factor.negative_pivots:
        return None
    moved = BlockDavidson(closer, block.block_size, start=block.take_vectors())
    moved.spectral_radius = max(moved.spectral_radius, 1 / (values[0] - shift))
    return moved


def beside_next_value(pencil: Operators, known: Floats, above: float, crowd: float) -> float:
    """A shift far nearer to the lowest value that is not `known` than to the `crowd` of values beyond.

    That value is below `above`. Its distance from the crowd may have any size, so bisect its logarithm.
    """
    nearest, furthest = crowd - above, crowd - pencil.shift
    while True:
        distance = np.sqrt(nearest * furthest)
        shift = float(crowd - distance)
        if furthest <= BRACKET * nearest:
            return shift
        if pencil.sturm_count(shift) > (known < shift).sum():
            nearest = distance
        else:
            furthest = distance
