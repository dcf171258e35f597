"""The elastica, the roll-up, the 45-degree bend, lateral buckling and the coil spring."""

import numpy as np
import pytest
from rod_models import (
    ASKEW,
    FORK,
    KIRCHHOFF,
    SHEARING,
    SLIDING_FORK,
    agrees,
    assert_moves,
    assert_points,
    cantilever,
    column,
    flat,
    in_plane_or_askew,
    structure,
)
from scipy.optimize import brentq, fsolve
from scipy.special import ellipk

import fem
from fem import Material, Section

ELASTICA = [
    (1, "-0.05643324", "0.30172077", "0.4613519"),
    (2, "-0.16064172", "0.49345748", "0.7817498"),
    (5, "-0.38762836", "0.71379152", "1.2153681"),
    (10, "-0.55499560", "0.81060902", "1.4302855"),
]


@pytest.mark.parametrize("askew", [False, True])
def test_cantilever_under_a_force_across_it(askew):
    model, turn = in_plane_or_askew(lambda plane: cantilever(plane=plane, force=(0, 1, 0)), askew)
    result = fem.path(model, to=10)
    for load, *values in ELASTICA:
        assert_moves(result.at(load), "b", dict(zip(("ux", "uy", "rz"), values)), turn)


def test_forces_along_the_elastica_are_those_of_statics_in_the_deformed_section():
    state = fem.static(cantilever(force=(0, 10)), nonlinear=True)
    at = np.linspace(0, 1, 7)
    moved = state.displacement("a-b", at)
    lever, angle = 1 + moved[-1, 0] - at - moved[:, 0], moved[:, 5]
    expected = 10 * np.column_stack([np.sin(angle), np.cos(angle), 0 * at, 0 * at, 0 * at, lever])
    assert (abs(state.forces("a-b", at) - expected) <= state.force_error).all()
    assert state.reactions["a"] == pytest.approx([0, -10, 0, 0, 0, -10 * lever[0]], abs=1e-9)


def test_plain_rod_is_reissner_s():
    model = cantilever(flat(1000, 1, 50), theory=SHEARING, force=(0, 10))
    state = fem.path(model, to=1, plain_rod=True).at(1)
    assert_moves(state, "b", {"ux": "-0.57785988", "uy": "0.86161922", "rz": "1.3848676"})
    strut = fem.path(column(flat(1000, 1, 50), theory=SHEARING), plain_rod=True)
    assert agrees(strut.critical_points[0].load_factor * np.pi**2, "8.497622", 1e-8)


def test_column_after_buckling():
    result = fem.path(column(), branch=1, until=("a", "rz", np.radians(160)))
    # The second bifurcation is where the ends pass each other.
    assert_points(result, [("bifurcation", "1.000000000"), ("bifurcation", "2.1833790")])
    assert [stretch.stable for stretch in result.stretches] == [True, True, False]
    for degrees, load, deflection, distance in [
        (20, "1.0153969", "0.1097065", "0.9697309"),
        (60, "1.1517196", "0.2966038", "0.7410196"),
        (90, "1.3932039", "0.3813799", "0.4569466"),
        (120, "1.8848009", "0.4015855", "0.1231600"),
        (160, "4.0300860", "0.3123018", "-0.3403189"),
    ]:
        state = result.at_displacement("a", "rz", np.radians(degrees))
        assert agrees(state.load_factor, load, state.error * state.load_factor)
        assert agrees(state.displacement("a-b", 0.5)[1], deflection, state.displacement_error[1])
        assert agrees(1 + state.displacements["b"][0], distance, state.displacement_error[0])


def test_column_after_buckling_askew():
    """The same table, by its loads, for a column that is far stiffer out of its plane."""
    result = fem.path(column(flat(1e9, 1), None).turned(ASKEW), branch=1, to=2)
    for load, deflection, distance in [
        (1.0153969, 0.1097065, 0.9697309),
        (1.1517196, 0.2966038, 0.7410196),
        (1.3932039, 0.3813799, 0.4569466),
        (1.8848009, 0.4015855, 0.1231600),
    ]:
        state = result.at(load)
        middle, end = state.displacement("a-b", 0.5)[:3] @ ASKEW, state.displacements["b"][:3] @ ASKEW
        assert (abs(middle[1]), 1 + end[0]) == pytest.approx((deflection, distance), abs=1e-6)


def test_round_column_askew_buckles_in_some_plane():
    model = column(Section(A=1e9, Iy=1, Iz=1, J=1), None).turned(ASKEW)
    result = fem.path(model, branch=1, to=1.5)
    assert_points(result, [("bifurcation", "1.00000000", 2)])
    slope = brentq(lambda angle: (2 * ellipk(np.sin(angle / 2) ** 2) / np.pi) ** 2 - 1.5, 0.1, 3)
    assert np.linalg.norm(result.states[-1].displacements["a"][3:]) == pytest.approx(slope, rel=1e-6)


@pytest.mark.parametrize("askew", [False, True])
def test_roll_up_through_two_turns(askew):
    round_rod = Section(A=1e9, Iy=1, Iz=1, J=0.8)
    model, turn = in_plane_or_askew(lambda plane: cantilever(round_rod, plane, moment=(0, 0, np.pi)), askew)
    result = fem.path(model, to=4)
    assert not result.critical_points
    for moment in np.pi * np.array([0.5, 1.5, 2, 4]):
        tip = {"ux": np.sin(moment) / moment - 1, "uy": (1 - np.cos(moment)) / moment, "rz": moment}
        assert_moves(
            result.at(moment / np.pi), "b", {key: f"{value:.8f}" for key, value in tip.items()}, turn
        )


