"""Limit points and bifurcations of the benchmark structures, and the branches that leave them."""

import numpy as np
import pytest
from rod_models import (
    ASKEW,
    KIRCHHOFF,
    PINNED,
    SHEARING,
    UNIT,
    agrees,
    assert_moves,
    assert_points,
    column,
    flat,
    in_plane_or_askew,
    lee_frame,
    roorda_frame,
    sine_arch,
    star_dome,
    structure,
    two_bar_truss,
)
from scipy.optimize import minimize_scalar
from scipy.spatial.transform import Rotation

import fem
from fem import Imperfection, Model, Section

both_ways = pytest.mark.parametrize("askew", [False, True])


@both_ways
@pytest.mark.parametrize("degrees", [0.1, 15, 30, 60])
def test_two_bar_truss(degrees, askew):
    model, turn = in_plane_or_askew(lambda plane: two_bar_truss(degrees, plane), askew)
    angle = np.radians(degrees)
    # Von Mises's truss with engineering strain, written so that a flat one keeps its digits.
    shortfall = -np.expm1(np.log1p(-(np.sin(angle) ** 2)) / 3)
    peak, left = 2 * shortfall**1.5, np.sqrt(shortfall / (1 - shortfall))
    result = fem.path(model, 2)
    assert_points(result, [("limit", f"{peak:.9e}"), ("limit", f"{-peak:.9e}")])
    assert_moves(result.critical_points[0].state, "t", {"uy": f"{left - np.tan(angle):.9e}"}, turn)


@both_ways
def test_williams_toggle(askew):
    def build(plane, area=1.885e6):
        nodes = {"a": (-12.943, 0), "t": (0, 0.386), "b": (12.943, 0)}
        model = structure(nodes, ["at", "tb"], flat(area, 9270), dict.fromkeys("ab", "fixed"), plane=plane)
        model.add_load(node="t", force=(0, -1, 0))
        return model

    model, turn = in_plane_or_askew(build, askew)
    result = fem.path(model, 2)
    assert_points(result, [("limit", "33.86123"), ("limit", "31.26258")])
    for point, drop in zip(result.critical_points, ("-0.2320549", "-0.3916896")):
        assert_moves(point.state, "t", {"uy": drop}, turn)
    assert_points(fem.path(build("xy", 1.855e6), 2), [("limit", "33.71428"), ("limit", "31.40550")])


@both_ways
def test_lee_frame_through_both_limit_points(askew):
    model, turn = in_plane_or_askew(lee_frame, askew)
    result = fem.path(model, 2)
    assert_points(result, [("limit", "1.8556728"), ("limit", "-0.9414432")])
    assert_moves(result.critical_points[0].state, "c", {"ux": "26.88057", "uy": "-48.73514"}, turn)
    assert_moves(result.critical_points[1].state, "c", {"ux": "90.19567", "uy": "-58.21682"}, turn)
    assert [stretch.unstable_modes for stretch in result.stretches] == [0, 1]


def test_lee_frame_snaps_back():
    result = fem.path(lee_frame(), 2)
    for load, sense, occurrence, drop in ((1.194410, 1, 2, "-61.00298"), (-0.438048, -1, 1, "-50.74625")):
        found = minimize_scalar(
            lambda factor: sense * result.at(factor, occurrence).displacements["c"][1],  # noqa: B023
            bracket=(load - 0.01, load, load + 0.01),
            tol=1e-4,
        )
        assert agrees(sense * found.fun, drop, 1e-7)


@pytest.mark.parametrize(
    ("theory", "peak", "trough"),
    [(KIRCHHOFF, "1.8558747", "-0.9421287"), (SHEARING, "1.8544527", "-0.9392490")],
)
def test_lee_frame_in_other_theories(theory, peak, trough):
    assert_points(fem.path(lee_frame(theory=theory), 2, plain_rod=True), [("limit", peak), ("limit", trough)])


@pytest.mark.parametrize(
    ("theory", "askew", "peak"),
    [(KIRCHHOFF, True, "8.973090"), (None, False, "8.972949"), (SHEARING, False, "8.972891")],
)
def test_deep_arch(theory, askew, peak):
    def point(degrees):
        return 100 * np.sin(np.radians(degrees)), 100 * np.cos(np.radians(degrees)), 0

    def build(plane):
        nodes = {"a": point(-107.5), "b": point(0), "c": point(107.5)}
        members = [("a", "b", {"through": point(-50)}), ("b", "c", {"through": point(50)})]
        model = structure(
            nodes, members, flat(1e8, 1e6, 1e8), {"a": PINNED, "c": "fixed"}, UNIT, plane, theory
        )
        model.add_load(node="b", force=(0, -100, 0))
        return model

    model, turn = in_plane_or_askew(build, askew)
    result = fem.path(model, plain_rod=theory is SHEARING)
    assert_points(result, [("limit", peak)])
    if theory is KIRCHHOFF:
        assert_moves(result.critical_points[0].state, "b", {"ux": "-61.14147", "uy": "-113.73206"}, turn)


