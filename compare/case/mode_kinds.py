"""Modes of vibration by their kind of motion, such as the first vertical one."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from compare.case.solver import Solver
from fem import validation
from fem.arrays import Floats
from fem.errors import ModelError, SolveError
from fem.model.upward import upward

if TYPE_CHECKING:
    from fem import ModalResult, Mode

KINDS = ("vertical", "horizontal", "lateral", "axial", "torsional", "ux", "uy", "uz")
# So many modes are searched in turn.
COUNTS = (8, 16, 32, 64)
# A mode is clearly of a kind, or clearly not, if its share is this near to all or to nothing.
CLEAR = 0.25
# Frequencies this close, beyond their errors, are one that repeats.
REPEATED = 1e-9


def of_kind(solver: Solver, count: int, kind: Any, options: Mapping[str, Any]) -> list[Mode]:
    """The lowest `count` modes of this kind."""
    validation.choice(kind, "kind of mode", KINDS)
    if not solver.model.members:
        raise ModelError("a mode's kind is that of its members' motion, and the model has none")
    for searched in COUNTS:
        result = solver.modes(searched, **options)
        up, found, mixed = upward(result.model).direction, list[Any](), list[str]()
        groups = _repeats(result)
        # The last frequency may repeat beyond those that were found.
        for group in groups if len(result.modes) < searched else groups[:-1]:
            # Any sum of repeated modes is a mode, and only their total share means anything.
            shares = np.array([_share(mode, kind, up) for mode in group])
            many = round(shares.sum())
            found += [group[index] for index in np.argsort(-shares)[:many]]
            if abs(shares.sum() - many) > CLEAR:
                verdict = "counts" if many else "does not count"
                mixed.append(f"Mode {group[0].number} is {shares.mean():.0%} {kind}, and {verdict} as such.")
            if len(found) >= count:
                solver.notes += mixed
                axis = f", with {'xyz'[np.abs(up).argmax()]} up" if kind in KINDS[:3] else ""
                solver.place = f"mode {found[count - 1].number}{axis}"
                return found[:count]
        if len(result.modes) < searched:
            break
    raise SolveError(
        f"{kind} mode {count} was asked for, but the lowest {len(result.modes)} modes have only {len(found)}"
    )


def _repeats(result: ModalResult) -> list[list[Mode]]:
    groups: list[list[Mode]] = []
    for mode in result.modes:
        last = groups[-1][-1] if groups else None
        if last and mode.value - last.value <= (REPEATED + mode.error + last.error) * mode.value:
            groups[-1].append(mode)
        else:
            groups.append([mode])
    return groups


def _share(mode: Mode, kind: str, up: Floats) -> float:
    """Of the mean square of the motion of the members' material."""
    places, weights = np.polynomial.legendre.leggauss(24)
    rows, at = mode._everywhere((1 + places) / 2)
    sample, section = mode.sample(at[0]), mode._structure.properties(rows, at)
    shift, along = sample.displacements[..., :3], sample.axes[..., 0, :]
    axial = (shift * along).sum(-1)
    across = shift - axial[..., None] * along
    whole = (shift**2).sum(-1)
    twist = section.polar_radius_squared * (sample.displacements[..., 3:] * along).sum(-1) ** 2
    squares = {
        "vertical": (shift @ up) ** 2,
        "horizontal": whole - (shift @ up) ** 2,
        "lateral": (across**2).sum(-1) - (across @ up) ** 2,
        "axial": axial**2,
        "torsional": twist,
        **dict(zip(KINDS[5:], np.moveaxis(shift**2, -1, 0))),
    }
    volume = section.A * mode._structure.lines.length[rows, None] * weights
    return float((volume * squares[kind]).sum() / ((volume * (whole + twist)).sum() or 1.0))
