"""How finely each member's strains are described. The user never sees this."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fem import limits
from fem.arrays import Flags, Floats, Ints
from fem.assembly.structure import Structure
from fem.element.strain_basis import Degrees

Breaks = Mapping[int, Sequence[float]]
# Few degrees make few groups of elements. Past the last, a member is cut into more segments instead.
DEGREES = np.array([1, 3, 4, 5, 7, 9, 11, 13, 16, 20, 24, 30, 36, 44])
# The same for the twist rate, where warping gives it boundary layers. Zero leaves it the common degree.
TWIST_DEGREES = np.array([0, 11, 16, 24, 36, 52, 72])
# Axial waves are far longer than those of bending, so a straight member's axial strain starts at this.
AXIAL_DEGREE = 4
# A member that is more decay lengths of warping long than this needs segments, since no such degree will do.
THIN_WARPING = 300.0
# A boundary layer exp(-x rate) gets a segment this many decay lengths long, and each next one is longer.
LAYER, GRADING = 8.0, (4.0, 10.0)
# Segments that were graded for one layer also serve one that is this many times thinner.
LEEWAY = 1.5
# Two degrees more take this much from a wave's error, but little from a thin layer's, which hides no mode.
LAYER_MARGIN = 100.0
# The most members computed together, which bounds the working memory.
GROUP_SIZE = 4000
# Fractions of a member that are closer than this are one point.
COINCIDENT = 1e-12
# No graded segment is shorter than this fraction, so that its ends stay distinct.
SHORTEST = 10 * COINCIDENT
# Graded segments fill at most this share of the segment that they lie in, so that no sliver is left.
GRADED_SHARE = 0.8
# One refinement cuts a segment into at most this many pieces.
MOST_PIECES = 1e4
# The cuts before a pointed end. With whole powers the strains are smooth up to it; with others they are not.
TO_A_POINT, TO_A_CUSP = tuple(0.5**step for step in range(1, 6)), tuple(0.5 / 4**step for step in range(15))


class Waves(NamedTuple):
    """What the mesh must resolve in each member.

    phase: the radians of the shortest wave along it.
    layers: how many decay lengths of the thinnest boundary layer make its length.
    warping: the same for the layers of warping, which are in the twist alone.
    axial: the radians of the axial wave, which `phase` covers too.
    """

    phase: Floats
    layers: Floats
    warping: Floats
    axial: Floats

    @property
    def graded(self) -> Floats:
        """The layers that need graded segments."""
        return np.maximum(self.layers, np.where(self.warping > THIN_WARPING, self.warping, 0))


@dataclass(frozen=True)
class Mesh:
    """degree: of the strain polynomials. exact: the true strains are such polynomials.

    jumps: fractions of a member at which its loads or strains are not smooth. pieces: equal segments between
    those. layers: the boundary layers for which the segments are graded. twist_degree: see TWIST_DEGREES.
    smooth_axial: the axial strain has at most AXIAL_DEGREE.
    """

    degree: Ints
    exact: Flags
    jumps: Breaks
    pieces: Ints
    layers: Floats
    twist_degree: Ints
    smooth_axial: Flags

    @classmethod
    def of(cls, degree: Ints, exact: Flags, *jumps: Breaks) -> Mesh:
        merged: dict[int, list[float]] = defaultdict(list)
        for each in jumps:
            for member, fractions in each.items():
                merged[member] += fractions
        zeros = np.zeros(len(degree), dtype=int)
        return cls(degree, exact, dict(merged), zeros + 1, zeros.astype(float), zeros, zeros > 0)

    @property
    def highest_degree(self) -> Ints:
        return np.maximum(self.degree, self.twist_degree)

    @property
    def degrees(self) -> Ints:
        """A row for each member, with the fields of `Degrees`."""
        axial = np.where(self.smooth_axial, np.minimum(self.degree, AXIAL_DEGREE), self.degree)
        return np.column_stack([self.degree, self.highest_degree, axial])

    @cached_property
    def breaks(self) -> dict[int, Floats]:
        """The ends of the segments, for members that have more than one."""
        cut = np.flatnonzero((self.pieces > 1) | (self.layers > LEEWAY * LAYER)).tolist()
        return {
            member: _cut(_distinct(self.jumps.get(member, ())), self.pieces[member], self.layers[member])
            for member in sorted({*cut, *self.jumps})
        }

    def groups(self, structure: Structure) -> Iterator[tuple[Ints, Floats, Degrees]]:
        """Members that can be computed together, with their breaks and degree."""
        segments, degrees = self.segments, self.degrees
        traits = np.column_stack([structure.type_number, segments, degrees, structure.lines.axis_degree])
        keys = np.ravel_multi_index(tuple(traits.T), traits.max(0, initial=0) + 1)
        for key in np.unique(keys).tolist():
            alike = np.flatnonzero(keys == key)
            for members in (alike[start : start + GROUP_SIZE] for start in range(0, len(alike), GROUP_SIZE)):
                if segments[members[0]] == 1:
                    breaks = np.tile([0.0, 1.0], (len(members), 1))
                else:
                    breaks = np.array([self.breaks[member] for member in members])
                yield members, breaks, Degrees(*degrees[members[0]].tolist())

    @cached_property
    def segments(self) -> Ints:
        counts = np.ones(len(self.degree), dtype=int)
        for member, breaks in self.breaks.items():
            counts[member] = len(breaks) - 1
        return counts

    def longest(self) -> Floats:
        """Each member's longest segment, as a fraction."""
        fractions = np.ones(len(self.degree))
        for member, breaks in self.breaks.items():
            fractions[member] = np.diff(breaks).max()
        return fractions

    def strain_unknowns(self, structure: Structure) -> Ints:
        """About how many polynomials each member has."""
        strains = np.array([len(each.strains) for each in structure.element_types], dtype=int)
        return np.asarray(strains[structure.type_number] * self.segments * (self.degree + 1))

    def too_large(self, structure: Structure) -> Flags:
        return self.strain_unknowns(structure) > limits.MEMBER_UNKNOWNS

    def resolved(self, waves: Waves, energy: float) -> Flags:
        """The members in which these waves and layers lose at most this share of their energy."""
        enough = waves.phase * self.longest() / 2 <= wave_reach(energy)[self.degree + 1]
        thin = waves.graded > LEEWAY * np.maximum(LAYER, self.layers)
        twist = self._twist_degree_for(waves.warping, LAYER_MARGIN * energy) <= self.highest_degree
        return self.exact | (enough & ~thin & twist & (~self.smooth_axial | self._long(waves.axial, energy)))

    def _long(self, phase: Floats, energy: float) -> Flags:
        """Where AXIAL_DEGREE resolves waves of so many radians."""
        return np.asarray(phase * self.longest() / 2 <= wave_reach(energy)[AXIAL_DEGREE + 1])

    def refined(self, waves: Waves, energy: float, marked: Ints | int = 0, growth: float = np.inf) -> Mesh:
        """A mesh whose two highest degrees carry at most `energy` of such waves, and `marked` steps finer.

        The steps (3, members) are those that each kind of strain in `Degrees` asks for. No member
        grows by more than `growth`, since waves guessed from a coarse mesh may be far too short.
        """
        steps, twist_steps, axial_steps = np.broadcast_to(marked, (3, len(self.degree)))
        own_axial = self.smooth_axial & (self.degree > AXIAL_DEGREE)
        steps = np.where(own_axial, steps, np.maximum(steps, axial_steps))
        smooth = self.smooth_axial & (axial_steps == 0) & self._long(waves.axial, energy / LAYER_MARGIN)
        own_twist = (self.twist_degree > self.degree) & (self.twist_degree < TWIST_DEGREES[-1])
        steps = np.where(own_twist, steps, np.maximum(steps, twist_steps))
        thin = ~self.exact & (waves.graded > LEEWAY * self.layers)
        graded = replace(self, layers=np.where(thin, waves.graded, self.layers))
        reach = wave_reach(energy)[DEGREES - 1]
        half = np.minimum(
            waves.phase * graded.longest() / 2, growth * np.maximum(wave_reach(energy)[self.degree - 1], 2)
        )
        step = np.maximum(np.searchsorted(reach, half), np.searchsorted(DEGREES, self.degree) + steps)
        split = np.where(
            step < len(DEGREES), 1, np.maximum(np.ceil(np.minimum(half / reach[-1], MOST_PIECES)), 2)
        ).astype(int)
        degree = DEGREES[np.minimum(step, len(DEGREES) - 1)]
        degree = np.where(self.exact, self.degree, degree)
        finer = replace(
            graded, smooth_axial=smooth, degree=degree, pieces=np.where(self.exact, 1, self.pieces * split)
        )
        return finer.with_warping(waves.warping, energy, twist_steps * own_twist)

    def with_warping(self, warping: Floats, energy: float, steps: Ints | int = 0) -> Mesh:
        """This mesh with the twist rate's degree raised to resolve these layers, and by at least `steps`."""
        if not warping.any():
            return self
        needed = self._twist_degree_for(warping, energy)
        step = np.maximum(
            np.searchsorted(TWIST_DEGREES, np.where(needed > self.degree, needed, 0)),
            np.searchsorted(TWIST_DEGREES, self.twist_degree) + steps,
        )
        return replace(self, twist_degree=TWIST_DEGREES[np.minimum(step, len(TWIST_DEGREES) - 1)])

    def _twist_degree_for(self, warping: Floats, energy: float) -> Ints:
        """The degree past which the layers of warping have at most this share of their energy."""
        if not warping.any():
            return np.zeros(len(warping), dtype=int)
        half = warping * self.longest() / 2
        # On graded segments a layer lies in the first, but enough of it is left to matter in the second.
        first = np.maximum(warping * LEEWAY * LAYER / 2 / np.maximum(self.layers, 1), LAYER)
        half = np.where(self.layers > LEEWAY * LAYER, np.minimum(half, first), half)
        return np.searchsorted(_layer_reach(energy), half)


