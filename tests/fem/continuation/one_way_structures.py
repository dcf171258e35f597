"""Seeded everyday steel structures with cables, slack bars and contacts, in newtons and metres.

A seed's family is its remainder in `FAMILIES`. Those in `FALLING` have no equilibrium near the drawn shape.
"""

import itertools
import math
import random

import numpy as np
from minimum_energy import DENSITY, GRAVITY, Contact, E, Structure, equilibrium_near

import fem

# About the areas and inertias of IPE 200, 300, 400 and 500.
BEAMS = [(28.5e-4, 1943e-8), (53.8e-4, 8356e-8), (84.5e-4, 23130e-8), (116e-4, 48200e-8)]
ALL, PIN, UP = (0, 1, 2), (0, 1), (0, 1)
# Ten times the error that either side aims at.
TOLERANCE = 1e-5
# The scale of displacements where a pretension balances the load, and nothing moves.
AT_REST = 1e-6


class Dice(random.Random):
    def chance(self, probability=0.5):
        return self.random() < probability

    def maybe(self, low, high, probability=0.5):
        """A value in this range, or else zero."""
        return self.uniform(low, high) if self.chance(probability) else 0.0

    def side(self, size, dimension=2):
        """A level force, along an axis as often as not."""
        if dimension == 2:
            return np.array([self.choice([-size, size]), 0.0])
        angle = self.maybe(0, math.tau)
        return size * np.array([math.cos(angle), math.sin(angle), 0.0])

    def bearing(self):
        """The stiffness of a contact: rigid, or that of a pad."""
        return self.choice([None, 10 ** self.uniform(6.5, 8.5)])


def anchor(s, name, *point):
    s.nodes[name], s.supports[name] = point, tuple(range(len(point)))


def girder(s, name, xs, section, y=0.0, **details):
    """A level beam through nodes at `xs`, whose names are returned."""
    names = [f"{name}{i}" for i in range(len(xs))]
    s.nodes |= {each: (x, y) for each, x in zip(names, xs)}
    for ends in itertools.pairwise(names):
        s.add("beam", *ends, *section, heavy=True, **details)
    return names


def hanging(r, kind, links, push):
    s, d, depth = Structure(), r.choice([2, 3]), 0.0
    anchor(s, "n0", *[0.0] * d)
    mass, heavy = r.uniform(200, 2000), r.chance(0.8 if kind == "cable" else 0.5)
    pretension = mass * GRAVITY * r.chance(0.25)
    for i in range(1, links + 1):
        depth += r.uniform(2, 12) / links
        s.nodes[f"n{i}"] = (*[0.0] * (d - 1), -depth)
        s.add(kind, f"n{i - 1}", f"n{i}", r.uniform(1e-4, 4e-4), heavy=heavy, pretension=pretension)
        if i == links or r.chance():
            s.masses[f"n{i}"] = mass
    s.forces[f"n{links}"] = r.side(push * mass * GRAVITY, d)
    return s


def weight_on_rope(r):
    return hanging(r, "cable", r.choice([1, 1, 2]), r.maybe(0.005, 0.3, 0.85))


def pendulum(r):
    return hanging(r, "bar", r.choice([1, 1, 2, 3, 5]), r.maybe(0.005, 0.3, 0.7))


def sling(r):
    """A weight on two to four legs, of which one may be too long."""
    s, legs, height = Structure(), r.choice([2, 3, 4]), r.uniform(2, 6)
    d = 2 if legs == 2 and r.chance(0.7) else 3
    s.nodes["hook"], s.masses["hook"] = (0.0,) * d, r.uniform(300, 5000)
    radius, heavy = height * r.uniform(0.5, 1.5), r.chance(0.7)
    for i in range(legs):
        angle = math.tau * i / legs
        anchor(s, f"a{i}", *(radius * math.cos(angle), radius * math.sin(angle))[: d - 1], height)
        length = math.hypot(radius, height) * r.uniform(1.002, 1.03) if i == 0 and r.chance() else None
        s.add("cable", f"a{i}", "hook", 1.5e-4, heavy=heavy, length=length)
    s.forces["hook"] = r.side(r.maybe(0.2, 4) * s.masses["hook"], d)
    return s


