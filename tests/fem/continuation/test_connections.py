"""Floors, spreaders, constraints and springs on arms, at finite rotations."""

from pathlib import Path

import numpy as np
import pytest
from rod_models import ASKEW, structure
from scipy.spatial.transform import Rotation

import fem
from fem import Section

SECTION = Section(A=300, Iy=1, Iz=1.4, J=0.8)
HEADS = {"p": (0, 0, 1), "q": (1.2, 0, 1), "r": (0.9, 0.8, 1), "s": (-0.1, 0.7, 1)}


def posts(force=(0, 0, 0), moment=(0, 0, 0), at="p"):
    nodes = HEADS | {f"{name}0": (x, y, 0) for name, (x, y, _) in HEADS.items()}
    feet = {f"{name}0": "fixed" for name in HEADS}
    model = structure(nodes, [(f"{name}0", name) for name in HEADS], SECTION, feet, plane=None)
    if at == "hub":
        model.add_node("hub", 0.3, 0.5, 1.4)
    model.add_load(node=at, force=force, moment=moment)
    return model


def places(state, names):
    return np.array([np.add(state.model.nodes[name], state.displacements[name][:3]) for name in names])


def assert_in_balance(state, force, at, moment=(0, 0, 0)):
    six = np.array(list(state.reactions.values()))
    about = np.cross(places(state, state.reactions), six[:, :3]) + six[:, 3:]
    assert six[:, :3].sum(0) == pytest.approx(-np.array(force), abs=1e-8)
    assert about.sum(0) == pytest.approx(-np.cross(places(state, [at])[0], force) - moment, abs=1e-7)


def test_a_floor_keeps_its_plan_however_far_it_turns():
    force = (-6, 9, -1)
    model = posts(force)
    model.add_floor(list(HEADS), normal=(0, 0, 1), name="slab")
    state = fem.static(model, nonlinear=True)
    drawn, moved = (np.array(each)[:, :2] @ [1, 1j] for each in (list(HEADS.values()), places(state, HEADS)))
    angle = state.displacements["p"][5]
    assert abs(angle) > 0.3
    assert moved - moved[0] == pytest.approx((drawn - drawn[0]) * np.exp(1j * angle), abs=1e-9)
    assert [state.displacements[name][5] for name in HEADS] == pytest.approx([angle] * 4, abs=1e-9)
    assert sum(state.constraint_forces["slab"].values())[:3] == pytest.approx([0, 0, 0], abs=1e-9)
    askew = fem.static(model.turned(ASKEW), nonlinear=True)
    assert places(askew, HEADS) @ ASKEW == pytest.approx(places(state, HEADS), abs=1e-7)


@pytest.mark.parametrize("directions", [("ux", "uy", "uz", "rx", "ry", "rz"), ("ux", "uy", "uz")])
def test_a_spreader_follows_the_best_rigid_fit(directions):
    """SciPy's `align_vectors` solves the same least squares, by Kabsch's method."""
    force, weights = (-5, 7, -2), np.array([1.0, 2.0, 0.5, 1.5])
    model = posts(force, at="hub")
    model.add_spreader("hub", dict(zip(HEADS, weights)), directions=directions)
    state = fem.static(model, nonlinear=True)
    drawn, moved = np.array(list(HEADS.values())), places(state, HEADS)
    centres = [np.average(each, 0, weights) for each in (drawn, moved)]
    turn = Rotation.align_vectors(moved - centres[1], drawn - centres[0], weights)[0]
    assert turn.magnitude() > 0.2
    assert places(state, ["hub"])[0] == pytest.approx(
        centres[1] + turn.apply(model.nodes["hub"] - centres[0]), abs=1e-8
    )
    if len(directions) == 6:
        assert state.displacements["hub"][3:] == pytest.approx(turn.as_rotvec(), abs=1e-8)
    assert_in_balance(state, force, "hub")


def test_a_spreader_over_two_nodes_stays_between_them():
    model = posts((0, 4, -1), at="p")
    model.add_node("mid", 0.6, 0, 1)
    model.add_spreader("mid", ["p", "q"], directions=["ux", "uy", "uz"])
    model.add_load(node="mid", force=(1, -3, 0))
    state = fem.static(model, nonlinear=True)
    assert places(state, ["mid"])[0] == pytest.approx(places(state, "pq").mean(0), abs=1e-9)