@lru_cache(maxsize=64)
def _layer_reach(energy: float) -> Floats:
    """For each n, the largest z at which degrees from n on hold at most this share of the energy of exp(z x).

    Its Legendre coefficients are modified Bessel functions, which fall as Debye's expansion says.
    """
    n, z = np.arange(1, limits.ORDER + 2)[:, None], np.geomspace(1e-8, 1e4, 1000)
    log_share = 2 * (np.hypot(n, z) - z - n * np.arcsinh(n / z))
    return np.concatenate([[0.0], np.where(log_share <= math.log(energy), z, 0).max(1)])


@lru_cache(maxsize=64)
def wave_reach(energy: float) -> Floats:
    """For each n, the largest z at which degree n holds at most this share of the energy of cos(z x).

    That share is (2n + 1) j_n(z)^2, and the spherical Bessel function j_n(z) is below z^n / (2n + 1)!!.
    """
    n = np.arange(1, limits.ORDER + 2)
    reach = np.exp((math.log(energy) / 2 - np.log(2 * n + 1) / 2 + np.log(2 * n + 1).cumsum()) / n)
    return np.concatenate([[0.0], reach])


def _distinct(fractions: Sequence[float]) -> list[float]:
    kept = [0.0]
    for fraction in sorted(fractions):
        if kept[-1] + COINCIDENT < fraction < 1 - COINCIDENT:
            kept.append(fraction)
    return [*kept, 1.0]


