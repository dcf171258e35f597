"""The benchmark structures of large displacements, and how their reference values are compared.

Values written as text come from shooting on the rod equations in an independent program, unless a test names
another source. They are good to their last digit.
"""

from decimal import Decimal

import numpy as np
from scipy.spatial.transform import Rotation

from fem import Material, Model, Section, Theory

UNIT = Material(E=1, G=1, density=1, expansion=1)
STEEL = Material(E=210e9, nu=0.3, density=7850, expansion=1.2e-5)
KIRCHHOFF = Theory(axial=False)
SHEARING = Theory(shear=True)
ASKEW = Rotation.from_rotvec([0.3, -0.7, 0.5]).as_matrix()
FORK, SLIDING_FORK = ["ux", "uy", "uz", "rx"], ["uy", "uz", "rx"]
# A section with no symmetry, in which every constant matters.
LOPSIDED = Section(
    A=3, Iy=2e-3, Iz=1e-2, Iyz=1e-3, J=1e-4, Cw=1e-5, Ay=0.5, Az=0.4,
    shear_centre=(0.02, 0.03), beta_y=0.05, beta_z=-0.03,
)  # fmt: skip


def agrees(value, printed, error):
    """Whether a value is within its own stated error of a printed one, but for the rounding of that."""
    return abs(value - float(printed)) <= error + 0.5 * 10.0 ** Decimal(printed).as_tuple().exponent


def assert_points(result, expected):
    """`expected` has the kind, the printed load factor and, if not 1, the multiplicity of each point."""
    assert result.complete and result.converged
    for point, (kind, printed, *many) in zip(result.critical_points, expected, strict=True):
        assert (point.kind, point.multiplicity) == (kind, *(many or [1]))
        assert point.error <= 1e-6
        assert agrees(point.load_factor, printed, point.error * abs(point.load_factor)), point


def assert_moves(state, node, printed, rotation=None):
    """`printed` has displacements by direction, in the axes that the model had before its `rotation`."""
    six = (state.displacements[node].reshape(2, 3) @ (np.eye(3) if rotation is None else rotation)).ravel()
    assert state.error <= 1e-6
    for direction, text in printed.items():
        column = ["ux", "uy", "uz", "rx", "ry", "rz"].index(direction)
        assert agrees(six[column], text, state.displacement_error[column]), (direction, six[column])


def structure(nodes, members, section, supports, material=UNIT, plane="xy", theory=None, **options):
    """A member is a pair of nodes, and may have a table of its own options after them."""
    model = Model(plane=plane, theory=theory)
    for name, point in nodes.items():
        model.add_node(name, *point)
    for start, end, *own in members:
        model.add_member(start, end, section, material, **(options | (own[0] if own else {})))
    for node, directions in supports.items():
        model.add_support(node, directions)
    return model


def flat(A, I, shear_area=None):
    """A section for a plane problem, so stiff out of the plane that a space model stays in it."""
    return Section(A=A, Iz=I, Iy=1e3 * I, J=1e3 * I, Ay=shear_area, Az=shear_area)


def in_plane_or_askew(build, askew):
    """The plane model, or the same in space and turned; and the rotation."""
    return (build(None).turned(ASKEW), ASKEW) if askew else (build("xy"), None)


PINNED = ["ux", "uy", "uz", "rx", "ry"]


def cantilever(section=None, plane="xy", theory=KIRCHHOFF, **load):
    nodes = {"a": (0, 0), "b": (1, 0)}
    model = structure(nodes, ["ab"], section or flat(1e9, 1), {"a": "fixed"}, plane=plane, theory=theory)
    if load:
        model.add_load(node="b", **load)
    return model


def column(section=None, plane="xy", theory=KIRCHHOFF):
    """Pinned, of unit length, under pi^2."""
    supports = {"a": FORK, "b": ["uy", "uz"]}
    nodes = {"a": (0, 0), "b": (1, 0)}
    model = structure(nodes, ["ab"], section or Section(A=1, Iz=1), supports, plane=plane, theory=theory)
    model.add_load(node="b", force=(-(np.pi**2), 0, 0))
    return model


def lee_frame(plane="xy", theory=None):
    nodes = {"a": (0, 0), "b": (0, 120), "c": (24, 120), "d": (120, 120)}
    supports, material = dict.fromkeys("ad", PINNED), Material(E=720, nu=0.3)
    model = structure(
        nodes, ["ab", "bc", "cd"], flat(6, 2, 5), supports, material, plane, theory, y_axis=(-1, 1, 0)
    )
    model.add_load(node="c", force=(0, -1, 0))
    return model


def roorda_frame(arm=0.0, plane="xy"):
    """Under its critical load of 13.885943."""
    nodes, supports = {"a": (0, 0), "b": (0, 1), "c": (1, 1)}, dict.fromkeys("ac", PINNED)
    model = structure(nodes, ["ab", "bc"], flat(1e9, 1), supports, plane=plane, theory=KIRCHHOFF)
    model.add_load(node="b", force=(0, -13.885943, 0), offset=(-arm, 0, 0))
    return model