@both_ways
@pytest.mark.parametrize(("arm", "peak"), [(1e-2, "0.8965895"), (1e-3, "0.9647347"), (1e-4, "0.9886002")])
def test_roorda_frame_with_an_eccentric_load(arm, peak, askew):
    model, _ = in_plane_or_askew(lambda plane: roorda_frame(arm, plane), askew)
    assert_points(fem.path(model), [("limit", peak)])


@pytest.mark.parametrize("arm", [1e-7, 1e-9])
def test_a_minute_imperfection_is_not_jumped_over(arm):
    (point,) = fem.path(roorda_frame(arm)).critical_points
    assert point.kind == "limit"
    assert point.load_factor == pytest.approx(1 - 1.151388 * np.sqrt(arm), abs=2 * arm + 2e-8)


def test_roorda_frame_has_a_stable_and_an_unstable_branch():
    rises = {}
    for turn in (0.002, -0.002):
        result = fem.path(roorda_frame(), branch=int(np.sign(turn)), until=("b", "rz", turn))
        assert_points(result, [("bifurcation", "1.0000000")])
        assert result.stretches[-1].stable == (turn < 0)
        rises[turn] = result.states[-1].load_factor / result.critical_points[0].load_factor - 1
    assert (rises[0.002] - rises[-0.002]) / 0.004 == pytest.approx(-0.3805199, abs=5e-6)
    assert (rises[0.002] + rises[-0.002]) / 2 / 0.002**2 == pytest.approx(0.46385, abs=2e-4)


def test_star_dome_snaps_through():
    result = fem.path(star_dome(ring_loads=False).turned(ASKEW), 2)
    assert_points(result, [("limit", "3.156546"), ("limit", "-2.760002")])
    for point, drop in zip(result.critical_points, ("-0.7684405", "-3.027769")):
        assert_moves(point.state, "top", {"uz": drop}, ASKEW)


def test_star_dome_has_double_bifurcations():
    """The limit load is from the three equations of the symmetric dome, solved apart."""
    result = fem.path(star_dome(ring_loads=True).turned(ASKEW), 4)
    doubles = [("bifurcation", "10.267754", 2), ("bifurcation", "15.604474", 2)]
    assert_points(result, [("bifurcation", "8.687251"), *doubles, ("limit", "18.34284746")])
    assert [stretch.unstable_modes for stretch in result.stretches] == [0, 1, 3, 5]
    shapes = [np.ravel(list(mode.displacements.values())) for mode in result.critical_points[1].modes]
    assert np.linalg.matrix_rank(shapes, tol=1e-3) == 2


def test_a_branch_from_a_double_point_has_lost_the_symmetry():
    last = fem.path(star_dome(ring_loads=True), branch=3).states[-1]
    assert np.ptp([last.displacements[f"r{i}"][2] for i in range(6)]) > 0.01


@pytest.mark.parametrize(
    ("rise", "expected"),
    [
        (3, [("limit", "4.070244")]),
        (4.5, [("limit", "10.769394"), ("bifurcation", "10.649363")]),
        (8, [("bifurcation", "28.480822"), ("limit", "49.265172")]),
    ],
)
@both_ways
def test_shallow_sine_arch(rise, expected, askew):
    model, _ = in_plane_or_askew(lambda plane: sine_arch(rise, plane=plane), askew)
    assert_points(fem.path(model, len(expected)), expected)


def test_limit_points_that_almost_merge_are_both_found():
    """Fung and Kaplan's arch begins to snap at a rise of 2; here the load falls back by 2e-5 of itself."""
    peak, trough = fem.path(sine_arch(2.001, 4), to=5).critical_points
    assert (peak.kind, trough.kind) == ("limit", "limit")
    assert 0 < peak.load_factor - trough.load_factor < 1e-4