def string(r):
    """A rope that is drawn straight, with weights along it."""
    s, d, parts, span = Structure(), r.choice([2, 3]), r.randint(2, 5), r.uniform(8, 60)
    end = np.array([span, *[0.0] * (d - 2), r.maybe(0, 0.3) * span])
    s.nodes = {f"n{i}": tuple(end * i / parts) for i in range(parts + 1)}
    s.supports = dict.fromkeys(["n0", f"n{parts}"], ALL[:d])
    kind, A = r.choice(["cable", "cable", "tie", "bar"]), r.uniform(0.5e-4, 3e-4)
    details = {"heavy": kind == "cable" and r.chance(0.8), "pretension": r.maybe(20e6, 150e6, 0.3) * A}
    if kind == "cable" and r.chance(0.4):
        details |= {"pretension": 0.0, "length": math.hypot(*end) / parts * r.uniform(1.001, 1.05)}
    for ends in itertools.pairwise(s.nodes):
        s.add(kind, *ends, A, **details)
    s.masses = {f"n{i}": r.uniform(20, 300) for i in range(1, parts)}
    s.forces["n1"] = r.side(r.maybe(20, 200), d)
    return s


def net(r):
    """A flat or saddle-shaped net."""
    s, nx, ny, pitch = Structure(), r.randint(2, 3), r.randint(1, 3), r.uniform(1.5, 4)
    kind, A, warp = r.choice(["cable", "tie"]), r.uniform(1e-4, 3e-4), r.maybe(0.02, 0.08, 0.4)
    details = {"heavy": kind == "cable" and r.chance(0.7), "pretension": r.maybe(20e6, 200e6, 0.4) * A}
    for i, j in itertools.product(range(nx + 2), range(ny + 2)):
        inner_x, inner_y = 0 < i <= nx, 0 < j <= ny
        point = (pitch * i, pitch * j, pitch * warp * ((i - (nx + 1) / 2) ** 2 - (j - (ny + 1) / 2) ** 2))
        if inner_x and inner_y:
            s.nodes[f"n{i}{j}"], s.forces[f"n{i}{j}"] = point, (0, 0, -r.uniform(500, 3000))
        elif inner_x or inner_y:
            anchor(s, f"n{i}{j}", *point)
        if i and inner_y:
            s.add(kind, f"n{i - 1}{j}", f"n{i}{j}", A, **details)
        if j and inner_x:
            s.add(kind, f"n{i}{j - 1}", f"n{i}{j}", A, **details)
    return s


def plumb_hanger(r):
    """A cantilever that hangs from a cable of the drawn length. Under uplift the cable folds."""
    s, span, section = Structure(), r.uniform(3, 7), r.choice(BEAMS[1:])
    load = -r.uniform(1.5e3, 3e3) if r.chance(0.2) else r.uniform(5e3, 25e3)
    root, tip = girder(s, "b", [0, span], section, load=load)
    s.supports[root] = ALL if load < 0 or r.chance() else PIN
    anchor(s, "top", span, r.uniform(2, 8))
    s.add("cable", *r.sample([tip, "top"], 2), r.uniform(3e-4, 8e-4), heavy=True)
    return s


def stayed_cantilever(r):
    s, stays, bay = Structure(), r.randint(1, 3), r.uniform(2.5, 5)
    deck = girder(s, "b", bay * np.arange(stays + 1), r.choice(BEAMS[1:]), load=r.uniform(2e3, 12e3))
    s.supports[deck[0]] = r.choice([PIN, ALL])
    anchor(s, "top", 0.0, stays * bay * r.uniform(0.4, 0.8))
    kind, pretension = r.choice(["cable", "cable", "tie"]), r.maybe(5e3, 30e3, 0.4)
    for node in deck[1:]:
        s.add(kind, "top", node, r.uniform(4e-4, 8e-4), heavy=kind == "cable", pretension=pretension)
    s.forces[deck[-1]] = (0, -r.maybe(2e3, 20e3))
    return s


