"""Free trusses and frames, some of whose rotations are held, against a dense solution from the textbook."""

from itertools import combinations

import numpy as np
import pytest
import scipy.linalg
from scipy.spatial.transform import Rotation

import fem
from fem.files import read

E, G, RHO, A, INERTIA = 1000.0, 400.0, 2.0, 0.1, 0.004
MATERIAL, SECTION = fem.Material(E, G, density=RHO), fem.Section(A, INERTIA, INERTIA, 2 * INERTIA)
TURNS = ("rx", "ry", "rz")
TRIANGLE = """\
SOL 103
CEND
METHOD = 1
BEGIN BULK
EIGRL,1,,,6
GRID,1,,0.,0.,0.,,{0}
GRID,2,,1.,0.,0.,,{0}
GRID,3,,0.,1.,0.,,{0}
CROD,1,1,1,2
CROD,2,1,1,3
CROD,3,1,2,3
PROD,1,1,.1,{1}
MAT1,1,2.+7,,.3,2.
ENDDATA
"""


@pytest.mark.parametrize(("held", "J"), [("3456", ""), ("", ""), ("456", ""), ("3456", ".01")])
def test_a_free_truss_in_a_deck(tmp_path, held, J):
    """The frequencies are NASTRAN-95's. The rods' torsion plays no part while all rotations are held."""
    (tmp_path / "truss.bdf").write_text(TRIANGLE.format(held, J))
    job = read(tmp_path / "truss.bdf", as_written=True).job()
    found = fem.modes(job.model, job.modes, order=job.order).frequencies
    assert found == pytest.approx([0, 0, 0, 429.966, 680.548, 758.313], abs=5e-4)
    assert np.count_nonzero(fem.modes(read(tmp_path / "truss.bdf").job().model, 6).frequencies) == 3


# A braced panel with one bar to spare, and a triangle beside it.
FLAT = np.array([[0, 0, 0], [1, 0, 0], [1.2, 0.9, 0], [0, 1, 0], [2.1, 0.4, 0]])
RODS = [*combinations(range(4), 2), (1, 4), (2, 4)]
TILTS = {"none": [0, 0, 0], "half": [np.pi / 4, 0, 0], "skew": [0.7, -0.4, 0.3], "steep": [1.1, 1.3, -2.0]}


def plane_truss(folder, tilt, held="", pinned=(), digits=15, as_written=False, system=""):
    """Six squares of circular frequencies, and the job. The first grid moves in the axes of `system`."""
    points = Rotation.from_rotvec(TILTS[tilt]).apply(FLAT)
    lines = ["SOL 103", "CEND", "METHOD = 1", "BEGIN BULK", "EIGRL,1,,,6", "PROD,1,1,.1"]
    lines += ["MAT1,1,1000.,,.3", "CORD2R,7,,0.,0.,0.,0.,-1.,2.", ",1.,0.,0."]
    for node, point in enumerate(points):
        fields = ",".join(f"{each:.{digits}f}" for each in point)
        lines.append(f"GRID,{node + 1},,{fields},{'' if node else system},{'123' * (node in pinned)}{held}")
        lines.append(f"CONM2,{node + 11},{node + 1},,{node + 1}.")
    lines += [f"CROD,{number},1,{a + 1},{b + 1}" for number, (a, b) in enumerate(RODS, 1)]
    (folder / "truss.bdf").write_text("\n".join([*lines, "ENDDATA\n"]))
    job = read(folder / "truss.bdf", as_written=as_written).job()
    return (2 * np.pi * fem.modes(job.model, 6, order=job.order).frequencies) ** 2, job


