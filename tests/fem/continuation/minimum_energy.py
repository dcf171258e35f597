"""Stable equilibria of cables, bars, plane beams and contacts, by minimum energy. Nothing here uses `fem`.

A cable is the elastic catenary (Irvine, 1981). A beam is a chain of corotational cubic elements, and two
meshes are extrapolated. Every node has three unknowns: ux, uy and rz in the plane, and ux, uy and uz in
space. The last axis points up.
"""

import itertools
import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize

E, DENSITY, GRAVITY = 210e9, 7850.0, 9.81
# A rigid contact is this spring, and a multiplier that takes its penetration away.
PENALTY = 1e11
# A structure that moves by this share of its size has fallen.
FAR = 0.5


class Member(NamedTuple):
    """`kind` is "beam", "bar", "tie" (tension only), "strut" (compression only) or "cable".

    `heavy` gives it its own weight, and `load` is a further weight per length on a beam.
    """

    kind: str
    start: str
    end: str
    A: float
    I: float = 0.0
    heavy: bool = False
    load: float = 0.0
    pretension: float = 0.0
    length: float | None = None


class Contact(NamedTuple):
    node: str
    direction: tuple
    gap: float = 0.0
    stiffness: float | None = None
    to: str | None = None


@dataclass
class Structure:
    """`supports` has the numbers of a node's unknowns that are held."""

    nodes: dict = field(default_factory=dict)
    supports: dict = field(default_factory=dict)
    members: list = field(default_factory=list)
    contacts: list = field(default_factory=list)
    forces: dict = field(default_factory=dict)
    masses: dict = field(default_factory=dict)

    @property
    def dimension(self):
        return len(next(iter(self.nodes.values())))

    def add(self, *member, **details):
        self.members.append(Member(*member, **details))


class Equilibrium(NamedTuple):
    """`motion` has a row of three for each node, and `energy` is the total potential."""

    motion: np.ndarray
    energy: float


def catenary(chord, L, EA, w):
    """The energy, mean tension vector and stiffness of a cable, but for half its weight at each end.

    The one unknown is S, the sum of the end tensions. With m = z / L (1 + S / 2EA), the vertical tension at
    the middle is m S / 2, and 4 H^2 = (S^2 - W^2) (1 - m^2). A plumb cable, taut or folded, is the limit.
    """
    z, W, stretch = float(chord[-1]), w * L, L / EA
    x = max(math.hypot(*chord[:-1]), 1e-13 * L)
    straight = 2 * (abs(z) - L) / stretch
    least = max(W, straight)

    def shape(log_excess):
        excess = math.exp(log_excess)
        S = least + excess
        reach = L + S * stretch / 2
        over_weight, over_straight = least - W + excess, least - straight + excess
        H = math.sqrt(over_weight * (S + W) * over_straight * stretch / 2 * (reach + abs(z))) / (2 * reach)
        return S, z / reach, H, math.log1p(2 * W / over_weight) / w  # the last is the integral of ds / T

    def misfit(log_excess):
        _, _, H, swing = shape(log_excess)
        return math.log(H * (stretch + swing) / x)

    S, m, H, swing = shape(brentq(misfit, -150, 50, xtol=1e-14))
    V = m * S / 2
    Ta, Tb = math.hypot(H, V - W / 2), math.hypot(H, V + W / 2)
    turn = ((V + W / 2) / Tb - (V - W / 2) / Ta) / w
    complementary = L * (V * m + S / 2) / 2 + H * H * swing / 2 + stretch * (H * H + V * V + W * W / 12) / 2
    xx, xz, zz = stretch + swing - turn, -H * L * m / (Ta * Tb), stretch + turn
    axes = np.zeros((2, len(chord)))
    axes[0, :-1], axes[1, -1] = chord[:-1] / x, 1
    in_plane = np.array([[zz, -xz], [-xz, xx]]) / (xx * zz - xz * xz) - H / x * np.eye(2)
    stiffness = axes.T @ in_plane @ axes + H / x * np.eye(len(chord))
    return H * x + V * z - complementary, np.array([H, V]) @ axes, stiffness


