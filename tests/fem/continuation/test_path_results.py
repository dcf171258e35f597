"""Where a path ends, how it is read, what it warns of, and what is refused."""

import pickle

import numpy as np
import pytest
from rod_models import cantilever, column, lee_frame, star_dome, structure, two_bar_truss

import fem
from fem import Imperfection, Section, Theory
from fem.continuation import tracer
from fem.model.advice import use_nonlinear


@pytest.fixture(scope="module")
def snapped():
    return fem.path(two_bar_truss(30), to=0.1)


def test_every_sampled_state_is_on_the_closed_form_path(snapped):
    states = snapped.sample(25)
    assert 23 <= len(states) <= 27 and (np.diff([state.position for state in states]) > 0).all()
    assert {point.state for point in snapped.critical_points} <= set(states) & set(snapped.states)
    rise = np.tan(np.pi / 6)
    for state in states:
        height = rise + state.displacements["t"][1]
        assert state.load_factor == pytest.approx(
            2 * height * (1 / np.hypot(1, height) - 1 / np.hypot(1, rise)), abs=1e-9
        )
        assert state.stable == (abs(height) > rise * (1 - 0.4505209) + 1e-6)
    assert snapped.load_factors[[0, -1]].tolist() == [0, 0.1]
    assert snapped.displacements["t"].shape == (len(snapped.states), 6)


def test_a_load_is_met_three_times_and_no_more(snapped):
    drops = [snapped.at(0, occurrence).displacements["t"][1] for occurrence in (1, 2, 3)]
    assert drops == pytest.approx(-np.tan(np.pi / 6) * np.arange(3), abs=1e-9)
    with pytest.raises(fem.ModelError, match="only 3 of the 4"):
        snapped.at(0, 4)
    with pytest.raises(fem.ModelError, match="nowhere"):
        snapped.at_displacement("t", "uy", 1)


def test_a_state_close_under_the_peak_is_found(snapped):
    peak = snapped.critical_points[0]
    before, after = (snapped.at(peak.load_factor * (1 - 1e-8), occurrence) for occurrence in (1, 2))
    assert before.stable and not after.stable
    assert before.displacements["t"][1] > peak.displacements["t"][1] > after.displacements["t"][1]


def test_results_can_be_pickled():
    twin = pickle.loads(pickle.dumps(fem.path(lee_frame(), until=("c", "uy", -20))))
    assert twin.states[-1].displacements["c"][1] == pytest.approx(-20)


def test_a_negative_factor_reverses_the_load():
    result = fem.path(cantilever(force=(0, 1)), to=-2)
    assert result.at(-2).displacements["b"][1] == pytest.approx(-0.49345748)


@pytest.mark.parametrize(("load", "event"), [(1.86, "limit point"), (1e9, "limit point")])
def test_a_load_past_the_first_critical_point_is_an_error_that_gives_its_factor(load, event):
    model = lee_frame()
    model.add_combination("heavy", {"default": load})
    with pytest.raises(fem.UnstableError, match=event) as caught:
        fem.static(model, nonlinear=True, case="heavy")
    assert caught.value.load_factor * load == pytest.approx(1.8556728)


def test_a_held_load_past_buckling_is_an_error():
    model = column()
    model.add_combination("heavy", {"default": 2})
    model.add_load(member="a-b", uniform=(0, 1), case="wind")
    with pytest.raises(fem.UnstableError, match=r"held.*buckles at 0.5 times"):
        fem.path(model, case="wind", held="heavy")


def test_a_path_with_no_critical_point_ends_and_says_so():
    result = fem.path(cantilever(force=(1, 0), section=Section(A=1, Iz=1), theory=None))
    assert not (result.complete or result.critical_points)
    assert "twice its length" in result.stopped and result.stopped in result.warnings


def test_a_path_that_cannot_go_on_keeps_what_it_has(monkeypatch):
    monkeypatch.setattr(tracer, "STEPS", 9)
    result = fem.path(lee_frame(), 2)
    assert not result.complete and "the path stops at the load factor" in result.stopped
    assert [point.load_factor for point in result.critical_points] == [pytest.approx(1.8556728)]
    assert result.at(1).converged


def test_no_branch_leaves_a_limit_point():
    assert "limit point, which has no branch" in fem.path(two_bar_truss(15), branch=1).stopped


def test_rounded_coordinates_split_a_double_bifurcation():
    second = fem.path(star_dome(ring_loads=True, digits=3), 2).critical_points[1]
    assert second.multiplicity == 1 and 10.2 < second.load_factor < 10.267754