@pytest.mark.parametrize("to", [None, "q"])
def test_a_spring_with_an_offset_is_one_on_rigid_arms(to):
    offset, stiffness = (0.3, -0.2, 0.4), {"ux": 5, "uy": 2, "uz": 9}
    short, spelt = (posts((-3, 2.5, -1)) for _ in range(2))
    short.add_spring("p", stiffness, offset=offset, to=to)
    for node in filter(None, ("p", to)):
        spelt.add_node(f"{node} tip", *np.add(HEADS["p"], offset))
        spelt.add_member(node, f"{node} tip", kind="rigid")
    spelt.add_spring("p tip", stiffness, to=to and "q tip")
    first, second = (fem.static(each, nonlinear=True) for each in (short, spelt))
    assert np.linalg.norm(first.displacements["p"][3:]) > 0.3
    for node in "pq":
        assert first.displacements[node] == pytest.approx(second.displacements[node], abs=1e-8)


def linked(kind):
    model = posts()
    if kind == "floor":
        model.add_floor(list(HEADS), normal=(0, 0, 1))
    elif kind == "spreader":
        model.add_node("hub", *np.mean(list(HEADS.values()), 0)[:2], 1.3)
        model.add_spreader("hub", HEADS.keys())
        model.add_load(node="hub", force=(0, 0, -4))
    elif kind == "constraint":
        model.add_constraint({"p": {"ux": 1}, "r": {"uy": -2, "rz": 0.5}}, stays_linear=True)
    else:
        model.add_coupling({"p": {"ux": 1}, "r": {"rx": 0.5}}, stiffness=3)
    for name in HEADS if kind != "spreader" else ():
        model.add_load(node=name, force=(0, 0, -1))
    return model


@pytest.mark.parametrize("kind", ["floor", "spreader", "constraint", "coupling"])
def test_links_buckle_and_vibrate_as_in_linear_theory(kind):
    """The posts cannot shorten, so nothing moves before they buckle, and the two theories must agree."""
    model = linked(kind)
    model.theory = fem.Theory(axial=False)
    expected = fem.buckle(model).load_factors[0]
    assert fem.path(model).critical_points[0].load_factor == pytest.approx(expected, rel=1e-6)
    linear, exact = (fem.modes(model, 4, prestress=True, nonlinear=each) for each in (False, True))
    assert exact.frequencies == pytest.approx(linear.frequencies, rel=2e-6)


@pytest.mark.parametrize("kind", ["floor", "spreader", "part", "spring"])
def test_their_tangent_is_the_derivative_of_their_residual(kind):
    model = posts((-3, 4, -1), at="p" if kind in ("floor", "spring") else "hub")
    if kind == "floor":
        model.add_floor(list(HEADS), normal=(0, 0, 1))
    elif kind == "spring":
        model.add_spring("p", {"ux": 5, "rz": 1}, offset=(0.3, -0.2, 0.4), to="r")
    else:
        weights = {name: {"ux": 1 + row, "uy": 2, "uz": 1, "rx": 0.1} for row, name in enumerate(HEADS)}
        model.add_spreader(
            "hub", weights, directions=["ux", "uy", "uz", *(["rx", "ry", "rz"] * (kind != "part"))]
        )
    deflection = fem.static(model.turned(ASKEW), nonlinear=True)._deflection
    equations, state = deflection.equations, deflection.state
    change = np.random.default_rng(0).standard_normal(equations.size) * equations.active
    ahead, behind = (
        equations.linearise(equations.advance(state, h * change)).residual for h in (1e-6, -1e-6)
    )
    product = equations.linearise(state).times(change[:, None])[:, 0]
    assert ((ahead - behind) / 2e-6)[equations.active] == pytest.approx(product[equations.active], abs=1e-5)


def test_a_building_with_a_floor_and_a_tie_has_every_analysis():
    """Second order gives 0.00595281. The large displacements change that by about the sway's angle."""
    model = fem.load(Path(__file__).with_name("faults") / "floor-with-tension-brace.toml")
    assert fem.static(model, nonlinear=True).displacements["C"][0] == pytest.approx(0.00595281, rel=5e-3)
    linear, exact = (fem.modes(model, 2, prestress=True, nonlinear=each) for each in (False, True))
    assert exact.frequencies == pytest.approx(linear.frequencies, rel=5e-3)
