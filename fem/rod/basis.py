"""The types of element, their stations, and the strains that their unknowns stand for.

An element is one segment of a member, with the joint at either end if it has one. A joint is a further piece
of rod that has no length, and whose constant strains are its openings.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from fem.element.element_type import Joints
from fem.element.fields import AXIAL, BEND_Y, BEND_Z, SHEAR_Y, SHEAR_Z, TWIST
from fem.element.quadrature import free_strains, gauss, joined_strains, running_sum

# Stations beyond the degree, for the sines and cosines that turning brings in.
EXTRA_STATIONS = 5
# These integrate a joint's opening to round-off, up to half a turn.
JOINT_STATIONS = 8
# A member's openings are those of its two joints in six directions each, and then the slack of a one-way bar.
SLACK, OPENINGS = 12, 13
# The order of the strains' columns. The twist is first, since neighbours share its end values if it warps.
ORDER = (TWIST, SHEAR_Y, SHEAR_Z, AXIAL, BEND_Y, BEND_Z)


class RodType(NamedTuple):
    """Elements of one type are computed together.

    pinned: whether its start and its end carry no moment. An element with a pinned start has its own
    rotation.
    stiff: it cannot stretch, or is so short that it nearly cannot deform at all.
    """

    plane: bool
    truss: bool
    strains: tuple[int, ...]
    joints: Joints
    pinned: tuple[bool, bool]
    warps: bool
    one_way: bool
    stiff: bool
    degree: int

    @property
    def bends(self) -> bool:
        return max(self.strains, default=AXIAL) >= TWIST


class Basis:
    """The stations and strain columns of one type of element.

    rod: which stations lie on the segment itself. at: where each is, from 0 to 1. weights: each piece sums to
    1.
    strains: the six strains (stations, 6, columns) of a unit of each unknown. If the element warps, the first
    two columns are the twist rates at its ends, and `twist_slopes` are the columns' derivatives.
    openings, opening_columns: which of its member's openings the element has, and their columns.
    """

    def __init__(self, rod_type: RodType) -> None:
        self.count = count = rod_type.degree + (EXTRA_STATIONS if rod_type.bends else 3)
        before, after = (JOINT_STATIONS * any(side == end for end, _ in rod_type.joints) for side in (0, 1))
        sizes = [size for size in (before, count, after) if size]
        self.rod = slice(before, before + count)
        self.at = np.concatenate([np.zeros(before), (gauss(count)[0] + 1) / 2, np.ones(after)])
        self.weights = np.concatenate([gauss(size)[1] / 2 for size in sizes])
        self.on_rod = np.repeat([0.0, 1.0, 0.0], [before, count, after])
        piece = np.repeat(np.arange(len(sizes)), sizes)
        within = block_diag(*(running_sum(1, size)[:size, :size] for size in sizes))
        self.running_sum = within + (piece[:, None] > piece)
        self.to_stations_and_end = np.vstack([self.running_sum, np.ones(len(piece))])

        polynomials = [
            self._polynomials(rod_type, strain) for strain in sorted(rod_type.strains, key=ORDER.index)
        ]
        self.openings = [6 * side + direction for side, direction in rod_type.joints] + [
            SLACK
        ] * rod_type.one_way
        first_opening = sum(values.shape[1] for _, values, _ in polynomials)
        self.opening_columns = first_opening + np.arange(len(self.openings))
        self.columns = first_opening + len(self.openings)
        self.strains = np.zeros((len(piece), 6, self.columns))
        self.degrees = np.zeros(self.columns, dtype=int)
        column = 0
        for component, values, degrees in polynomials:
            columns = slice(column, column := column + values.shape[1])
            self.strains[self.rod, component, columns], self.degrees[columns] = values, degrees
        # The part that has an elastic energy, and the matrix that fits it to strains given on the segment.
        self.elastic = self.strains[self.rod].copy()
        self.fit = np.linalg.pinv(self.elastic.reshape(6 * count, self.columns))
        for opening, column in zip(self.openings, self.opening_columns.tolist()):
            stations = (slice(0, before), slice(self.rod.stop, None), self.rod)[opening // 6]
            self.strains[stations, opening % 6, column] = 1
        self.component = abs(self.strains).sum(0).argmax(0)
        self.tail = self.degrees >= max(rod_type.degree - 1, 1)
        self.twist_slopes = np.zeros((count, self.columns))
        if rod_type.warps:
            slopes = joined_strains(1, count, rod_type.degree + 1)[1]
            self.twist_slopes[:, : slopes.shape[1]] = 2 * slopes
        # The seven strains that a section is given, before the last is divided by the length.
        self.section_strains = np.concatenate([self.elastic, self.twist_slopes[:, None]], axis=1)
        self.section_strains[:, 1:] *= not rod_type.truss
        # The same strains as variations: after the load factor and the start's six motions.
        self.variations = np.pad(self.strains, ((0, 0), (0, 0), (7, 0)))
        count = sum(values.shape[1] for component, values, _ in polynomials if 0 < component <= 3)
        self.shears_and_twist = slice(7, 7 + count)

    def _polynomials(self, rod_type: RodType, strain: int) -> tuple[int, np.ndarray, np.ndarray]:
        if strain == TWIST and rod_type.warps:
            values, _, degrees = joined_strains(1, self.count, rod_type.degree + 1)
            return strain - AXIAL, values, degrees - 1
        return strain - AXIAL, *free_strains(1, self.count, rod_type.degree)


@lru_cache(maxsize=256)
def basis_of(rod_type: RodType) -> Basis:
    return Basis(rod_type)