def test_an_accuracy_out_of_reach_is_admitted():
    with pytest.warns(fem.AccuracyWarning):
        assert not fem.path(lee_frame(), tol=1e-15).converged


def test_a_truss_bar_past_its_euler_load_draws_a_warning():
    nodes, supports = {"a": (0, 0), "b": (1, 0)}, {"a": "pinned", "b": ["uy"]}
    model = structure(nodes, ["ab"], Section(A=1e4, Iz=1), supports, kind="truss")
    model.add_load(node="b", force=(-4 * np.pi**2, 0))
    (warning,) = fem.static(model, nonlinear=True).warnings
    assert "'a-b' passes its own Euler load at about 0.25" in warning


def test_a_load_in_local_axes_does_not_follow_and_says_so():
    model = cantilever()
    model.add_load(member="a-b", force=(0, 10), at=1, axes="local")
    state = fem.static(model, nonlinear=True)
    assert state.displacements["b"][1] == pytest.approx(0.81060902) and "does not follow" in state.warnings[0]


def test_a_follower_pressure_has_an_equilibrium_but_no_modes():
    model = cantilever()
    model.add_load(member="a-b", pressure=10)
    state = fem.static(model, nonlinear=True)
    # A uniform pressure sums to that on the chord.
    x, y = state.displacements["b"][:2] + np.array([1, 0])
    assert state.reactions["a"][[0, 1, 5]] == pytest.approx([10 * y, -10 * x, -5 * (x * x + y * y)])
    assert "flutter" in state.warnings[0]
    with pytest.raises(fem.SolveError, match="flutter"):
        fem.modes(model, prestress=True, nonlinear=True)


def test_members_that_lock_one_another_are_suspected():
    model = cantilever(force=(0, 1))
    model.add_member("a", "b", Section(A=1), fem.Material(E=1, G=1), kind="truss")
    with pytest.raises(fem.SolveError, match="lock one another"):
        fem.static(model, nonlinear=True)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda model: model.add_constraint({"b": {"ux": 1, "rz": 1}}, name="tie"), "constraint 'tie'"),
        (lambda model: model.add_load(member="a-b", torque=1), "torque along member 'a-b'"),
    ],
)
def test_what_has_no_finite_definition_is_refused_by_name(change, named):
    model = cantilever(plane=None, force=(0, 1, 0))
    change(model)
    with pytest.raises(fem.ModelError, match=f"{named}.* not defined for large displacements"):
        fem.static(model, nonlinear=True)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"to": 0}, "some other factor"),
        ({"points": 0}, "points"),
        ({"points": 1, "branch": 1}, "before it follows the branch"),
        ({"until": ("b", "uy")}, "a node, a direction and a displacement"),
        ({"until": ("nowhere", "uy", 1)}, "unknown node"),
        ({"held": "default"}, "no load left"),
        ({"imperfection": 0.01}, "must be an Imperfection"),
        ({"imperfection": Imperfection.bow(0.01, "z")}, "leaves the plane"),
        ({"imperfection": Imperfection.bow(0.01, members=["b-a"])}, "unknown member"),
    ],
)
def test_bad_arguments_are_named(options, complaint):
    with pytest.raises(fem.ModelError, match=complaint):
        fem.path(column(), **options)


def test_lumped_mass_is_refused_about_a_deformed_state():
    with pytest.raises(fem.ModelError, match="lumped mass"):
        fem.modes(cantilever(theory=Theory(lumped_mass=True), force=(0, 1)), prestress=True, nonlinear=True)


@pytest.mark.parametrize(
    ("member", "load", "named"),
    [
        ({"kind": "cable"}, {"uniform": (0, -1), "axes": "projected"}, "projected load on a cable"),
        (
            {"kind": "truss", "tension_only": True, "axial": True},
            {"force": (1, 0), "at": 0.5},
            "part of a one-way bar",
        ),
        ({"releases": {"end": ["uy"]}}, {"pressure": 1}, "pressure on a member that slides"),
    ],
)
def test_advice_names_the_load_that_a_nonlinear_analysis_would_refuse(member, load, named):
    model = cantilever(force=(0, 1))
    model.add_node("c", 2, 0)
    model.add_support("c", "fixed")
    model.add_member("b", "c", Section(A=1, Iz=1), fem.Material(E=1, G=1), **member)
    model.add_load(member="b-c", **load)
    assert named in use_nonlinear(model)
    with pytest.raises(fem.ModelError, match="not defined for large displacements"):
        fem.static(model, nonlinear=True)