def _cut(jumps: list[float], pieces: int, layers: float) -> Floats:
    breaks = [*jumps]
    for begin, end in pairwise(jumps):
        count = math.ceil(pieces * (end - begin) / np.diff(jumps).max() - 1e-9)
        breaks += np.linspace(begin, end, count + 1)[1:-1].tolist()
        if layers * (end - begin) > LEEWAY * LAYER:
            room = (end - begin) / max(count, 2) * GRADED_SHARE
            step = min(max(LAYER / layers, SHORTEST), GRADED_SHARE * room)
            ratios = iter(GRADING)
            while step < room:
                breaks += [begin + step, end - step]
                step *= next(ratios, GRADING[-1])
    return np.array(_distinct(breaks))


def taper_breaks(structure: Structure) -> dict[int, list[float]]:
    """Cut tapered members so that no size changes more than twofold in a segment, but beside a point."""
    breaks: dict[int, list[float]] = {}
    for member in np.flatnonzero(structure.where("tapered")).tolist():
        detail = structure.details[structure.detail[member]]
        start, end = (structure.model.sections[str(name)] for name in (detail.section, detail.end_section))
        if start.shape and start.shape == end.shape:
            ratios = [b / a for (_, a), (_, b) in zip(start.dimensions, end.dimensions) if a and b]
        else:
            powers = {"A": 2.0, "Iy": 4.0, "Iz": 4.0, "J": 4.0, "Cw": 6.0} | dict(detail.taper)
            pairs = [(getattr(start, key), getattr(end, key), power) for key, power in powers.items()]
            ratios = [
                math.exp(min(max(math.log(b / a) / power, -25), 25)) for a, b, power in pairs if a and b
            ]
        if not (start.A and end.A):
            whole = all(power == round(power) for _, power in detail.taper)
            breaks[member] = [1 - each if start.A else each for each in (TO_A_POINT if whole else TO_A_CUSP)]
        for ratio in {max([*ratios, 1.0]), min([*ratios, 1.0])}:
            count = math.ceil(abs(math.log2(ratio)) - 1e-9)
            breaks.setdefault(member, []).extend(
                (ratio ** (k / count) - 1) / (ratio - 1) for k in range(1, count)
            )
    return breaks