@pytest.mark.parametrize(
    ("rise", "fixed", "two_hinged", "three_hinged"),
    [
        (0.1, "60.92871", "29.07430", "22.78464"),
        (0.2, "103.10572", "46.10323", "40.23347"),
        (0.3, "120.04136", "49.45697", "49.50257"),
        (0.4, "117.51209", "45.00848", "51.13443"),
        (0.5, "105.29606", "38.19853", "47.84333"),
        (0.6, "90.51958", "31.62430", "42.43371"),
        (0.8, "64.62600", "21.60787", "31.42423"),
        (1.0, "46.64614", "15.25089", "23.09667"),
    ],
)
@both_ways
def test_parabolic_arch(rise, fixed, two_hinged, three_hinged, askew):
    def arch(support, crown):
        halves = [["t/2", f"{rise}*t*(2 - t)"], ["(1 + t)/2", f"{rise}*(1 - t*t)"]]
        left, right = ([*half, "0"] for half in halves)
        members = [("a", "c", {"curve": left, "releases": crown}), ("c", "b", {"curve": right})]
        nodes, supports = {"a": (0, 0), "c": (0.5, rise), "b": (1, 0)}, dict.fromkeys("ab", support)
        section, plane = flat(1e9, 1), None if askew else "xy"
        model = structure(nodes, members, section, supports, plane=plane, theory=KIRCHHOFF, y_axis=(0, 1, 0))
        # A projected load is vertical by definition, so the arch turns about the vertical alone.
        model = model.turned(Rotation.from_rotvec([0, 0.7, 0]).as_matrix()) if askew else model
        for name in model.members:
            model.add_load(member=name, uniform=(0, -1, 0), axes="projected")
        return model

    assert_points(fem.path(arch("fixed", None)), [("bifurcation", fixed)])
    # The antisymmetric mode has no moment at the crown, so a hinge there does not change it.
    both = [("bifurcation", each) for each in sorted((two_hinged, three_hinged), key=float)]
    assert_points(fem.path(arch(PINNED, {"end": ["rz"]}), 2), both)


def test_koiter_s_rigid_bar_on_a_spring():
    model = Model(plane="xy")
    model.add_nodes("ab", [(0, 0), (0, 1)])
    model.add_member("a", "b", kind="rigid")
    model.add_support("a", "pinned")
    model.add_spring("b", {"ux": 1})
    model.add_load(node="b", force=(0, -1))
    # The perfect bar has P = cos(angle), and one that leans has a peak by the two-thirds power law.
    assert fem.path(model, branch=1, to=np.cos(1)).states[-1].displacements["a"][5] == pytest.approx(-1)
    peak = np.hypot(1, 0.01) * (1 - np.sin(np.arctan(0.01)) ** (2 / 3)) ** 1.5
    assert_points(fem.path(model, imperfection=Imperfection.sway(0.01)), [("limit", f"{peak:.10f}")])


def test_a_member_that_buckles_between_clamped_ends_is_counted():
    supports = {"a": "fixed", "b": ["uy", "rz"]}
    model = structure({"a": (0, 0), "b": (1, 0)}, ["ab"], Section(A=1, Iz=1), supports, theory=KIRCHHOFF)
    model.add_load(node="b", force=(-(np.pi**2), 0))
    # The second is (2 x / pi)^2, where tan x = x.
    assert_points(
        fem.path(model, 3), [("bifurcation", each) for each in ("4.00000000", "8.1829941", "16.0000000")]
    )


@pytest.mark.parametrize("area", [1e8, 1e12, 1e14])
def test_a_nearly_inextensible_column_askew(area):
    model = column(Section(A=area, Iy=1, Iz=2, J=1), None, None).turned(ASKEW)
    # Shortening raises Euler's load: P (1 - P / EA) = P_E.
    loads = [2 * euler / (1 + np.sqrt(1 - 4 * euler * np.pi**2 / area)) for euler in (1, 2)]
    assert_points(fem.path(model, 2), [("bifurcation", f"{load:.9f}") for load in loads])


@pytest.mark.parametrize(("bed", "waves", "multiplicity"), [(4, 1, 2), (36, 2, 2), (30**4, 30, 1)])
def test_a_strut_on_a_foundation(bed, waves, multiplicity):
    """With n half waves it buckles at n^2 + bed / n^2 times Euler's load. Two such loads may coincide."""
    nodes, supports, foundation = (
        {"a": (0, 0), "b": (1, 0)},
        {"a": "pinned", "b": ["uy"]},
        {"uy": bed * np.pi**4},
    )
    model = structure(nodes, ["ab"], Section(A=1, Iz=1), supports, theory=KIRCHHOFF, foundation=foundation)
    model.add_load(node="b", force=(-(np.pi**2), 0))
    assert_points(fem.path(model), [("bifurcation", f"{waves**2 + bed / waves**2:.9f}", multiplicity)])


def test_a_branch_meets_its_parent_path_again():
    """The antisymmetric branch of a high arch leaves the symmetric path, and joins it again further on."""
    model = sine_arch(8, 4)
    leaves, _, _, joins = fem.path(model, 4).critical_points
    first, second = fem.path(model, branch=1).critical_points
    assert (first.load_factor, second.kind) == (leaves.load_factor, "bifurcation")
    assert second.load_factor == pytest.approx(joins.load_factor, rel=second.error + joins.error)