def test_moment_fixed_in_space_makes_a_helix_and_a_warning():
    model = cantilever(Section(A=1e12, Iy=1, Iz=1, J=0.7), None, moment=(6, 0, 8))
    state = fem.static(model.turned(ASKEW), nonlinear=True)
    assert_moves(state, "b", {"ux": "-0.6748174", "uy": "0.1471257", "uz": "0.5061130"}, ASKEW)
    assert any("flutter" in each for each in state.warnings)


def bend(theory, J=1 / 6, shear_area=1.0, A=1.0):
    def point(angle):
        return 100 * (1 - np.cos(angle)), 100 * np.sin(angle), 0

    section = Section(A=A, Iy=1 / 12, Iz=1 / 12, J=J, Ay=shear_area, Az=shear_area)
    nodes, material = {"a": point(0), "b": point(np.pi / 4)}, Material(E=1e7, G=5e6)
    model = structure(nodes, ["ab"], section, {"a": "fixed"}, material, None, theory, through=point(0.4))
    model.add_load(node="b", force=(0, 0, 600))
    return model


@pytest.mark.parametrize(
    ("model", "plain", "half", "whole"),
    [
        (bend(KIRCHHOFF, A=1e6), False, "-7.044287 -11.930993 40.188284", "-13.604244 -23.559384 53.468598"),
        (bend(None), True, "-7.044033 -11.930430 40.189388", "-13.603966 -23.558528 53.471763"),
        (bend(SHEARING), True, "-7.044541 -11.931556 40.191892", "-13.604521 -23.560240 53.474859"),
        (
            bend(SHEARING, 0.1406, 5 / 6),
            True,
            "-7.176665 -12.174719 40.480460",
            "-13.731507 -23.818828 53.607849",
        ),
    ],
)
def test_45_degree_bend(model, plain, half, whole):
    result = fem.path(model.turned(ASKEW), to=1, plain_rod=plain)
    for factor, printed in ((0.5, half), (1, whole)):
        assert_moves(result.at(factor), "b", dict(zip(("ux", "uy", "uz"), printed.split())), ASKEW)


def test_twist_shortens_a_rod_as_wagner_s_term_says():
    section = Section(A=10, Iy=30, Iz=20, J=1)
    supports = {"a": "fixed", "b": ["uy", "uz", "ry", "rz"]}
    model = structure({"a": (0, 0, 0), "b": (1, 0, 0)}, ["ab"], section, supports, plane=None)
    model.add_load(node="b", moment=(0.1, 0, 0))
    moved = fem.static(model, nonlinear=True).displacements["b"]
    assert moved[[0, 3]] == pytest.approx([-(30 + 20) / 10 * 0.1**2 / 2, 0.1], rel=1e-9)


@pytest.mark.parametrize(
    ("strong", "torsion", "tip_load"),
    [(1e10, 1.5, "4.012599"), (100, 1.5, "4.073233"), (10, 1.5, "4.868020"), (4, 1, None)],
)
def test_lateral_buckling_after_deflection(strong, torsion, tip_load):
    section = Section(A=1e12, Iy=1, Iz=strong, J=torsion)
    nodes, supports = {"a": (0, 0, 0), "b": (1, 0, 0)}, {"a": FORK, "b": SLIDING_FORK}
    forks = structure(nodes, ["ab"], section, supports, plane=None, theory=KIRCHHOFF)
    forks.add_load(node="a", moment=(0, 0, 1))
    forks.add_load(node="b", moment=(0, 0, -1))
    michell = np.pi * np.sqrt(torsion / (1 - 1 / strong) / (1 - torsion / strong))
    result = fem.path(forks.turned(ASKEW))
    assert_points(result, [("bifurcation", f"{michell:.9f}")])
    assert not result.warnings
    if tip_load:
        strip = cantilever(section, None, force=(0, np.sqrt(torsion), 0))
        assert_points(fem.path(strip.turned(ASKEW)), [("bifurcation", tip_load)])


@pytest.mark.parametrize(("load", "extension"), [(200, "47.21152"), (1000, "150.40053")])
def test_open_coiled_spring(load, extension):
    """The coil stays a helix if the force is on its deformed axis, so the arms reach that far."""
    pitch, wire = np.radians(20), Section.circle(2)
    EI, GJ, height = 2e5 * wire.Iz, 2e5 / 2.6 * wire.J, 100 * np.pi * np.tan(pitch)

    def unbalanced(shape):
        angle, radius = shape
        twist = np.sin(2 * angle) / (2 * radius) - np.sin(2 * pitch) / 20
        bending = np.cos(angle) ** 2 / radius - np.cos(pitch) ** 2 / 10
        return GJ * twist - load * radius * np.cos(angle), EI * bending + load * radius * np.sin(angle)

    inset = 10 - fsolve(unbalanced, [0.5, 9], xtol=1e-13)[1]
    nodes = {"o": (inset, 0, 0), "a": (10, 0, 0), "b": (10, 0, height), "t": (inset, 0, height)}
    coil = {"curve": {"helix": {"centre": (0, 0, 0), "axis": (0, 0, 1), "turns": 5}}}
    members = [("a", "b", coil), ("o", "a", {"kind": "rigid"}), ("b", "t", {"kind": "rigid"})]
    supports = {"o": ["ux", "uy", "uz", "rz"], "t": ["ux", "uy"]}
    model = structure(nodes, members, wire, supports, Material(E=2e5, nu=0.3), None, KIRCHHOFF)
    model.add_load(node="t", force=(0, 0, load))
    assert_moves(fem.path(model, to=1, plain_rod=True).at(1), "t", {"uz": extension})