def guyed_mast(r):
    """A plane mast that bends, with one or two levels of guys. A strong wind slackens the leeward ones."""
    s, levels, rise = Structure(), r.randint(1, 2), r.uniform(6, 12)
    s.nodes = {f"m{i}": (0.0, rise * i) for i in range(levels + 1)}
    s.supports["m0"] = r.choice([PIN, ALL])
    radius, kind = levels * rise * r.uniform(0.5, 1), r.choice(["cable", "cable", "tie"])
    anchor(s, "left", -radius, 0.0)
    anchor(s, "right", radius, 0.0)
    pretension, wind = r.maybe(1e3, 10e3, 0.6), r.side(r.maybe(2e3, 15e3, 0.85))
    for i in range(1, levels + 1):
        s.add("beam", f"m{i - 1}", f"m{i}", 66.6e-4, 5852e-8, heavy=True)
        s.forces[f"m{i}"] = wind
        for foot in "left", "right":
            s.add(kind, foot, f"m{i}", 1.5e-4, heavy=kind == "cable", pretension=pretension)
    s.masses[f"m{levels}"] = r.uniform(100, 1500)
    return s


def guyed_pole(r):
    """A pinned pole in space, with three or four guys."""
    s, guys, height = Structure(), r.choice([3, 4]), r.uniform(8, 30)
    anchor(s, "foot", 0.0, 0.0, 0.0)
    s.nodes["top"], s.masses["top"] = (0.0, 0.0, height), r.uniform(100, 1500)
    s.add("bar", "foot", "top", r.uniform(3e-3, 8e-3), heavy=True)
    radius, kind = height * r.uniform(0.5, 1), r.choice(["cable", "cable", "tie"])
    pretension = r.maybe(1e3, 10e3, 0.6)
    for i in range(guys):
        anchor(
            s, f"a{i}", radius * math.cos(math.tau * i / guys), radius * math.sin(math.tau * i / guys), 0.0
        )
        s.add(kind, f"a{i}", "top", 1.5e-4, heavy=kind == "cable", pretension=pretension)
    s.forces["top"] = r.side(r.maybe(2e3, 15e3, 0.85), 3)
    return s


def deck_with_hangers(r, height):
    """A loaded deck, and nodes at `height(t)` times its span from which it hangs."""
    s, panels = Structure(), r.randint(4, 8)
    span = panels * r.uniform(3, 4.5)
    deck = girder(s, "d", np.linspace(0, span, panels + 1), r.choice(BEAMS[2:]), load=r.uniform(3e3, 12e3))
    s.supports = {deck[0]: PIN, deck[-1]: (1,)}
    s.forces[r.choice(deck[1:-1])] = (0, -r.maybe(10e3, 60e3))
    kind, A = r.choice(["cable", "cable", "cable", "tie"]), r.uniform(3e-4, 8e-4)
    for i in range(1, panels):
        s.nodes[f"t{i}"] = (s.nodes[deck[i]][0], span * height(i / panels))
        s.add(kind, deck[i], f"t{i}", A, heavy=kind == "cable")
    return s, deck, [f"t{i}" for i in range(1, panels)]


def tied_arch(r):
    rise, rib = r.uniform(0.14, 0.25), r.choice(BEAMS[1:3])
    s, deck, tops = deck_with_hangers(r, lambda t: 4 * rise * t * (1 - t))
    for ends in itertools.pairwise([deck[0], *tops, deck[-1]]):
        s.add("beam", *ends, *rib, heavy=True)
    return s


def suspended_deck(r):
    sag, A = r.uniform(0.08, 0.14), r.uniform(1e-3, 3e-3)
    s, deck, tops = deck_with_hangers(r, lambda t: 0.05 + sag * (1 - 2 * t) ** 2)
    span = s.nodes[deck[-1]][0]
    anchor(s, "left", 0.0, span * (0.05 + sag))
    anchor(s, "right", span, span * (0.05 + sag))
    for ends in itertools.pairwise(["left", *tops, "right"]):
        s.add("cable", *ends, A, heavy=True)
    return s


