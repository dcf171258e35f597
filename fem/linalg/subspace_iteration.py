"""Subspace iteration (Bauer, 1957), for an operator that need be neither symmetric nor definite."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from fem.arrays import Floats

# The vectors that are iterated at least.
FEWEST = 4
# The sweeps from a known start and from a random one, and the most in all.
WARM_SWEEPS, COLD_SWEEPS, MOST_SWEEPS = 2, 5, 30
# The wanted values have converged once they change by less than this share.
CONVERGED = 1e-7
# This much of a random start stays in a known one, so that a mode which symmetry hid can still appear.
STIRRED = 1e-3


def dominant(
    apply: Callable[[Floats], Floats], weights: Floats, start: Floats | None = None, wanted: int = 0
) -> tuple[Floats, Floats]:
    """The eigenvalues of greatest size, and their vectors. Only the first `wanted` are converged.

    weights: make the unknowns comparable. Those with none are left out.
    """
    rows = np.flatnonzero(weights)
    count, scale = min(max(FEWEST, 2 * wanted + 1), len(rows)), weights[rows, None]
    block = np.random.default_rng(0).standard_normal((len(rows), count))
    if start is not None:
        known = min(count, start.shape[1])
        block[:, :known] = STIRRED * block[:, :known] + scale * start[rows, :known]
    columns, last = np.zeros((len(weights), count)), np.zeros(wanted)
    for sweep in range(1, MOST_SWEEPS + 1):
        basis = np.linalg.qr(block)[0]
        columns[rows] = basis / scale
        block = scale * apply(columns)[rows]
        if not np.isfinite(block).all():
            raise np.linalg.LinAlgError
        if sweep < (COLD_SWEEPS if start is None else WARM_SWEEPS):
            continue
        values, vectors = np.linalg.eig(basis.T @ block)
        order = np.argsort(-abs(values), kind="stable")
        # A complex pair counts by its size, and gives its real and imaginary parts as two vectors.
        sizes = np.copysign(abs(values), values.real)[order]
        if (abs(sizes[:wanted] - last[: len(sizes)]) <= CONVERGED * abs(sizes[:wanted])).all():
            break
        last = sizes[:wanted]
    found = block @ (vectors.real + vectors.imag)[:, order]
    columns[rows] = found / np.maximum(abs(found).max(0, initial=0), np.finfo(float).tiny) / scale
    return sizes, columns
