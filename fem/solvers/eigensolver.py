"""The lowest positive eigenvalues of a pencil, with bounds on their errors and a Sturm sequence check."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fem.arrays import Floats
from fem.assembly.batch import agreed
from fem.solvers import shifts
from fem.solvers.davidson import BlockDavidson
from fem.solvers.dense_eigen import largest_modes
from fem.solvers.eigen_search import SHAPE_MARGIN, Search
from fem.solvers.pencil import Operators, Pencil
from fem.solvers.spectrum import CLUSTER, RANGE, Spectrum, Start
from fem.solvers.static_condensation import WholeFactor, is_factorised

# A system of at most this many equations for each mode, and in all, is quicker to solve densely.
DENSE_PER_MODE, DENSE_MOST = 12, 4000


def solve_eigenproblem(
    pencil: Pencil,
    count: int,
    accuracy: float,
    *,
    definite: bool,
    ceilings: Floats,
    start: Start | None = None,
    worth_counting: Callable[[Floats], bool] = lambda values: True,
) -> Spectrum:
    """Up to `count` values below each model's ceiling. If B is not `definite`, some may be negative.

    `start` comes from a coarser mesh. Values that are not `worth_counting` are left unconfirmed.
    """
    system, size = pencil.system, pencil.system.equations.each
    if system.dense and not pencil.free and (spectrum := _direct(pencil, count, accuracy, ceilings)):
        return spectrum
    system.structure.alone()
    nothing, ceiling = Spectrum(np.zeros((1, 0)), np.zeros((size, 0)), np.zeros((1, 0))), ceilings.item()
    count = min(count, size - (pencil.free.motions.shape[1] if pencil.free else 0))
    if count <= 0 or not any(pencil.B.blocks):
        return nothing
    block = _first_block(pencil, count, start, definite)
    spectral_radius = block.spectral_radius
    if not spectral_radius or (definite and not np.isfinite(block.values()).any()):
        return nothing
    if not definite and shifts.crowded_out(block):
        if not (shifted := shifts.past_negative_values(pencil, block, ceiling)):
            return nothing
        block = _first_block(shifted, count, None, definite)
    search = Search(block, count, accuracy, ceiling, system.n_nodal)
    spectrum = search.run(worth_counting)
    return replace(spectrum, remote=search.block.pencil.shift * spectral_radius > RANGE)


def lowest_modes(pencil: Operators, count: int, accuracy: float) -> Spectrum:
    """Up to `count` values, by iteration alone. B has no negative value."""
    block = BlockDavidson(pencil, _block_size(count))
    if not np.isfinite(block.values()).any():
        return Spectrum(np.zeros((1, 0)), np.zeros((pencil.size, 0)), np.zeros((1, 0)))
    block.iterate(2)
    return Search(block, count, accuracy).run()


def _block_size(count: int) -> int:
    """Some values beyond those wanted show the gap above them, and speed the iteration."""
    return count + max(3, count // 4)


def _direct(pencil: Pencil, count: int, accuracy: float, ceilings: Floats) -> Spectrum | None:
    """LAPACK's solution, if its residuals and the Sturm check show that it needs no iteration."""
    equations = pencil.system.equations
    if count > equations.each or not any(pencil.B.blocks):
        return None
    pencil.stiffness.make_dense_with(pencil.B)
    factor = pencil.checked().factor
    if not (isinstance(factor, WholeFactor) and factor.cholesky):
        return None
    found = largest_modes(factor.cholesky, pencil.B.arrays, min(count + 2, equations.each), robust=False)
    if not found:
        return None
    modes, radii = found
    stiff, other = map(equations.split, pencil.products(equations.join(modes)))
    energies = (modes * stiff).sum(1)
    mu = (modes * other).sum(1) / energies
    positive = mu > radii[:, None] / RANGE
    values = np.where(positive, 1 / np.where(positive, mu, 1), np.inf)
    if not agreed((values[:, :count] < ceilings[:, None]).all(1) & (mu[:, 0] > shifts.DENSE_SHARE * radii)):
        return None

    residuals = (other - mu[:, None] * stiff)[:, :, :count]
    corrections = equations.split(pencil.factor.solve(equations.join(residuals)))
    norms = np.sqrt(abs((residuals * corrections).sum(1)) / energies[:, :count])
    # Kato and Temple's bound where a value stands apart from its neighbours; otherwise the residual's own.
    steps = abs(np.diff(mu, prepend=np.inf, append=-np.inf))
    gaps = np.minimum(steps[:, :count], steps[:, 1 : count + 1])
    errors = 2 * norms * np.minimum(1, norms / (gaps + 1e-300)) / mu[:, :count]
    accurate = (errors <= accuracy) & (SHAPE_MARGIN * (norms / mu[:, :count]) ** 2 <= accuracy)

    # The Sturm check is made in the first gap at or above the last value that is wanted.
    above = np.column_stack([values[:, count:], np.full(len(values), np.inf)])
    last = count - 1 + (above > values[:, count - 1 :] * (1 + CLUSTER)).argmax(1)
    check_shifts = values[np.arange(len(values)), last] * (1 + CLUSTER / 2)
    if not agreed(accurate.all(1) & (pencil.sturm_counts(check_shifts) == last + 1)):
        return None
    order = np.argsort(values[:, :count], axis=1, kind="stable")
    vectors = equations.join(np.take_along_axis(modes, order[:, None], 2))
    return Spectrum(np.take_along_axis(values, order, 1), vectors, np.take_along_axis(errors, order, 1))


def _first_block(pencil: Pencil, count: int, start: Start | None, definite: bool) -> BlockDavidson:
    size, block_size = pencil.system.n_dof, _block_size(count)
    dense = pencil.system.dense or size <= min(DENSE_MOST, DENSE_PER_MODE * count)
    if start is not None and not dense:
        nodal, shift = start
        # Modes that lack only their bubbles need no shift, so none is worth a new factor.
        worthwhile = shift and not (definite and is_factorised(pencil.stiffness))
        if worthwhile and not (closer := pencil.shifted(shift)).factor.negative_pivots:
            pencil = closer
        vectors = np.pad(nodal, ((0, size - len(nodal)), (0, 0)))
        pencil.checked()
        if definite:
            # A step of inverse iteration gives the coarse modes their bubbles, which often is all they lack.
            # With negative values it could draw them towards those.
            vectors = pencil.factor.solve(pencil.products(vectors)[1])
        return BlockDavidson(pencil, block_size, vectors)
    block = BlockDavidson(pencil.checked(), block_size, dense=pencil.arrays() if dense else None)
    if not block.complete:
        block.iterate(2)
    return block