def braced(r, plan, storeys, column="bar"):
    """Storeys on the points of `plan`, with crossed ties in each wall, under gravity and perhaps wind."""
    s, d, height = Structure(), len(plan[0]) + 1, r.uniform(3, 4.5)
    walls = [(0, 1)] if d == 2 else [(0, 1), (1, 2), (2, 3), (3, 0)]
    post, rod, heavy = r.uniform(5e-3, 10e-3), r.uniform(3e-4, 8e-4), r.chance()
    weight, pretension = r.uniform(50e3, 300e3) / storeys, r.choice([0.0, 0.0, 1e3, r.uniform(2e3, 30e3)])
    wind, I = r.side(r.maybe(3e3, 30e3, 0.6) / storeys, d), post * 0.005 * (column == "beam")
    for i, point in enumerate(plan):
        anchor(s, f"n0{i}", *point, 0.0)
    for k in range(1, storeys + 1):
        for i, point in enumerate(plan):
            s.nodes[f"n{k}{i}"] = (*point, k * height)
            s.forces[f"n{k}{i}"] = wind * (point[0] == 0) - weight * np.eye(d)[-1]
            s.add(column, f"n{k - 1}{i}", f"n{k}{i}", post, I, heavy=heavy)
        # A floor has one diagonal, and a second bay leans on the first.
        for i, j in walls + [(0, 2)] * (d == 3) + [(1, 2)] * (len(plan) == 3):
            s.add("bar", f"n{k}{i}", f"n{k}{j}", 5e-3, heavy=heavy)
        for i, j in walls:
            s.add("tie", f"n{k - 1}{i}", f"n{k}{j}", rod, pretension=pretension)
            s.add("tie", f"n{k - 1}{j}", f"n{k}{i}", rod, pretension=pretension)
    return s


def braced_bay(r):
    bay = r.uniform(4, 8)
    return braced(r, [(bay * i,) for i in range(r.choice([2, 2, 3]))], 1)


def braced_storeys(r):
    return braced(r, [(0.0,), (r.uniform(4, 8),)], r.randint(2, 4), r.choice(["bar", "bar", "beam"]))


def braced_box(r):
    a, b = r.uniform(4, 8), r.uniform(4, 8)
    return braced(r, [(0.0, 0.0), (a, 0.0), (a, b), (0.0, b)], r.choice([1, 1, 2]))


def beam_on_contacts(r):
    """A beam that only rests on its bearings, with one span loaded. Inner bearings may have gaps."""
    s, spans, bay = Structure(), r.randint(2, 4), r.uniform(3, 6)
    names = girder(s, "b", bay / 2 * np.arange(2 * spans + 1), r.choice(BEAMS[1:]), load=r.maybe(500, 3e3))
    s.supports[names[0]], stiffness = (0,), r.bearing()
    for node in names[::2]:
        s.contacts.append(Contact(node, UP, r.maybe(1e-3, 8e-3, 0.3), stiffness))
    s.forces[r.choice(names[1::2])] = (0, -r.uniform(20e3, 90e3))
    return s


def cantilever_with_stop(r):
    """The tip meets a stop, which may slope, or does not reach it."""
    s, span, (A, I) = Structure(), r.uniform(2, 5), r.choice(BEAMS)
    names = girder(s, "b", [0, span / 2, span], (A, I))
    free = span / r.uniform(100, 400)
    s.supports[names[0]], s.forces[names[1]] = ALL, (0, -48 * E * I * free / (5 * span**3))
    s.contacts.append(Contact(names[2], (r.maybe(-0.5, 0.5), 1), r.maybe(0.1, 1.4, 0.8) * free, r.bearing()))
    return s


def stacked_beams(r):
    """One beam bears on another, through contacts between their nodes."""
    s, xs = Structure(), np.linspace(0, r.uniform(4, 8), 5)
    lower = girder(s, "l", xs, r.choice(BEAMS[1:]))
    upper = girder(s, "u", xs, r.choice(BEAMS[:3]), y=0.4, load=r.uniform(1e3, 8e3))
    s.supports = {lower[0]: PIN, lower[-1]: (1,), upper[0]: r.choice([PIN, (0,)])}
    gap, stiffness = r.maybe(1e-3, 6e-3), r.bearing()
    for i in range(len(s.supports[upper[0]]) - 1, 5):
        s.contacts.append(Contact(upper[i], UP, gap * (0 < i < 4), stiffness, lower[i]))
    s.forces[r.choice(upper[1:-1])] = (0, -r.uniform(10e3, 50e3))
    return s


