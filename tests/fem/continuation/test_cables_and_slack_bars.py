"""Hanging cables, pretension, and bars that take only tension or only compression."""

import itertools

import numpy as np
import pytest
from rod_models import ASKEW, STEEL, agrees, structure
from scipy.optimize import brentq
from scipy.special import jn_zeros

import fem
from fem import Material, Section

PINS = dict.fromkeys("ab", "pinned")


@pytest.mark.parametrize("joint", [(400, -96, 0), (400, 0, 0), (500, 50, 30)])
def test_elastic_catenary_wherever_its_joint_is_drawn(joint):
    members = [("a", "j", {"length": 412.8837}), ("j", "b", {"length": 613.0422})]
    nodes, material = (
        {"a": (0, 0, 0), "j": joint, "b": (1000, 0, 0)},
        Material(E=1.615e7, nu=0.3, density=3.16),
    )
    model = structure(nodes, members, Section(A=1), PINS, material, None, kind="cable")
    model.add_load(gravity=(0, -1, 0), case="weight")
    model.add_load(node="j", force=(0, -8000, 0))
    result = fem.path(model.turned(ASKEW), to=1, held="weight")
    hanging, loaded = result.at(0), result.at(1)
    place = hanging.displacements["j"][:3] @ ASKEW + joint
    moved = (loaded.displacements["j"] - hanging.displacements["j"])[:3] @ ASKEW
    pulls = [(state.reactions["b"][:3] @ ASKEW)[0] for state in (hanging, loaded)]
    expected = ["399.9999", "-96.04948", "-2.819439", "-18.456747", "4000.581", "20107.20"]
    assert all(agrees(value, text, 1e-8) for value, text in zip([*place[:2], *moved[:2], *pulls], expected))


def cable(weight, stiffness, end=(1, 0), supports=PINS, **options):
    material = Material(E=stiffness, nu=0.3, density=1)
    model = structure(
        {"a": (0, 0), "b": end}, ["ab"], Section(A=1), supports, material, kind="cable", **options
    )
    if weight:
        model.add_load(gravity=(0, -weight))
    return model


@pytest.mark.parametrize(
    ("weight", "stiffness", "expected"),
    [(0.16, 4000, "1.996115 2.606069 3.495639 3.996836"), (1, 100, "1.864341 2.535466 3.290281 3.889078")],
)
def test_sagging_cable_vibrates(weight, stiffness, expected):
    # The unstretched length whose horizontal tension is 1, from the span of Irvine's elastic catenary.
    length = brentq(lambda s: s / stiffness + 2 / weight * np.arcsinh(weight * s / 2) - 1, 0.5, 2, xtol=1e-15)
    result = fem.modes(cable(weight, stiffness, length=length), 4, prestress=True, nonlinear=True)
    assert result.about.reactions["b"][0] == pytest.approx(1, rel=1e-9)
    assert all(agrees(2 * value, text, 1e-8) for value, text in zip(result.frequencies, expected.split()))


@pytest.mark.parametrize(("end", "length"), [((1, 0), 30), ((1, 3), 3.3), ((0.01, -1), 2)])
def test_deep_and_steep_cables_are_catenaries(end, length):
    state = fem.static(cable(1, 1e3, end, length=length), nonlinear=True)
    H, V = state.reactions["b"][0], state.reactions["a"][1]
    span = H * length / 1e3 + H * (np.arcsinh(V / H) - np.arcsinh((V - length) / H))
    drop = length * (V - length / 2) / 1e3 + np.hypot(H, V) - np.hypot(H, V - length)
    assert (span, -drop) == pytest.approx(end, abs=1e-7)


def test_hanging_chain_has_bernoulli_s_frequencies():
    result = fem.modes(cable(1, 1e10, (0, -1), {"a": "pinned"}), 2, prestress=True, nonlinear=True)
    assert 4 * np.pi * result.frequencies == pytest.approx(jn_zeros(0, 2), rel=1e-8)


def test_taut_string_has_mersenne_s_frequencies():
    result = fem.modes(cable(0, 1e6, pretension=1), 12, prestress=True, nonlinear=True)
    # Stretching has thinned its mass per length.
    assert 2 * result.frequencies == pytest.approx(np.arange(1, 13) * np.sqrt(1 + 1e-6), rel=1e-8)


def test_a_weightless_cable_under_a_point_load_is_a_triangle():
    model = cable(0, 1e12, length=1.2)
    model.add_load(member="a-b", force=(0, -1), at=0.5)
    assert fem.static(model, nonlinear=True).displacement("a-b", 0.5)[1] == pytest.approx(-np.sqrt(0.11))


def test_pretension_holds_a_string_of_bars_but_not_a_real_mechanism():
    nodes = {"a": (0, 0), "m": (1, 0), "b": (2, 0)}
    model = structure(nodes, ["am", "mb"], Section(A=1e3), PINS, kind="truss", pretension=2)
    model.add_load(node="m", force=(0, -1))
    sag = -fem.static(model, nonlinear=True).displacements["m"][1]
    assert 2 * (2 + 1e3 * (np.hypot(1, sag) - 1)) * sag / np.hypot(1, sag) == pytest.approx(1)
    model.add_node("loose", 2.3, 1)
    model.add_member("b", "loose", Section(A=1e3), STEEL, kind="truss")
    with pytest.raises(fem.MechanismError, match="loose"):
        fem.static(model, nonlinear=True)


