"""Cables and pretensioned bars, and the state of stress from which the solution starts.

A cable is described from its chord: a free strain gives it its unstretched length. At the start it hangs as a
catenary under a uniform weight, and props hold every node where the model puts it. The solver then takes that
weight and the props away, while it applies the held loads.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fem.arrays import Flags, Floats, Ints
from fem.assembly.loading import Loading
from fem.assembly.member_loads import MemberLoad, Places
from fem.assembly.structure import Structure
from fem.element.quadrature import gauss
from fem.errors import ModelError, SolveError
from fem.model.geometry import cross, norm
from fem.rod import rotations
from fem.rod.scope import refuse

# Enough Gauss points for the flexibility of a tapered bar, and for the sum of the loads on a cable.
POINTS = 32
# A cable whose load is within this angle of its chord hangs straight.
PLUMB = 1e-6
# The most that the first segments of a catenary turn, in radians.
TURN = 0.4
# The range in which a catenary's parameter is sought, which is all that floats can tell, and the steps for
# it.
FLATTEST, DEEPEST, BISECTIONS = 1e-14, 300.0, 60


class Catenary(NamedTuple):
    """A uniform cable whose tension is `across` its weight, and `up - weight * fraction` along `down`."""

    across: Floats
    down: Floats
    up: float
    weight: float
    length: float
    compliance: float

    def tension(self, at: Floats) -> Floats:
        return self.across + (self.up - self.weight * at)[..., None] * self.down

    def position(self, at: Floats) -> Floats:
        level, start, here = norm(self.across), self.tension(np.zeros(1)), self.tension(at)
        sideways = np.arcsinh(self.up / level) - np.arcsinh(here @ self.down / level)
        hanging = sideways[..., None] * self.across + (norm(start) - norm(here))[..., None] * self.down
        return np.asarray(
            self.length * (hanging / self.weight + self.compliance * at[..., None] * (start + here) / 2)
        )

    def breaks(self) -> list[float]:
        level = norm(self.across)
        first, last = np.arcsinh(np.array([self.up, self.up - self.weight]) / level)
        slopes = np.sinh(np.linspace(first, last, int((first - last) / (2 * TURN)) + 2)[1:-1])
        return list((self.up - level * slopes) / self.weight)


def catenary(chord: Floats, load: Floats, length: float, compliance: float) -> Catenary | None:
    """The elastic catenary (Irvine, 1981) of an unstretched `length` under the whole `load`, if any."""
    weight = float(norm(load))
    down = load / weight
    drop = float(chord @ down)
    span = float(norm(chord - drop * down))
    if span <= PLUMB * abs(drop):
        return None
    give = compliance * weight

    def fall(half: float) -> float:
        """The drop that the weight does not stretch. `half` is half the change of arsinh(slope)."""
        return float(drop / length / (1 + give / (2 * np.tanh(half))))

    def level(half: float) -> float:
        return span / length / (2 * half + give)

    # The inextensible curve's length grows with `half`, so bisection finds the one whose length is right.
    low, high = FLATTEST, DEEPEST
    for _ in range(BISECTIONS):
        half = np.sqrt(low * high)
        too_long = np.hypot(2 * level(half) * np.sinh(half), fall(half)) > 1
        low, high = (low, half) if too_long else (half, high)
    if low == FLATTEST:
        return None
    up = weight * (1 + fall(half) / np.tanh(half)) / 2
    return Catenary((chord - drop * down) * weight * level(half) / span, down, up, weight, length, compliance)


class Ties:
    """What cables and pretensioned or one-way bars add to a structure. Arrays are over the members.

    ratio: a cable's unstretched length over its chord; 1 for other members.
    sign: 1 for a bar that takes only tension, -1 for only compression, else 0.
    hanging: cables that carry loads. The others stay straight, as bars that take only tension.
    free_strain: the strain of the chord at which the member has no force.
    tension: the force at the start in a straight member, or the greatest in a catenary.
    plumb: the load on each cable that hangs straight along it.
    """

    def __init__(self, structure: Structure, loaded: Flags) -> None:
        self.structure = structure
        table = [
            (
                each.kind == "cable",
                each.tension_only - each.compression_only,
                each.pretension,
                each.length or 0,
            )
            for each in structure.details
        ]
        cable, sign, pretension, length = np.array(table, dtype=float).reshape(-1, 4)[structure.detail].T
        self.cable = cable > 0
        self.hanging = self.cable & loaded
        self.sign = np.where(self.cable, ~loaded, sign)
        self._compliance = np.zeros(structure.n_members)
        if len(rows := np.flatnonzero((self.cable | (pretension != 0)) & structure.where("stretches"))):
            section = structure.properties(rows, _gauss_fractions(len(rows)))
            self._compliance[rows] = (gauss(POINTS)[1] / 2 / (section.E * section.A)).sum(1)
        strain = pretension * self._compliance
        self.ratio = np.where(length > 0, length / structure.lines.length, 1 / (1 + strain * self.cable))
        self.free_strain = np.where(self.cable, self.ratio - 1, -strain)
        self.slack = self.sign * self.free_strain > 0
        flexibility = np.where(self._compliance > 0, self._compliance * self.ratio, np.inf)
        self.tension = -self.free_strain * ~self.slack / flexibility
        self.catenaries: dict[int, Catenary] = {}
        self.plumb = np.zeros(structure.n_members)
        if (idle := self.cable & ~loaded & (self._compliance == 0)).any():
            raise ModelError(
                f"cable {structure.member_names[idle.argmax()]!r} neither stretches nor carries a load, so "
                "nothing decides its tension; give it a weight"
            )

    def hang(self, held: Loading, growing: Loading) -> tuple[Loading, Loading]:
        """The props of the starting state, and the growing loads that must act from the start.

        A cable that is not stretched between its nodes has no shape without a load. If no held load is on it,
        it takes its weight from the start or, if it has none, its other loads.
        """
        structure = self.structure
        for load in held.along + growing.along:
            name = structure.member_names[load.member]
            if self.cable[load.member] and load.axes == "projected":
                refuse(f"the projected load on cable {name!r}", "give the load per unstretched length")
            if self.sign[load.member] and (load.begin, load.end) != (0, 1):
                refuse(f"a load on a part of the one-way bar {name!r}", "put it on the bar's nodes")
        shapeless = self.hanging & (self.tension <= 0) & ~held.loaded()
        early, props = Loading(structure, {}), Loading(structure, {})
        early.gravity[shapeless] = growing.gravity[shapeless]
        weightless = shapeless & ~growing.gravity.any(1)
        early.along = [load for load in growing.along if weightless[load.member]]
        props.along = self._hang_cables(held.plus(early))
        if (limp := self.hanging & (self.tension <= 0)).any():
            name = structure.member_names[limp.argmax()]
            raise SolveError(f"the loads on cable {name!r} cancel, so it has no shape")
        rows = np.flatnonzero(self.tension)
        pulls = self.start(rows, np.tile([0.0, 1.0], (len(rows), 1)))[2] * [[-1], [1]]
        np.add.at(props.on_nodes[:, :3], structure.ends[rows], pulls)
        straight = np.setdiff1d(np.flatnonzero(self.hanging), list(self.catenaries))
        stretch = self.tension * self._compliance + self.free_strain / self.ratio
        props.free_strain[straight, 0] = -stretch[straight]
        return props, early

    def _hang_cables(self, loads: Loading) -> list[MemberLoad]:
        """Find each cable's catenary under the sum of its loads. Returns their uniform loads."""
        structure, uniform = self.structure, []
        if not len(rows := np.flatnonzero(self.hanging & loads.loaded())):
            return []
        lengths = (structure.lines.length * self.ratio)[rows]
        ds = lengths[:, None] * gauss(POINTS)[1] / 2
        at = _gauss_fractions(len(rows))
        axes = structure.lines[rows].axes(at)
        totals = np.einsum("msi,msij->mj", loads.at(Places(rows, at, ds, axes))[0][..., :3], axes)
        for load in loads.along:
            if load.concentrated and self.hanging[load.member]:
                totals[np.searchsorted(rows, load.member)] += loads.concentrated(load)[0][:3]
        for row, total, length in zip(rows.tolist(), totals, lengths):
            if not total.any():
                continue
            curve = catenary(self._chords[row], total, length, self._compliance[row])
            if curve is None:
                self.plumb[row], self.tension[row] = norm(total), max(self.tension[row], 2 * norm(total))
            else:
                self.catenaries[row], self.tension[row] = curve, norm(curve.tension(np.arange(2.0))).max()
                six = (*(total / length), 0.0, 0.0, 0.0)
                uniform.append(MemberLoad(row, 0, 1, six, six, axes="global"))
        return uniform

    @property
    def _chords(self) -> Floats:
        ends = self.structure.points[self.structure.ends]
        return np.asarray(ends[:, 1] - ends[:, 0])

    def start(self, members: Ints, at: Floats) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """Displacements, rotation vectors, forces and curvatures in global axes, and the elastic stretch."""
        chords = self._chords[members]
        tangents = chords / norm(chords)[:, None]
        displacement, turn, curvature, force = np.zeros((4, *at.shape, 3))
        force += (self.tension[members, None] * tangents)[:, None]
        for row, member in enumerate(members.tolist()):
            if curve := self.catenaries.get(member):
                force[row] = tension = curve.tension(at[row])
                displacement[row] = curve.position(at[row]) - at[row, :, None] * chords[row]
                turn[row] = rotations.to_vector(rotations.swing(tangents[row], rotations.normalised(tension)))
                rate = -curve.weight * curve.down / norm(chords[row])
                curvature[row] = cross(tension, rate) / norm(tension)[:, None] ** 2
        flexibility = np.copysign(self._compliance * self.ratio, self.tension)[members, None]
        return displacement, turn, force, curvature, norm(force) * flexibility


def _gauss_fractions(count: int) -> Floats:
    return np.tile((gauss(POINTS)[0] + 1) / 2, (count, 1))