def beam_elements(u, cx, cy, EA, EI, w):
    """The energies and end forces of elements with the chords (cx, cy) and the weights per length w."""
    du, dv = u[3] - u[0], u[4] - u[1]
    x, y, L = cx + du, cy + dv, np.hypot(cx, cy)
    l = np.sqrt(x * x + y * y)
    turn = 2 * np.arctan((cx * dv - cy * du) / (L * l + cx * x + cy * y))
    a, b = u[2] - turn, u[5] - turn
    bow = (2 * a * a - a * b + 2 * b * b) / 30
    N = EA / L * ((du * (cx + x) + dv * (cy + y)) / (l + L) + l * bow)
    sag = w * L / 12
    energy = N * N * L / (2 * EA) + 2 * EI / L * (a * a + a * b + b * b) + sag * x * (a - b)
    Ma = EI / L * (4 * a + 2 * b) + N * l * (4 * a - b) / 30
    Mb = EI / L * (2 * a + 4 * b) + N * l * (4 * b - a) / 30
    along, across = N * (1 + bow) / l, (Ma + Mb) / (l * l)
    fx, fy = along * x + across * y + sag * (a - b), along * y - across * x
    return energy, np.array([-fx, -fy, Ma + sag * x, fx, fy, Mb - sag * x])