def stayed_strut(pretension=0.0, load=10.0):
    stay = {"tension_only": True, "pretension": pretension}
    nodes = {"f": (0, 0), "t": (100, 0), "a": (0, 10), "b": (0, -10)}
    members, supports = ["ft", ("a", "t", stay), ("b", "t", stay)], dict.fromkeys("fab", "pinned")
    model = structure(nodes, members, Section(A=2), supports, Material(E=29000, nu=0.3), kind="truss")
    model.add_load(node="t", force=(0, -load))
    return model


@pytest.mark.parametrize("pretension", [0, 20, -5])
def test_first_order_statics_lets_a_stay_go_slack(pretension):
    forces = fem.static(stayed_strut(pretension)).sample_forces([0.5])[:, 0, 0]
    assert forces == pytest.approx([-100, np.hypot(100, 10), 0], abs=1e-8)


def test_a_path_turns_the_corner_where_a_stay_goes_slack():
    result = fem.path(stayed_strut(20), to=1)
    assert result.complete and not result.critical_points
    lower = [state.forces("b-t", 0.5)[0] for state in result.states]
    assert lower[0] > 5 and min(lower) > -1e-9 and abs(lower[-1]) < 1e-9
    # The tip is in equilibrium with the forces along the deformed bars.
    last = result.at(1)
    bars = np.array([[0, 0], [0, 10]]) - (100, 0) - last.displacements["t"][:2]
    pulls = last.sample_forces([0.5])[:2, 0, 0] @ (bars / np.linalg.norm(bars, axis=1)[:, None])
    assert pulls == pytest.approx([0, 10], abs=1e-8)


@pytest.mark.parametrize("seed", range(4))
def test_the_slack_bars_are_the_only_choice_that_is_consistent(seed):
    rng = np.random.default_rng(seed)
    anchors, signs, load = rng.normal(size=(6, 3)), rng.choice([1, -1], 6), rng.normal(size=3)
    pretensions = 1e-7 * rng.normal(size=6)
    nodes = {"hub": (0, 0, 0)} | dict(enumerate(anchors))
    members = [
        (
            i,
            "hub",
            {"tension_only" if signs[i] > 0 else "compression_only": True, "pretension": pretensions[i]},
        )
        for i in range(6)
    ]
    model = structure(
        nodes, members, Section(A=1), dict.fromkeys(range(6), "pinned"), plane=None, kind="truss"
    )
    model.add_spring("hub", {"ux": 0.1, "uy": 0.1, "uz": 0.1})
    model.add_load(node="hub", force=1e-7 * load)
    lengths = np.linalg.norm(anchors, axis=1)
    along = -anchors / lengths[:, None]
    for taut in map(np.array, itertools.product([0, 1], repeat=6)):
        stiffness = 0.1 * np.eye(3) + (along.T * taut / lengths) @ along
        moved = np.linalg.solve(stiffness, 1e-7 * load - (taut * pretensions) @ along)
        trial = pretensions + along @ moved / lengths
        if ((signs * trial > 0) == taut).all():
            break
    for nonlinear in (False, True):
        forces = fem.static(model, nonlinear=nonlinear).sample_forces([0.5])[:, 0, 0]
        assert forces == pytest.approx(trial * taut, abs=1e-11)


def test_a_prop_that_lifts_off_leaves_a_mechanism():
    supports = {"a": "pinned", "b": ["ux"]}
    model = structure(
        {"a": (0, 0), "b": (0, 1)}, ["ab"], Section(A=1), supports, kind="truss", compression_only=True
    )
    model.add_load(node="b", force=(0, -0.01), case="weight")
    model.add_load(node="b", force=(0, 0.02))
    result = fem.path(model, to=1, held="weight")
    assert [(each.kind, each.load_factor) for each in result.critical_points] == [
        ("limit", pytest.approx(0.5))
    ]
    assert "mechanism once member 'a-b' is slack" in result.stopped
    for nonlinear in (False, True):
        with pytest.raises(fem.MechanismError, match="a-b"):
            fem.static(model, nonlinear=nonlinear)


def test_first_order_statics_refuses_a_cable():
    with pytest.raises(fem.ModelError, match="'a-b' is a cable"):
        fem.static(cable(1, 100, pretension=1))


def test_a_slack_cable_with_mass_has_no_lowest_frequency():
    model = fem.Model()
    model.add_nodes("abc", [(0, 0, 0), (10, 0, 0), (20, 0, 0)])
    wire = Material(E=160e9, nu=0.3, density=7850)
    model.add_members([("a", "b"), ("b", "c")], Section(A=2e-4), wire, kind="cable", pretension=1e4)
    model.add_support("a", "pinned")
    model.add_support("c", "pinned")
    model.add_load(node="b", force=(4e4, 0, 0))
    with pytest.raises(fem.SolveError, match="cable 'b-c' is slack and has mass"):
        fem.modes(model, 1, prestress=True, nonlinear=True)