def truss_on_contacts(r):
    """A Warren truss on three bearings. The middle one may be a prop that takes only compression."""
    s, panels, bay = Structure(), r.choice([4, 6]), r.uniform(2, 3.5)
    s.nodes = {f"n{i}": (bay * i / 2, 0.7 * bay * (i % 2)) for i in range(2 * panels + 1)}
    names, stiffness = list(s.nodes), r.bearing()
    for ends in [*itertools.pairwise(names), *zip(names, names[2:])]:
        s.add("bar", *ends, 2e-3, heavy=True)
    s.supports["n0"] = (0,)
    s.contacts = [Contact(node, UP, 0.0, stiffness) for node in (names[0], names[-1])]
    if r.chance(0.35):
        anchor(s, "foot", bay * panels / 2, -3.0)
        s.add("strut", "foot", names[panels], 2e-3)
    else:
        s.contacts.append(Contact(names[panels], UP, r.maybe(1e-3, 8e-3), stiffness))
    s.forces[r.choice(names[1:panels])] = (0, -r.uniform(50e3, 200e3))
    return s


def stand(r, overturning):
    """A braced stand on four feet that can lift, under this share of the push that tips it."""
    s, a, b, height = Structure(), r.uniform(1, 2), r.uniform(1, 2), r.uniform(2, 4)
    s.nodes = {"f0": (-a, -b, 0.0), "f1": (a, -b, 0.0), "f2": (a, b, 0.0), "f3": (-a, b, 0.0)}
    stiffness, shim = r.bearing(), r.maybe(2e-4, 2e-3)
    s.contacts = [Contact(foot, (0, 0, 1), shim * (foot == "f2"), stiffness) for foot in s.nodes]
    s.nodes["top"], s.masses["top"] = (0.0, 0.0, height), r.uniform(2000, 10000)
    for ends in itertools.combinations(s.nodes, 2):
        s.add("bar", *ends, 1e-3)
    s.supports = {"f0": (0, 1), "f1": (1,)}
    push = r.side(1.0, 3)
    s.forces["top"] = push * overturning * s.masses["top"] * GRAVITY / height / max(abs(push[:2]) / (a, b))
    return s


def stand_on_contacts(r):
    return stand(r, r.uniform(0.1, 0.85))


def weight_against_wall(r):
    """A hanging weight is pushed towards a wall, or towards another that hangs beside it."""
    s, length, gap = Structure(), r.uniform(3, 10), r.maybe(0.02, 0.3, 0.8)
    kind, pair = r.choice(["cable", "bar"]), r.chance()
    for i in range(1 + pair):
        anchor(s, f"top{i}", float(i), 0.0)
        s.nodes[f"w{i}"], s.masses[f"w{i}"] = (float(i), -length), r.uniform(300, 2000)
        s.add(kind, f"top{i}", f"w{i}", 2e-4, heavy=True)
    s.contacts.append(Contact("w0", (-1, 0), gap, r.bearing(), "w1" if pair else None))
    s.forces["w0"] = (r.uniform(0.02, 0.15) * s.masses["w0"] * GRAVITY, 0)
    return s


def tips_or_lifts(r):
    """A stand is pushed over, a beam is tipped by a load on its overhang, or wind lifts it off."""
    if r.chance(0.35):
        return stand(r, r.uniform(1.2, 2))
    s, span, lifts = Structure(), r.uniform(3, 6), r.chance()
    names = girder(s, "b", [0, span, 1.4 * span], r.choice(BEAMS), load=-r.uniform(1.5e3, 4e3) * lifts)
    s.supports[names[1]], stiffness = (0,), r.bearing()
    s.contacts = [Contact(node, UP, 0.0, stiffness) for node in names[:2]]
    s.forces[names[2]] = (0, 0 if lifts else -r.uniform(12e3, 30e3))
    return s


