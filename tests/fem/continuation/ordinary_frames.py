"""Seeded small steel portals, frames and arches of ordinary proportions, in newtons and metres.

All stand in the x-y plane with y up. Those in space are held sideways at a few nodes, but for the one that
is a frame in both directions. The loads are about those of service.
"""

import itertools
import math
import random

import numpy as np

from fem import Material, Model, Section

STEEL = Material(E=210e9, nu=0.3)
DEPTHS = {
    "IPE": (200, 240, 270, 300, 360, 400, 450, 500, 600),
    "HEA": (160, 200, 240, 260, 300, 340, 400, 500),
}


def rolled(series, depth):
    return Section.rolled(f"{series}{min(DEPTHS[series], key=lambda d: abs(d - 1e3 * depth))}", unit="m")


def tube(diameter):
    return Section.tube(diameter=diameter, thickness=diameter / 28)


class Frame:
    """A model that is being drawn, in the plane or in space."""

    def __init__(self, r, space):
        self.r, self.space, self.tubular = r, space, r.random() < 0.25
        self.model = Model(plane=None if space else "xy")

    def vector(self, x, y):
        return (x, y, 0.0) if self.space else (x, y)

    def node(self, name, x, y, held=False):
        self.model.add_node(name, *self.vector(x, y))
        if held and self.space:
            self.model.add_support(name, ["uz"])
        return name

    def foot(self, name, x, kind):
        """In space a pin turns only in the plane of the frame."""
        held = {"fixed": ["ux", "uy", "rz"], "pinned": ["ux", "uy"], "roller": ["uy"]}[kind]
        self.model.add_support(self.node(name, x, 0.0), held + ["uz", "rx", "ry"] * self.space)
        return name

    def section(self, depth, *series):
        return tube(depth) if self.tubular else rolled(self.r.choice(series), depth)

    def member(self, start, end, section, load=0.0, **details):
        """The web lies in the plane of the frame, and `load` is a weight per length of plan."""
        name = self.model.add_member(start, end, section, STEEL, **details)
        if load:
            self.model.add_load(member=name, uniform=self.vector(0, -load), axes="projected")
        return name

    def force(self, node, x, y):
        if x or y:
            self.model.add_load(node=node, force=self.vector(x, y))


def storeyed(f, bays=1, storeys=1, feet=None, pitch=0.0, braced=False):
    """Rigid frames with loads on the columns, along the beams, at midspan or on half of each, and wind."""
    r = f.r
    span, height = r.uniform(10, 24) if pitch else r.uniform(5, 12), r.uniform(3, 4.5 if storeys > 1 else 7)
    depth = span / (r.uniform(35, 55) if pitch else r.uniform(18, 30))
    beam, column = f.section(depth, "IPE", "IPE", "HEA"), f.section(depth * r.uniform(0.7, 1.1), "HEA", "IPE")
    feet = feet or [r.choice(["pinned", "fixed"])] * (bays + 1)
    loading = r.choice(["columns", "beams", "beams", "both", "midspan", "half"])
    q, midspan_held = r.uniform(5e3, 20e3), r.random() < 0.75
    wind = r.choice([0, r.uniform(0.02, 0.2)]) * q * span
    left, right = {"beams": (q, q), "both": (q, q), "half": (q, 0.3 * q)}.get(loading, (0, 0))
    on_column = q * span * r.uniform(0.5, 3) * (loading in ("columns", "both"))
    for i, kind in enumerate(feet):
        f.foot(f"n0{i}", span * i, kind)
    for k in range(1, storeys + 1):
        for i in range(bays + 1):
            f.member(f"n{k - 1}{i}", f.node(f"n{k}{i}", span * i, height * k, held=True), column)
            f.force(f"n{k}{i}", wind * (i == 0), -on_column)
        for i in range(bays):
            middle = f.node(f"m{k}{i}", span * (i + 0.5), height * k + pitch * span / 2, held=midspan_held)
            f.member(f"n{k}{i}", middle, beam, left)
            f.member(middle, f"n{k}{i + 1}", beam, right)
            f.force(middle, 0, -q * span / 2 * (loading == "midspan"))
        if braced:
            f.member(f"n{k - 1}0", f"n{k}1", Section(A=r.uniform(5e-4, 2e-3)), kind="truss")


def pinned_portal(f):
    storeyed(f, feet=["pinned"] * 2)


def fixed_portal(f):
    storeyed(f, feet=["fixed"] * 2)


def portal_on_roller(f):
    storeyed(f, feet=[f.r.choice(["pinned", "fixed"]), "roller"])


def pitched_portal(f):
    storeyed(f, bays=f.r.choice([1, 1, 1, 2]), pitch=math.tan(math.radians(f.r.uniform(5, 25))))


def braced_portal(f):
    storeyed(f, storeys=f.r.choice([1, 1, 2]), braced=True)


def multi_bay(f):
    storeyed(f, bays=f.r.randint(2, 3))


def two_storey(f):
    storeyed(f, bays=f.r.randint(1, 2), storeys=2)