def dense_truss(points, pinned=()):
    """The same from the textbook's matrices, with uz held at every node."""
    stiffness = np.zeros((30, 30))
    for a, b in RODS:
        rows = np.r_[6 * a : 6 * a + 6, 6 * b : 6 * b + 6]
        stiffness[np.ix_(rows, rows)] += element(points[a], points[b], is_beam=False)[0]
    rows = np.array([6 * node + each for node in range(5) if node not in pinned for each in (0, 1)])
    return scipy.linalg.eigvalsh(stiffness[np.ix_(rows, rows)], np.diag(rows // 6 + 1.0))[:6]


@pytest.mark.parametrize("tilt", TILTS)
@pytest.mark.parametrize(("held", "digits"), [("", 15), ("456", 15), ("", 5)])
@pytest.mark.parametrize(("pinned", "rigid"), [((), 3), ((0,), 1), ((0, 3), 0)])
def test_a_plane_truss_has_the_same_modes_in_any_plane(tmp_path, tilt, held, digits, pinned, rigid):
    found, job = plane_truss(tmp_path, tilt, held, pinned, digits)
    assert found == pytest.approx(dense_truss(FLAT, pinned), rel=1e-9 if digits == 15 else 1e-4, abs=1e-9)
    assert (found == 0).sum() == rigid
    assert any("the very direction" in each for each in job.notes) == (tilt != "none")


def test_as_written_a_skew_truss_is_held_as_in_nastran_unless_that_leaves_a_mechanism(tmp_path):
    """The normal of this plane is nearest to z, which is therefore the component that Nastran fixes."""
    found, job = plane_truss(tmp_path, "skew", as_written=True)
    assert found == pytest.approx(dense_truss(Rotation.from_rotvec(TILTS["skew"]).apply(FLAT)), abs=1e-9)
    assert "depends on how the structure lies" in job.warnings[0]
    found, job = plane_truss(tmp_path, "skew", as_written=True, system="7")
    assert (found, job.warnings) == (pytest.approx(dense_truss(FLAT), abs=1e-9), ())


def element(start, end, is_beam):
    """The stiffness of a bar, or of a beam with a round section, over six directions at each end."""
    length = np.linalg.norm(end - start)
    x = (end - start) / length
    y, z = scipy.linalg.null_space(x[None]).T
    z = np.cross(x, y)
    k, pair = np.zeros((12, 12)), np.array([[1, -1], [-1, 1]])
    k[np.ix_([0, 6], [0, 6])] = E * A / length * pair
    if is_beam:
        k[np.ix_([3, 9], [3, 9])] = G * 2 * INERTIA / length * pair
        hermite = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
        for rows, arm in (([1, 5, 7, 11], length), ([2, 4, 8, 10], -length)):
            k[np.ix_(rows, rows)] = E * INERTIA / length**3 * hermite * np.outer(*[[1, arm, 1, arm]] * 2)
    turn = np.kron(np.eye(4), [x, y, z])
    return turn.T @ k @ turn, RHO * A * length / 2


def random_structure(seed):
    """A model; the squares of its circular frequencies; and how many of its zeros are rigid motions."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(4, 9))
    points, pairs = rng.uniform(-1, 1, (count, 3)), list(combinations(range(count), 2))
    pairs = [(a, b) for a, b in pairs if b == a + 1 or rng.random() < 0.75]
    beams = rng.random(len(pairs)) < rng.choice([0, 0.3])
    theory = fem.Theory(lumped_mass=True, torsional_inertia=False)
    model = fem.Model(theory=theory)
    model.add_nodes(range(count), points)
    stiffness, mass = np.zeros((6 * count, 6 * count)), np.zeros((count, 6))
    welded = np.zeros(count, dtype=bool)
    for (a, b), is_beam in zip(pairs, beams):
        model.add_member(a, b, SECTION, MATERIAL, kind="beam" if is_beam else "truss")
        k, half = element(points[a], points[b], is_beam)
        rows = np.r_[6 * a : 6 * a + 6, 6 * b : 6 * b + 6]
        stiffness[np.ix_(rows, rows)] += k
        mass[[a, b], :3] += half
        welded[[a, b]] |= is_beam
    held = np.zeros((count, 6), dtype=bool)
    held[:, 3:] = rng.random((count, 3)) < np.where(welded, 0.05, rng.choice([0.5, 1]))[:, None]
    held[0, :3] = rng.random() < 0.3
    for node in range(count):
        if welded[node]:
            model.add_mass(node, 0, inertia=[0.01] * 3)
            mass[node, 3:] = 0.01
        if held[node].any():
            model.add_support(node, np.array(["ux", "uy", "uz", *TURNS])[held[node]].tolist())
    exists = np.ones((count, 6), dtype=bool)
    exists[~welded, 3:] = False
    free = (exists & ~held).ravel()
    values = scipy.linalg.eigvalsh(stiffness[np.ix_(free, free)], np.diag(mass.ravel()[free]))
    rigid = np.array(
        [np.block([[np.eye(3), np.cross(p, np.eye(3))], [0 * np.eye(3), np.eye(3)]]) for p in points]
    )
    stopped = rigid[exists & held]
    return model, values, 6 - (np.linalg.matrix_rank(stopped) if len(stopped) else 0)


def is_sound(seed):
    """Check one structure, and say whether it was sound or a mechanism."""
    model, values, rigid = random_structure(seed)
    if (values < 1e-12 * values[-1]).sum() > rigid:
        with pytest.raises(fem.MechanismError):
            fem.modes(model, 8)
        return False
    found = (2 * np.pi * fem.modes(model, 8).frequencies) ** 2
    assert found == pytest.approx(values[:8], rel=1e-7, abs=1e-12 * values[-1])
    assert (found == 0).sum() == rigid
    return True


def test_random_free_structures_have_the_dense_solution_or_are_mechanisms():
    assert 20 < sum(map(is_sound, range(80))) < 70


@pytest.mark.parametrize("releases", [None, {"end": ["ry", "rz"]}, {"start": TURNS[1:], "end": TURNS[1:]}])
def test_a_flap_on_a_held_beam_is_a_mechanism(releases):
    """Its nodes move as in a rigid turn about the beam, but the beam stays behind."""
    model = fem.Model()
    model.add_nodes("ABC", [(0, 0, 0), (1, 0, 0), (0.5, 1, 0)])
    model.add_member("A", "B", SECTION, MATERIAL, releases=releases)
    model.add_members([("A", "C"), ("B", "C")], SECTION, MATERIAL, kind="truss")
    model.add_support("A", "fixed")
    model.add_support("B", "pinned")
    model.add_support("C", TURNS)
    with pytest.raises(fem.MechanismError, match="'C' in uz"):
        fem.modes(model)


@pytest.mark.parametrize("bays", [3, 400])
def test_holding_the_rotations_of_a_long_truss_changes_nothing(bays):
    model = fem.Model(plane="xy")
    model.add_nodes(range(2 * bays), [(node, node % 2) for node in range(2 * bays)])
    pairs = [(node, node + step) for step in (1, 2) for node in range(2 * bays - step)]
    model.add_members(pairs, SECTION, MATERIAL, kind="truss")
    free = fem.modes(model, 5, order=3).frequencies
    for node in range(2 * bays):
        model.add_support(node, ["rz"])
    assert np.count_nonzero(free) == 2
    assert fem.modes(model, 5, order=3).frequencies == pytest.approx(free)
