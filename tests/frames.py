"""Small structures and random ones, for the solver's tests."""

import itertools

import numpy as np
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

import fem

UNIT = fem.Material(E=1.0, G=0.4, density=1.0, expansion=1e-3)
# So slender that bending comes first; the torsion constant keeps twisting out of the way.
SLENDER = fem.Section(A=1e6, Iy=2.0, Iz=1.0, J=3.0)
STEEL = fem.Material(E=210e9, G=81e9, density=7850.0, expansion=1.2e-5)
ASKEW = Rotation.from_rotvec([0.4, -0.9, 0.7]).as_matrix()
seeds = st.integers(0, 2**32 - 1)


def beam(
    start="fixed",
    end=None,
    *,
    length=1.0,
    parts=1,
    section=SLENDER,
    material=UNIT,
    plane="xy",
    theory=None,
    **options,
):
    """Members m0, m1, ... along x, from node A to node B."""
    model = fem.Model(plane=plane, theory=theory)
    names = ["A", *(f"n{i}" for i in range(1, parts)), "B"]
    for i, name in enumerate(names):
        model.add_node(name, length * i / parts, 0)
    for i, ends in enumerate(itertools.pairwise(names)):
        model.add_member(*ends, section, material, name=f"m{i}", **options)
    for node, support in (("A", start), ("B", end)):
        if support:
            model.add_support(node, support)
    return model


def ring(parts=2, *, section=SLENDER, plane=None, theory=None):
    """A ring of radius 1, of arcs a0, a1, ... between nodes 0, 1, ..."""
    model = fem.Model(plane=plane, theory=theory)
    angles = np.linspace(0, 2 * np.pi, 2 * parts + 1)
    points = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    model.add_nodes(range(parts), points[:-1:2])
    for i in range(parts):
        model.add_member(i, (i + 1) % parts, section, UNIT, name=f"a{i}", through=points[2 * i + 1])
    return model


def plan(seed, *, plain=False):
    """A random, sound, loaded space frame, as data that `build` can make in many equivalent ways."""
    random = np.random.default_rng(seed)
    count = int(random.integers(3, 7))
    corners = np.array(list(itertools.product([0.0, 3.0], repeat=3)))
    points = random.permutation(corners)[:count] + random.uniform(-0.8, 0.8, (count, 3))
    tree = [(int(random.integers(i)), i) for i in range(1, count)]
    spare = [pair for pair in itertools.combinations(range(count), 2) if pair not in tree]
    braces = [spare[i] for i in random.permutation(len(spare))[: random.integers(0, 4)]]
    members = []
    for ends in tree + braces:
        member = {
            "ends": ends,
            "size": random.uniform(0.05, 0.12, 2),
            "y_axis": np.cross(points[ends[1]] - points[ends[0]], random.normal(size=3)),
            "kind": "beam",
            "rise": 0.0,
            "releases": [],
            "uniform": random.normal(size=3) * 300 * random.integers(2),
        }
        feature = (
            ""
            if plain
            else random.choice(["", "arc", "truss", "hinge"] if ends in braces else ["", "", "arc"])
        )
        if feature == "arc":
            member["rise"] = random.uniform(0.1, 1.5)
        elif feature == "truss":
            member["kind"] = "truss"
        elif feature == "hinge":
            member["releases"] = [["rz"], ["ry"], ["ry", "rz"], ["rx", "ry", "rz"]][random.integers(4)]
        members.append(member)
    return {
        "plain": plain,
        "points": points,
        "members": members,
        "pinned": [count - 1] if random.integers(2) else [],
        "loads": random.normal(size=(count, 6)) * 1e3,
        "masses": random.uniform(0, 50, count) * (not plain),
    }


def build(
    data,
    *,
    turn=None,
    order=None,
    reverse=False,
    split=None,
    metre=1.0,
    newton=1.0,
    load=1.0,
    stiffen=None,
    theory=None,
):
    """`metre` and `newton` are those units in the model's numbers; `split` is where members are cut."""
    turn = np.eye(3) if turn is None else turn
    points = data["points"] @ turn.T * metre
    model = fem.Model(theory=theory)
    for node in range(len(points)) if order is None else order:
        model.add_node(node, *points[node])
        model.add_load(
            node=node,
            force=turn @ data["loads"][node, :3] * newton * load,
            moment=turn @ data["loads"][node, 3:] * newton * metre * load,
        )
        if data["masses"][node]:
            model.add_mass(node, data["masses"][node] * newton / metre)
    model.add_support(0, "fixed")
    for node in data["pinned"]:
        model.add_support(node, "pinned")
    for number, member in list(enumerate(data["members"]))[:: 1 if order is None else -1]:
        modulus = newton / metre**2 * (3.0 if number == stiffen else 1.0)
        material = fem.Material(E=210e9 * modulus, G=81e9 * modulus, density=7850 * newton / metre**4)
        section = fem.Section.rectangle(*member["size"] * metre)
        if data["plain"]:
            # Programs that take J for the polar moment of inertia agree only where the two are equal.
            section = fem.Section(section.A, section.Iy, section.Iz, section.Iy + section.Iz)
        start, end = member["ends"]
        y_axis = turn @ member["y_axis"] / np.linalg.norm(member["y_axis"])
        path = _path(points[start], points[end], y_axis * member["rise"] * metre)
        stops = [(start, 0.0), (end, 1.0)]
        if split and member["kind"] == "beam":
            model.add_node(f"cut{number}", *path(split))
            stops.insert(1, (f"cut{number}", split))
        for part, (first, last) in enumerate(itertools.pairwise(stops)):
            options = {"through": path((first[1] + last[1]) / 2)} if member["rise"] else {"y_axis": y_axis}
            if member["releases"] and not part:
                options["releases"] = {"end" if reverse else "start": member["releases"]}
            nodes = (last[0], first[0]) if reverse else (first[0], last[0])
            name = model.add_member(
                *nodes, section, material, name=f"m{number}" + "'" * part, kind=member["kind"], **options
            )
            model.add_load(member=name, uniform=turn @ member["uniform"] * newton / metre * load)
    return model


def _path(start, end, rise):
    """The point at a fraction of the line, or of the arc whose middle is `rise` off its chord."""
    if not rise.any():
        return lambda at: start + at * (end - start)
    half, height = np.linalg.norm(end - start) / 2, np.linalg.norm(rise)
    radius, angle = (half**2 + height**2) / (2 * height), 2 * np.arctan(height / half)
    centre, along = (start + end) / 2 + rise * (1 - radius / height), (end - start) / (2 * half)
    return lambda at: (
        centre
        + radius * (np.cos(angle * (2 * at - 1)) * rise / height + np.sin(angle * (2 * at - 1)) * along)
    )


def random_turn(seed):
    return Rotation.random(random_state=np.random.default_rng(seed)).as_matrix()


def covered(values, errors, exact, tol=1e-6):
    """The values meet the tolerance, and their own estimates cover their true errors."""
    true = abs(np.asarray(values) / np.asarray(exact) - 1)
    assert np.shape(values) == np.shape(exact)
    assert (true <= errors).all(), (true, errors)
    assert (np.asarray(errors) <= tol).all(), errors