def arch(f, feet, crown_hinge=False):
    """A circular or parabolic arch, under snow on all or half of it, or a force at the crown."""
    r = f.r
    span, circular = r.uniform(12, 50), r.random() < 0.5
    rise, parts = (
        span * math.exp(r.uniform(math.log(0.06), math.log(0.45))),
        r.choice([4, 6]) if f.space else 2,
    )
    f.tubular = r.random() < 0.6
    rib, q = f.section(span / r.uniform(60, 120), "HEA", "HEA", "IPE"), r.uniform(2e3, 8e3)
    radius = (span**2 / 4 + rise**2) / (2 * rise)

    def point(part):
        t = 2 * part / parts - 1
        if not circular:
            return span / 2 * t, rise * (1 - t * t)
        angle = t * math.asin(span / (2 * radius))
        return radius * math.sin(angle), rise - radius * (1 - math.cos(angle))

    left, right = r.choice([(q, q), (q, q), (q, 0), (q, q / 2), (0, 0)])
    for i in range(parts + 1):
        if i in (0, parts):
            f.foot(f"n{i}", span * (i / parts - 0.5), feet)
        else:
            f.node(f"n{i}", *point(i), held=True)
    for i in range(parts):
        if circular:
            details = {"through": f.vector(*point(i + 0.5))}
        else:
            details = {"curve": {"parabola": f.vector(0, rise / parts**2)}}
        if crown_hinge and i + 1 == parts // 2:
            details["releases"] = {"end": ["rz"]}
        f.member(f"n{i}", f"n{i + 1}", rib, left if i < parts // 2 else right, **details)
    f.force(f"n{parts // 2}", 0, -q * span / 4 * (left == 0))


def two_hinged_arch(f):
    arch(f, "pinned")


def three_hinged_arch(f):
    arch(f, "pinned", crown_hinge=True)


def fixed_arch(f):
    arch(f, "fixed")


def trussed_frame(f):
    """Two columns that run on through the depth of a welded Warren truss of tubes."""
    r = f.r
    span, height, panels = r.uniform(10, 20), r.uniform(4, 7), r.choice([2, 3])
    depth, feet = span / r.uniform(8, 14), r.choice(["pinned", "fixed"])
    column, chord, web = f.section(height / r.uniform(18, 28), "HEA"), tube(span / 110), tube(span / 170)
    xs, q = np.linspace(0, span, 2 * panels + 1), r.uniform(4e3, 12e3)
    names = [f.node(f"n{i}", x, height + depth * (1 - i % 2), held=i % 2 == 0) for i, x in enumerate(xs)]
    for side, top in (0, names[0]), (1, names[-1]):
        knee = f.node(f"knee{side}", span * side, height, held=True)
        f.member(f.foot(f"foot{side}", span * side, feet), knee, column)
        f.member(knee, top, column)
    for ends in itertools.pairwise(names):
        f.member(*ends, web)
    for ends in [*itertools.pairwise(names[::2]), *itertools.pairwise(["knee0", *names[1::2], "knee1"])]:
        f.member(*ends, chord)
    for node in names[::2]:
        f.force(node, 0, -q * span / panels / (2 if node in (names[0], names[-1]) else 1))
    f.force(names[0], r.choice([0, r.uniform(0.02, 0.15)]) * q * span, 0)


def table_frame(f):
    """Four columns and a ring of beams, which nothing holds sideways."""
    r = f.r
    f.space, f.tubular, f.model = True, r.random() < 0.5, Model()
    a, b, height = r.uniform(4, 9), r.uniform(4, 7), r.uniform(3, 5)
    column, beam = (
        f.section(height / r.uniform(15, 22), "HEA"),
        f.section(a / r.uniform(20, 28), "IPE", "HEA"),
    )
    feet, q, on_beams = r.choice(["pinned", "fixed"]), r.uniform(5e3, 20e3), r.random() < 0.6
    for i, (x, z) in enumerate([(0, 0), (a, 0), (a, b), (0, b)]):
        f.model.add_nodes([f"foot{i}", f"n{i}"], [(x, 0, z), (x, height, z)])
        f.model.add_support(f"foot{i}", feet)
        f.member(f"foot{i}", f"n{i}", column, y_axis=(1, 0, 0))
        f.force(f"n{i}", 0, 0 if on_beams else -q * a)
    for i in range(4):
        f.member(f"n{i}", f"n{(i + 1) % 4}", beam, q * on_beams * (i % 2 == 0), y_axis=(0, 1, 0))
    f.force("n0", r.choice([0, r.uniform(0.02, 0.15)]) * q * a, 0)


FAMILIES = [
    pinned_portal, fixed_portal, portal_on_roller, pitched_portal, braced_portal, multi_bay, two_storey,
    two_hinged_arch, three_hinged_arch, fixed_arch, trussed_frame, table_frame,
]  # fmt: skip


def frame(seed):
    """The model, whose title names its family. Each family is in the plane and in space in turn."""
    turn, number = divmod(seed, len(FAMILIES))
    f = Frame(random.Random(seed), space=(turn + number) % 2 == 1)
    FAMILIES[number](f)
    f.model.title = f"{FAMILIES[number].__name__} in {'space' if f.space else 'the plane'}"
    return f.model