def falls_flat(r):
    """A bay whose only tie, or a pole whose only guys, the wind slackens."""
    s, height, width = Structure(), r.uniform(3, 5), r.uniform(3, 6)
    if r.chance():
        anchor(s, "A", 0.0, 0.0)
        anchor(s, "D", width, 0.0)
        s.nodes |= {"B": (0.0, height), "C": (width, height)}
        for ends in "AB", "BC", "DC":
            s.add("bar", *ends, 5e-3)
        s.add("tie", "D", "B", 5e-4)
        s.forces = {"B": (r.uniform(3e3, 20e3), -r.uniform(20e3, 200e3)), "C": (0, -50e3)}
        return s
    anchor(s, "foot", 0.0, 0.0, 0.0)
    s.nodes["top"], s.masses["top"] = (0.0, 0.0, 2 * height), r.uniform(100, 1000)
    s.add("bar", "foot", "top", 3e-3, heavy=True)
    for name, y in ("a", width), ("b", -width):
        anchor(s, name, width, y, 0.0)
        s.add("cable", name, "top", 1e-4, heavy=True)
    s.forces["top"] = (r.uniform(500, 5e3), 0, 0)
    return s


FALLING = [tips_or_lifts, falls_flat]
FAMILIES = [
    weight_on_rope, pendulum, sling, string, net, plumb_hanger, stayed_cantilever, guyed_mast, guyed_pole,
    tied_arch, suspended_deck, braced_bay, braced_storeys, braced_box, beam_on_contacts, cantilever_with_stop,
    stacked_beams, truss_on_contacts, stand_on_contacts, weight_against_wall, *FALLING,
]  # fmt: skip


def family(seed):
    return FAMILIES[seed % len(FAMILIES)]


def structure(seed):
    return family(seed)(Dice(seed))


def model_of(s):
    plane = s.dimension == 2
    model = fem.Model(plane="xy" if plane else None)
    down = -np.eye(s.dimension)[-1]
    for name, point in s.nodes.items():
        model.add_node(name, *point)
    for each in s.members:
        name = model.add_member(
            each.start,
            each.end,
            fem.Section(A=each.A, Iz=each.I or None),
            fem.Material(E=E, nu=0.3, density=DENSITY * each.heavy),
            kind=each.kind if each.kind in ("beam", "cable") else "truss",
            tension_only=each.kind == "tie" or None,
            compression_only=each.kind == "strut" or None,
            pretension=each.pretension or None,
            length=each.length,
        )
        if each.load:
            model.add_load(member=name, uniform=each.load * down)
    for node, held in s.supports.items():
        model.add_support(node, [("ux", "uy", "rz" if plane else "uz")[i] for i in held])
    for each in s.contacts:
        model.add_contact(each.node, each.direction, gap=each.gap, stiffness=each.stiffness, to=each.to)
    for node, mass in s.masses.items():
        model.add_mass(node, mass)
    for node, force in s.forces.items():
        if np.any(force):
            model.add_load(node=node, force=force)
    if s.masses or any(each.heavy for each in s.members):
        model.add_load(gravity=GRAVITY * down)
    return model


def motion_of(s, state):
    """The displacements of one of femcheck's states, as the reference numbers them."""
    return np.array([state.displacements[node][[0, 1, 5 if s.dimension == 2 else 2]] for node in s.nodes])


def difference(s, motion, reference):
    """The largest difference in a translation, over the largest translation.

    Slack bracing lets a structure lean either way. So the nearest stable equilibrium also counts, if its
    energy is that of the reference but for the little by which one lean differs from another.
    """

    def distance(state):
        expected = state.motion[:, : s.dimension]
        return abs(motion[:, : s.dimension] - expected).max() / max(abs(expected).max(), AT_REST)

    error = distance(reference)
    other = equilibrium_near(s, motion) if error > TOLERANCE else None
    if other and math.isclose(other.energy, reference.energy, rel_tol=1e-4):
        return min(error, distance(other))
    return error
