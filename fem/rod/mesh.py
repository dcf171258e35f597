"""The mesh: members cut into segments, on each of which the strains are polynomials."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from fem.arrays import Flags, Floats, Ints
from fem.assembly.member_loads import load_breaks
from fem.assembly.mesh import taper_breaks
from fem.rod.problem import Problem

# Few degrees make few groups of elements. Past the last, a segment is halved instead.
DEGREES = np.array([3, 5, 8, 12, 16])
# A mesh starts from this degree, or from the lowest if the tolerance is at least this rough.
FIRST_DEGREE, ROUGH = 5, 1e-4
# With so few segments the time goes on calls and not on arithmetic, so all share one degree, from this on.
FEW_SEGMENTS, CHEAP_DEGREE = 12, 12
# A mesh that checks another is this many degrees higher. Symmetry can empty every other degree.
ENRICHMENT = 3
# No segment goes above this degree. Bars, which stay whole, may need it.
HIGHEST_DEGREE = 40
# The most that a segment of a curved member turns at the start, in radians.
TURN = 1.6
# A boundary layer of warping gets a segment this many decay lengths long, and each next one is longer.
LAYER, GRADING = 6.0, 6.0
# Fractions of a member that are closer than this are one point.
COINCIDENT = 1e-9
# A mesh may grow to this many times its first size, or to this many strains of one kind if that is more.
GROWTH, ROOM = 12, 3000


@dataclass(frozen=True, eq=False)
class RodMesh:
    """In the order of the members, and along each. `begin` and `end` are fractions of the member.

    A degree of zero marks a segment whose strains are exactly constant or absent.
    whole: segments of bars, which refinement never cuts. strings: cables that may leave their chords.
    """

    member: Ints
    begin: Floats
    end: Floats
    degree: Ints
    whole: Flags
    strings: Flags

    @cached_property
    def first(self) -> Flags:
        return np.asarray(np.diff(self.member, prepend=-1) != 0)

    @cached_property
    def last(self) -> Flags:
        return np.roll(self.first, -1)

    def containing(self, members: Ints, at: Floats) -> Ints:
        """The segments in which these points lie. At a cut, that is the one beyond it."""
        solid = np.flatnonzero(self.end > self.begin)
        starts = 2 * self.member[solid] + self.begin[solid]
        return solid[np.searchsorted(starts, 2 * members + at + COINCIDENT / 2, "right") - 1]

    def refined(self, marked: Flags) -> RodMesh:
        """One step finer where it is `marked`."""
        step = np.searchsorted(DEGREES, self.degree, "right")
        halved = marked & (step == len(DEGREES)) & ~self.whole
        degree = np.where(marked & ~halved, DEGREES[np.minimum(step, len(DEGREES) - 1)], self.degree)
        degree = np.where(marked & self.whole, np.minimum(self.degree + ENRICHMENT, HIGHEST_DEGREE), degree)
        if len(degree) <= FEW_SEGMENTS:
            shared = (degree > 0) & ~self.whole
            degree[shared] = degree[shared].max(initial=0)
        return replace(self, degree=degree)._halved(halved)

    def enriched(self) -> RodMesh:
        """Finer everywhere."""
        halved = (self.degree > DEGREES[-1] + ENRICHMENT) & ~self.whole
        higher = np.where(self.degree == DEGREES[0], FIRST_DEGREE, self.degree + ENRICHMENT)
        degree = np.where((self.degree > 0) & ~halved, np.minimum(higher, HIGHEST_DEGREE), self.degree)
        return replace(self, degree=degree)._halved(halved)

    def _halved(self, halved: Flags) -> RodMesh:
        rows = np.repeat(np.arange(len(halved)), 1 + halved)
        twin = RodMesh(*(getattr(self, name)[rows] for name in self.__dataclass_fields__))
        second = np.flatnonzero(np.diff(rows) == 0) + 1
        twin.begin[second] = twin.end[second - 1] = (twin.begin[second] + twin.end[second]) / 2
        return twin

    @property
    def unknowns(self) -> int:
        """Roughly: the strains of one kind in all the segments."""
        return int((self.degree + 1).sum())

    @property
    def room(self) -> int:
        """The most `unknowns` to which refinement may take this mesh."""
        return max(GROWTH * self.unknowns, ROOM)


def first_mesh(problem: Problem, tol: float) -> RodMesh:
    structure, ties = problem.structure, problem.ties
    along = [load for loads in problem.loads for load in loads.along]
    bars, rigid = structure.where("truss") & ~ties.hanging, structure.where("rigid")
    cuts: dict[int, list[float]] = {}
    tapers = {member: each for member, each in taper_breaks(structure).items() if not bars[member]}
    sags = {member: curve.breaks() for member, curve in ties.catenaries.items()}
    for by_member in (structure.breaks, load_breaks(along, structure.lines), tapers, sags):
        for member, fractions in by_member.items():
            cuts.setdefault(member, []).extend(fractions)
    # A load at a member's very end acts on the member's side of the joint, so the joint stands alone.
    alone = {(load.member, load.begin) for load in along if load.concentrated}
    layers, rows = _warping_layers(problem), []
    for member in range(structure.n_members):
        breaks = _breaks(cuts.get(member, []), structure.lines.angle[member] / TURN, layers[member])
        breaks = sorted([*breaks, *(end for end in (0.0, 1.0) if (member, end) in alone)])
        rows += [(member, begin, end) for begin, end in pairwise(breaks)]
    table = np.array(rows, dtype=float).reshape(-1, 3)
    members, begin, end = table[:, 0].astype(int), table[:, 1], table[:, 2]
    loaded = problem.loads[0].loaded() | problem.loads[1].loaded()
    varies = (loaded | structure.where("tapered")) & structure.where("stretches")
    bends = ~(bars | rigid)[members] & (end > begin)
    first = DEGREES[0] if tol >= ROUGH else FIRST_DEGREE
    degree = np.where(bends, CHEAP_DEGREE if bends.sum() <= FEW_SEGMENTS else first, 0)
    degree[(bars & varies)[members]] = FIRST_DEGREE
    return RodMesh(members, begin, end, degree, bars[members], ties.hanging[members])


def _warping_layers(problem: Problem) -> Floats:
    """How many decay lengths of warping make each member's length."""
    structure = problem.structure
    layers, rows = np.zeros(structure.n_members), np.flatnonzero(structure.where("warps"))
    if len(rows):
        section = structure.properties(rows, np.tile([0.0, 1.0], (len(rows), 1)))
        rate = np.sqrt(section.G * section.J / (section.E * section.Cw)).max(1)
        layers[rows] = rate * structure.lines.length[rows]
    return layers


def _breaks(cuts: list[float], pieces: float, layers: float) -> list[float]:
    """The ends of a member's segments: at its cuts, at least `pieces` in all, and graded for its layers."""
    jumps = [0.0]
    for fraction in sorted(cuts):
        if jumps[-1] + COINCIDENT < fraction < 1 - COINCIDENT:
            jumps.append(fraction)
    breaks = [*jumps, 1.0]
    for begin, end in pairwise([*jumps, 1.0]):
        count = int(pieces * (end - begin)) + 1
        breaks += [begin + (end - begin) * piece / count for piece in range(1, count)]
        step = max(LAYER / layers, 100 * COINCIDENT) if layers else 1.0
        while step < (end - begin) / max(3, 1.5 * count):
            breaks += [begin + step, end - step]
            step *= GRADING
    return sorted(breaks)