def two_bar_truss(degrees, plane="xy"):
    nodes = {"a": (-1, 0), "t": (0, np.tan(np.radians(degrees))), "b": (1, 0)}
    supports = {"a": "pinned", "b": "pinned", "t": ["uz"]}
    model = structure(nodes, ["at", "tb"], Section(A=1), supports, plane=plane, kind="truss")
    model.add_load(node="t", force=(0, -1, 0))
    return model


def star_dome(ring_loads, digits=20):
    nodes, members = {"top": (0, 0, 8.216)}, []
    for i, angle in enumerate(np.arange(6) * np.pi / 3):
        nodes[f"r{i}"] = np.round([25 * np.cos(angle), 25 * np.sin(angle), 6.216], digits)
        nodes[f"s{i}"] = np.round([50 * np.cos(angle + np.pi / 6), 50 * np.sin(angle + np.pi / 6), 0], digits)
        members += [(f"r{i}", other) for other in ("top", f"r{(i + 1) % 6}", f"s{i}", f"s{(i - 1) % 6}")]
    supports = {f"s{i}": "pinned" for i in range(6)}
    model = structure(nodes, members, Section(A=1e4), supports, plane=None, kind="truss")
    model.add_load(node="top", force=(0, 0, -0.5 if ring_loads else -1))
    for i in range(6 if ring_loads else 0):
        model.add_load(node=f"r{i}", force=(0, 0, -1))
    return model


def sine_arch(rise, pieces=32, plane="xy"):
    """L/r is 200 and the rise is in units of r. The load's pieces have the exact first harmonic of a sine."""
    nodes, supports = {"a": (0, 0), "b": (1, 0)}, dict.fromkeys("ab", PINNED)
    model = structure(
        nodes, ["ab"], flat(200**2, 1), supports, plane=plane, y_axis=(0, 1, 0), bow=(rise / 200, 0)
    )
    peak = np.pi**4 / 200 / np.sinc(1 / (2 * pieces)) ** 2
    for first in range(pieces):
        span = np.array([first, first + 1]) / pieces
        model.add_load(member="a-b", linear=[(0, -peak * np.sin(np.pi * at), 0) for at in span], span=span)
    return model


def mixed_frame(seed, scale=1.0):
    """A random frame with closed loops and every kind of member, joint and load that has an energy."""
    rng = np.random.default_rng(seed)
    plane = ("xy", None, None, "xz")[seed % 4]
    mask = np.array({"xy": [1, 1, 0], "xz": [1, 0, 1], None: [1, 1, 1]}[plane])
    points = rng.uniform(0, 5, (5, 3)) * mask
    model = Model(plane=plane, theory=Theory(shear=seed % 2 == 1, rotary_inertia=True))
    model.add_nodes(range(5), points)

    def vector(size):
        return rng.normal(0, size, 3) * mask

    box, deep = Section.box(0.08, 0.15, thickness=0.005), Section.box(0.08, 0.25, thickness=0.005)
    channel = Section(
        A=3e-3, Iy=2e-6, Iz=1e-5, J=1e-7, Cw=5e-8, Ay=1e-3, Az=1e-3, shear_centre=(0, 0.03), beta_z=0.04
    )
    model.add_member(0, 1, box, STEEL, through=(points[0] + points[1]) / 2 + vector(0.4))
    model.add_member(1, 2, channel, STEEL, offsets={"start": vector(0.1)}, foundation={"uy": 1e4})
    model.add_member(2, 3, box, STEEL, springs={"end": {"rz": 1e6, "uy": 1e7}}, end_section=deep)
    model.add_member(3, 4, box, STEEL, roll=0 if plane else 0.7)
    model.add_member(1, 3, box, STEEL, releases={"start": ["ry", "rz"], "end": ["ux"]})
    model.add_member(0, 2, box, STEEL, kind="truss")
    model.add_support(0)
    model.add_support(4, FORK, x_axis=vector(1))
    model.add_spring(1, {"uy": 1e5, "rx": 1e4, "rz": 1e4})
    model.add_mass(2, 50, inertia=(1, 2, 3), offset=vector(0.2))
    model.add_load(gravity=vector(10 * scale))
    model.add_load(node=3, force=vector(2e4 * scale), offset=vector(0.1))
    model.add_load(node=0, displacement={"ux": 0.01 * scale})
    model.add_load(member="1-2", uniform=vector(2e3 * scale), offset=vector(0.05), span=(0.1, 0.8))
    model.add_load(member="0-1", linear=[vector(2e3 * scale), vector(2e3 * scale)], axes="global")
    model.add_load(member="1-3", force=vector(1e4 * scale), at=0, offset=vector(0.1))
    model.add_load(member="0-2", force=vector(1e4 * scale), at=0.4)
    model.add_load(member="3-4", temperature=30 * scale, gradient=(200 * scale, 0))
    return model
