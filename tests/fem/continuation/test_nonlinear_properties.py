"""What must hold of any structure: objectivity, a consistent tangent, and agreement with linear theory."""

import numpy as np
import pytest
from rod_models import (
    ASKEW,
    FORK,
    KIRCHHOFF,
    LOPSIDED,
    SLIDING_FORK,
    STEEL,
    cantilever,
    column,
    lee_frame,
    mixed_frame,
    structure,
)
from scipy.spatial.transform import Rotation

import fem
from fem import Imperfection, Section, Theory
from fem.continuation import stepping

AT = np.linspace(0, 1, 7)


def close(mine, other, tolerance):
    return abs(np.subtract(mine, other)).max() <= tolerance * abs(np.asarray(other)).max()


@pytest.mark.parametrize("seed", range(4))
def test_small_loads_give_the_linear_results(seed):
    model = mixed_frame(seed, 1e-9)
    exact, linear = fem.static(model, nonlinear=True), fem.static(model, tol=1e-8)
    assert close(exact.sample(AT).displacements, linear.sample(AT).displacements, 1e-6)
    assert close(exact.sample(AT).strain_energy, linear.sample(AT).strain_energy, 1e-4)
    assert close(exact.sample_forces(AT), linear.sample_forces(AT), 1e-6)
    assert close(list(exact.reactions.values()), list(linear.reactions.values()), 1e-6)
    if not model.plane:
        assert close(exact.bimoment("1-2", AT), linear.bimoment("1-2", AT), 1e-4)
    about, at_rest = fem.modes(model, 4, prestress=True, nonlinear=True), fem.modes(model, 4, tol=1e-9)
    assert close(about.frequencies, at_rest.frequencies, 1e-7)
    assert close(about.effective_masses, at_rest.effective_masses, 1e-4)
    assert about.total_mass == pytest.approx(at_rest.total_mass)
    assert close(about.modes[0].sample(AT).displacements, at_rest.modes[0].sample(AT).displacements, 1e-4)
    assert dict(about.modes[0].shares) == pytest.approx(dict(at_rest.modes[0].shares), abs=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_the_tangent_is_the_derivative_of_the_residual(seed):
    model = mixed_frame(seed, 5)
    if not model.plane:
        model.add_load(node=2, moment=(3e3, -2e3, 4e3))
        model.add_load(node=4, moment=(1e3, 2e3, 1e3))
        model.add_load(node=0, displacement={"rx": 0.1, "ry": -0.05})
    model.add_load(member="0-1", pressure=3e3)
    deflection = fem.path(model, 1, to=1, imperfection=Imperfection.bow(0.01)).states[-1]._deflection
    equations, state = deflection.equations, deflection.state
    sizes = equations.motion_scale + equations.load_scale
    for change in np.random.default_rng(0).standard_normal((3, equations.size)):
        change = change * equations.active / np.where(sizes > 0, sizes, 1) + change[-1] * equations.driven
        ahead, behind = (
            equations.linearise(equations.advance(state, h * change)).residual for h in (1e-5, -1e-5)
        )
        product = equations.linearise(state).times(change[:, None])[:, 0]
        error = abs((ahead - behind) / 2e-5 - product)[equations.active]
        assert (error <= 1e-5 * abs(product[equations.active]) + 1e-8 * abs(product).max()).all()


@pytest.mark.parametrize("seed", [1, 2])
def test_turning_the_model_turns_the_answer(seed):
    model = mixed_frame(seed, 3)
    first, second = (fem.static(each, nonlinear=True) for each in (model, model.turned(ASKEW)))
    moved = first.sample(AT).displacements.reshape(-1, 3)
    assert abs(moved).max() > 0.05
    assert close(second.sample_forces(AT), first.sample_forces(AT), 1e-8)
    assert close(second.sample(AT).displacements.reshape(-1, 3) @ ASKEW, moved, 1e-8)


@pytest.mark.parametrize("turn", [(0.2, -0.1, 0.3), (2, -1, 3), (6, -3, 9)])
def test_a_rigid_turn_of_a_stressed_frame_changes_no_force(turn):
    nodes = {"a": (0, 0, 0), "b": (1, 0, 0), "c": (1, 1, 1)}
    members = [
        "ab",
        ("b", "c", {"through": (1.2, 0.5, 0.4)}),
        ("a", "c", {"releases": {"end": ["ry", "rz"]}}),
    ]
    model = structure(nodes, members, LOPSIDED, {"a": "fixed"}, plane=None)
    model.add_load(member="a-b", temperature=0.02, gradient=(0.1, 0), case="heat")
    model.add_load(node="a", displacement=dict(zip(("rx", "ry", "rz"), turn)), case="turn")
    result = fem.path(model, to=1, held="heat")
    before, after = result.at(0), result.at(1)
    assert close(after.sample_forces(AT), before.sample_forces(AT), 1e-8)
    places = [state.sample(AT).points + state.sample(AT).displacements[..., :3] for state in (before, after)]
    assert close(places[1], places[0] @ Rotation.from_rotvec(turn).as_matrix().T, 1e-9)


@pytest.mark.parametrize("model", [lee_frame(), mixed_frame(0, 100)])
def test_the_answer_does_not_depend_on_the_steps(model, monkeypatch):
    (usual,) = fem.path(model).critical_points
    monkeypatch.setattr(stepping, "BEND", 0.15)
    monkeypatch.setattr(stepping, "ROTATION", 0.2)
    (careful,) = fem.path(model, tol=1e-9).critical_points
    assert abs(usual.load_factor / careful.load_factor - 1) <= usual.error + careful.error
    for node, six in careful.displacements.items():
        errors = usual.state.displacement_error + careful.state.displacement_error
        assert (abs(usual.displacements[node] - six) <= errors).all()


def test_the_held_load_may_be_applied_first_or_together():
    model = cantilever(force=(-1, 3), case="first")
    model.add_load(member="a-b", uniform=(0, -12), case="second")
    together, after = fem.static(model, nonlinear=True), fem.path(model, to=1, held="first").at(1)
    assert close(after.sample(AT).displacements, together.sample(AT).displacements, 1e-8)


def space_frame():
    corners = [(0, 0), (4, 0), (4, 3), (0, 3)]
    nodes = {f"{i}{level}": (*corner, 3 * level) for i, corner in enumerate(corners) for level in (0, 1)}
    joints = {"springs": {"start": {"ry": 1e6}}, "releases": {"end": ["ry", "rz"]}}
    members = [(f"{i}0", f"{i}1") for i in range(4)] + [
        (f"{i}1", f"{(i + 1) % 4}1", joints) for i in range(4)
    ]
    section, supports = (
        Section(A=3e-3, Iy=2e-6, Iz=2e-5, J=8e-8, Cw=2e-8),
        {f"{i}0": "fixed" for i in range(4)},
    )
    model = structure(nodes, members, section, supports, STEEL, None, KIRCHHOFF)
    for i in range(4):
        model.add_load(
            node=f"{i}1", force=(0, 0, -1e4 * (1 + i)), offset=(0, 0, 0.2), case="rest" if i else "one"
        )
    return model


def monosymmetric_beam():
    section = Section(A=1e12, Iy=1, Iz=1e9, J=0.5, Cw=0.01, beta_z=0.1, shear_centre=(0.03, 0))
    supports = {"a": FORK, "b": SLIDING_FORK}
    model = structure({"a": (0, 0), "b": (1, 0)}, ["ab"], section, supports, plane=None, theory=KIRCHHOFF)
    model.add_load(member="a-b", uniform=(0, -1, 0), offset=(0, 0.05, 0))
    model.add_load(member="a-b", force=(0, -1, 0), at=0.3)
    return model


def ring_under_pressure():
    def point(quarters):
        return np.cos(quarters * np.pi / 2), np.sin(quarters * np.pi / 2)

    members = [(i, (i + 1) % 4, {"through": point(i + 0.5)}) for i in range(4)]
    model = structure(
        {i: point(i) for i in range(4)}, members, Section(A=1, Iz=1), {0: "fixed"}, theory=KIRCHHOFF
    )
    for name in model.members:
        model.add_load(member=name, pressure=1)
    return model


def heated_strut():
    model = structure({"a": (0, 0), "b": (1, 0)}, ["ab"], Section(A=1e4, Iz=1), dict.fromkeys("ab", "pinned"))
    model.add_load(member="a-b", temperature=1e-4)
    return model


@pytest.mark.parametrize(
    ("model", "held"),
    [
        (column(LOPSIDED, None).turned(ASKEW), None),
        (column(LOPSIDED, None, Theory(axial=False, shear=True)), None),
        (column(Section(A=1, Iy=1, Iz=1, J=1), None), None),
        (space_frame(), None),
        (space_frame(), "one"),
        (monosymmetric_beam(), None),
        (ring_under_pressure(), None),
        (heated_strut(), None),
        (cantilever(Section(A=1e12, Iy=1, Iz=1e9, J=1), None, moment=(0, 0, 1)), None),
        (cantilever(Section(A=1e12, Iy=1, Iz=1, J=1), None, moment=(1, 0, 0)), None),
    ],
)
def test_where_nothing_deflects_the_first_bifurcation_is_buckle_s(model, held):
    (point,) = fem.path(model, held=held).critical_points
    linear = fem.buckle(model, held=held, tol=1e-9)
    assert point.kind == "bifurcation"
    assert point.load_factor == pytest.approx(linear.load_factors[0], rel=point.error + 2e-8)


def test_the_mode_of_a_bifurcation_is_buckle_s():
    model = column(LOPSIDED, None)
    mode, linear = fem.path(model).critical_points[0].mode, fem.buckle(model).modes[0]
    assert close(mode.sample(AT).displacements, linear.sample(AT).displacements, 1e-5)
    assert mode.description == linear.description


@pytest.mark.parametrize(
    "section", [Section(A=1, Iy=2, Iz=1, J=9), Section(A=1, Iy=1, Iz=1, J=0.1, Cw=0.01), LOPSIDED]
)
def test_an_imperfection_in_the_mode_doubles_at_half_the_critical_load(section):
    model = column(section, None)
    linear = fem.buckle(model)
    result = fem.path(model, to=linear.load_factors[0] / 2, imperfection=Imperfection.mode(1, 1e-7))
    assert not result.at(0).sample_forces(AT).any()
    grown = result.states[-1].sample(AT).displacements
    assert close(grown, 1e-7 * linear.modes[0].sample(AT).displacements, 1e-4)


def test_a_sway_is_the_frame_drawn_leaning():
    def portal(lean):
        nodes = {"a": (0, 0), "b": (3 * lean, 3), "c": (4 + 3 * lean, 3), "d": (4, 0)}
        model = structure(nodes, ["ab", "bc", "cd"], Section(A=100, Iz=1), dict.fromkeys("ad", "pinned"))
        for node in "bc":
            model.add_load(node=node, force=(0, -0.15))
        return model

    swayed = fem.static(portal(0), nonlinear=True, imperfection=Imperfection.sway(0.05))
    drawn = fem.static(portal(0.05), nonlinear=True)
    for part in ("points", "axes", "displacements"):
        assert close(getattr(swayed.sample(AT), part), getattr(drawn.sample(AT), part), 1e-9)
    assert close(swayed.sample_forces(AT), drawn.sample_forces(AT), 1e-9)


def test_a_bow_is_the_member_drawn_as_a_sine():
    def strut(**options):
        model = structure(
            {"a": (0, 0), "b": (1, 0)}, ["ab"], Section(A=100, Iz=1), {"a": "pinned", "b": ["uy"]}, **options
        )
        model.add_load(node="b", force=(-9, 0))
        return model

    drawn = fem.static(strut(curve=["t", "0.1*sin(pi*t)"]), nonlinear=True)
    for model, imperfection in ((strut(bow=(0.1, 0)), None), (strut(), Imperfection.bow(0.1))):
        bowed = fem.static(model, nonlinear=True, imperfection=imperfection)
        assert close(bowed.displacements["b"], drawn.displacements["b"], 1e-8)


def test_a_frequency_falls_as_the_column_nears_its_buckling_load():
    model = column()
    model.add_combination("most", {"default": 0.75})
    result = fem.modes(model, 3, prestress=True, nonlinear=True, case="most")
    waves = np.arange(1, 4)
    exact = np.pi / 2 * waves**2 * np.sqrt(1 - 0.75 / waves**2)
    assert (abs(result.frequencies / exact - 1) <= result.errors).all() and result.converged


def test_loads_very_close_together_act_as_one():
    apart, together = (cantilever(Section(A=1e4, Iz=1), theory=None) for _ in range(2))
    for at in (1e-8, 0.5, 0.5 + 1e-7, 1 - 1e-7):
        apart.add_load(member="a-b", force=(0, 1), moment=0.1, at=at)
        together.add_load(member="a-b", force=(0, 1), moment=0.1, at=round(at, 1))
    first, second = (fem.static(each, nonlinear=True) for each in (apart, together))
    assert first.converged and close(first.displacements["b"], second.displacements["b"], 1e-6)


def test_frequencies_about_a_rigidly_turned_state_are_those_at_rest():
    model = cantilever(LOPSIDED, None, Theory(rotary_inertia=True))
    model.add_mass("b", 1, inertia=(0.1, 0.2, 0.25), offset=(0.1, 0.2, 0.3))
    at_rest = fem.modes(model, 4, tol=1e-9)
    model.add_load(node="a", displacement={"rx": 1, "ry": -2, "rz": 0.5})
    turned = fem.modes(model, 4, prestress=True, nonlinear=True)
    assert (abs(turned.frequencies / at_rest.frequencies - 1) <= turned.errors + at_rest.errors).all()


@pytest.mark.filterwarnings("ignore::fem.AccuracyWarning")
@pytest.mark.parametrize("turn", [(0.7, -1.1, 0.4), (0.3, 0.2, 0.1), (1, 2, 0.5)])
def test_a_strut_with_no_cw_twists_at_wagners_load_also_askew(turn):
    model = fem.Model()
    model.add_nodes("ab", [(0, 0, 0), (0, 0, 4)])
    model.add_member("a", "b", Section(A=0.004, Iy=1e-5, Iz=1e-5, J=3e-8), fem.Material(E=210e9, G=80e9))
    model.add_support("a", ["ux", "uy", "uz", "rz"])
    model.add_support("b", ["ux", "uy", "rz"])
    model.add_load(node="b", force=(0, 0, -6e5))
    (point,) = fem.path(model.turned(Rotation.from_rotvec(turn).as_matrix())).critical_points
    assert abs(point.load_factor * 6e5 / (80e9 * 3e-8 * 0.004 / 2e-5) - 1) <= point.error < 1e-3