class Potential:
    """The total potential energy of a structure whose beams have so many elements each."""

    def __init__(self, structure, elements):
        self.d = d = structure.dimension
        index = {name: i for i, name in enumerate(structure.nodes)}
        points = [np.array(point, dtype=float) for point in structure.nodes.values()]
        self.size = np.linalg.norm(np.ptp(points, axis=0))
        self.inner, self.links, beams = [], [], []
        weights = [(index[node], mass * GRAVITY) for node, mass in structure.masses.items()]
        for member in structure.members:
            i, j = index[member.start], index[member.end]
            chord, EA = points[j] - points[i], E * member.A
            L, w = np.linalg.norm(chord), member.heavy * DENSITY * GRAVITY * member.A + member.load
            if member.kind == "beam":
                first = len(index) + len(self.inner)
                self.inner += [(i, j, k / elements) for k in range(1, elements)]
                chain = [i, *range(first, first + elements - 1), j]
                for ends in itertools.pairwise(chain):
                    beams.append((*ends, *chord / elements, EA, E * member.I, w))
                    weights += [(end, w * L / elements / 2) for end in ends]
                continue
            if member.kind == "cable":
                L = L0 = member.length or L / (1 + member.pretension / EA)
            else:
                L0 = L * (1 - member.pretension / EA)
            self.links.append(
                (member.kind, slice(3 * i, 3 * i + d), slice(3 * j, 3 * j + d), chord, L, L0, EA, w)
            )
            weights += [(i, w * L / 2), (j, w * L / 2)]
        beams = np.reshape(beams, (-1, 7)).T
        self.ends, self.beams = (3 * beams[:2, None].astype(int) + np.c_[:3]).reshape(6, -1), beams[2:]

        shape = (len(index) + len(self.inner), 3)
        load, free = np.zeros(shape), np.zeros(shape, dtype=bool)
        free[:, :d] = free.flat[self.ends] = True
        for node, held in structure.supports.items():
            free[index[node], list(held)] = False
        for node, force in structure.forces.items():
            load[index[node], :d] += force
        for node, weight in weights:
            load[node, d - 1] -= weight
        self.load, self.free = load.ravel(), free.ravel()

        normals = np.zeros((len(structure.contacts), *shape))
        for row, contact in zip(normals, structure.contacts):
            row[index[contact.node], :d] = contact.direction / np.linalg.norm(contact.direction)
            if contact.to:
                row[index[contact.to]] = -row[index[contact.node]]
        self.normals = normals.reshape(-1, load.size)
        self.gaps = np.array([contact.gap for contact in structure.contacts])
        self.springs = np.array([contact.stiffness or PENALTY for contact in structure.contacts])
        self.rigid = np.array([contact.stiffness is None for contact in structure.contacts], dtype=bool)
        self.multipliers = np.zeros(len(normals))

    def pushes(self, u):
        return self.multipliers - self.springs * (self.gaps + self.normals @ u)

    def __call__(self, u, closed=None):
        """The energy, and its gradient and Hessian in the free unknowns. `closed` overrules the gaps."""
        pushes = self.pushes(u)
        closed = pushes >= 0 if closed is None else closed
        springs, pushes = self.springs * closed, pushes * closed
        energy = np.sum((pushes**2 - self.multipliers**2) / (2 * self.springs)) - self.load @ u
        gradient, hessian = -self.load - pushes @ self.normals, self.normals.T * springs @ self.normals
        for kind, i, j, drawn, L, L0, EA, w in self.links:
            chord = drawn + (u[j] - u[i])
            if kind == "cable" and w:
                stored, force, stiffness = catenary(chord, L, EA, w)
            else:
                l = math.hypot(*chord)
                N = EA * (l - L0) / L
                if kind != "bar" and (N > 0 if kind == "strut" else N < 0):
                    continue
                stored, force = N * N * L / (2 * EA), N / l * chord
                stiffness = (EA / L - N / l) / l**2 * np.outer(chord, chord) + N / l * np.eye(self.d)
            energy += stored
            for end, other, sign in (i, j, -1), (j, i, 1):
                gradient[end] += sign * force
                hessian[end, end] += stiffness
                hessian[end, other] -= stiffness
        if self.ends.size:
            # An imaginary step in each of the six unknowns gives the stiffness, free of round-off.
            stored, forces = beam_elements(u[self.ends][:, None] + 1e-30j * np.eye(6)[..., None], *self.beams)
            energy += stored[0].real.sum()
            np.add.at(gradient, self.ends, forces[:, 0].real)
            np.add.at(hessian, (self.ends[:, None], self.ends), 1e30 * forces.imag)
        return energy, gradient[self.free], hessian[np.ix_(self.free, self.free)]

    def spread(self, motion):
        """All the unknowns, from the motion of the named nodes."""
        inner = [(1 - t) * motion[i] + t * motion[j] for i, j, t in self.inner]
        return np.concatenate([*motion, *inner]) * self.free

    def descend(self, u):
        """Go downhill in short steps. Gives None if the structure falls."""
        last = {}

        def at(x):
            if x.tobytes() not in last:
                u[self.free] = x
                last.clear()
                last[x.tobytes()] = self(u)
            return last[x.tobytes()]

        def fallen(x):
            u[self.free] = x
            return np.linalg.norm(u.reshape(-1, 3)[:, : self.d], axis=1).max() > FAR * self.size

        def watch(x):
            if fallen(x):
                raise StopIteration

        # The added stiffness only steers the steps, where a node is held by nothing yet.
        result = minimize(
            lambda x: at(x)[0],
            u[self.free],
            method="trust-exact",
            jac=lambda x: at(x)[1],
            hess=lambda x: at(x)[2] + 1e-2 * np.eye(len(x)),
            callback=watch,
            options={"initial_trust_radius": 1e-4, "max_trust_radius": self.size / 20, "maxiter": 5000},
        )
        return None if fallen(result.x) else u

    def polish(self, u):
        """Newton's method. Gives None unless it ends at an equilibrium with a positive stiffness."""
        closed = self.gaps + self.normals @ u <= 1e-5 * abs(u).max()
        for _ in range(40):
            energy, gradient, hessian = self(u, closed)
            try:
                step = np.linalg.solve(hessian, gradient)
                u[self.free] -= step
                pushes, were_closed, before = self.pushes(u), closed, self.multipliers
                closed = pushes > 0
                self.multipliers = pushes * (closed & were_closed & self.rigid)
                change = abs(np.r_[step, (self.multipliers - before) / PENALTY]).max()
                if all(closed == were_closed) and change < 1e-9 * abs(u).max() + 1e-14 * self.size:
                    np.linalg.cholesky(hessian)
                    return Equilibrium(u.reshape(-1, 3)[: len(u) // 3 - len(self.inner)], energy)
            except np.linalg.LinAlgError:
                break
        return None


def equilibrium_near(structure, motion, elements=4):
    """The stable equilibrium that Newton's method finds from this motion of the nodes, or None."""
    found = []
    for count in (elements, 2 * elements) if any(member.I for member in structure.members) else (1,):
        potential = Potential(structure, count)
        u = potential.spread(motion)
        if potential.inner:
            # The beams first bend between their nodes, so that no cable or contact is thrown far off.
            free, potential.free = potential.free, np.arange(len(u)) >= motion.size
            for _ in range(3):
                _, gradient, hessian = potential(u)
                u[potential.free] -= np.linalg.solve(hessian, gradient)
            potential.free = free
        if (state := potential.polish(u)) is None:
            return None
        found.append(state)
    # The elements' error falls with the fourth power of their length.
    return Equilibrium(*(fine + (fine - coarse) / 15 for coarse, fine in zip(found[0], found[-1])))


def equilibrium(structure):
    """The stable equilibrium into which the structure settles from its drawn shape, or None if it falls."""
    potential = Potential(structure, 1)
    if (u := potential.descend(np.zeros(len(potential.load)))) is None:
        return None
    if (state := equilibrium_near(structure, u.reshape(-1, 3))) is None:
        raise RuntimeError("the reference comes to rest, but not in a stable equilibrium")
    return state
