"""Structures that only tension, a taut bar or a contact can hold."""

from pathlib import Path

import numpy as np
import pytest
from rod_models import STEEL, structure
from scipy.optimize import brentq

import fem
from fem import Section

FAULTS = Path(__file__).with_name("faults")


def both_ways(model, **options):
    return fem.static(model, nonlinear=True, **options), fem.path(model, to=1, **options).at(1)


def test_a_weight_on_a_rope_is_pushed_aside_as_an_elastic_catenary():
    W, w, H, L, EA = 9810, 7850 * 9.81e-4, 500, 10, 2.1e7
    expected = H * L / EA + H / w * (np.arcsinh((W + w * L) / H) - np.arcsinh(W / H))
    model = fem.load(FAULTS / "hanging-load-side-force.toml")
    for state in both_ways(model):
        assert state.displacements["hook"][0] == pytest.approx(expected, rel=1e-6)
    assert any("starts at the load factor" in each for each in fem.path(model, to=1).warnings)


@pytest.mark.parametrize("pretension", [9810, 0])
def test_a_pendulum_has_its_frequency(pretension, tmp_path):
    text = (FAULTS / "pendulum-called-mechanism.toml").read_text().replace("9810", str(pretension))
    (path := tmp_path / "pendulum.toml").write_text(text)
    length = 10 * (1 + (9810 - pretension) / 2.1e7)
    result = fem.modes(fem.load(path), 1, prestress=True, nonlinear=True)
    assert result.frequencies[0] == pytest.approx(np.sqrt(9.81 / length) / (2 * np.pi), rel=1e-8)
    assert any("only the tension from the loads" in each for each in result.warnings) == (not pretension)


def pendulum(force, kind="truss"):
    nodes, section = {"top": (0, 0), "bob": (0, -2)}, Section(A=1e-3, Iz=1e-6)
    model = structure(nodes, [("top", "bob")], section, {"top": "pinned"}, STEEL, kind=kind)
    model.add_load(node="bob", force=force)
    return model


@pytest.mark.parametrize("kind", ["truss", "beam", "cable"])
def test_a_pendulum_swings_into_line_with_its_load(kind):
    force = np.array([3e3, -1e3])
    for state in both_ways(pendulum(force, kind)):
        place = state.displacements["bob"][:2] + np.array([0, -2])
        assert place == pytest.approx(2 * force * (1 / np.linalg.norm(force) + 1 / 2.1e8), rel=1e-7)


@pytest.mark.parametrize("force", [(0, 1e3), (10, 1e3), (1e3, 0), (0, 0)])
def test_a_strut_that_would_fall_over_is_a_mechanism(force):
    with pytest.raises(fem.MechanismError, match="'bob'"):
        fem.static(pendulum(force), nonlinear=True)


def test_a_plumb_hanger_props_a_cantilever():
    """The value is that of an elastic catenary and a finely divided beam, in minimum_energy.py."""
    for state in both_ways(fem.load(FAULTS / "vertical-cable-hanger.toml")):
        assert state.displacements["B"][1] == pytest.approx(-2.16670e-3, abs=5e-9)


def test_a_plumb_hanger_that_folds_is_named_and_the_advice_works(tmp_path):
    text = (FAULTS / "vertical-cable-hanger.toml").read_text().replace("-20e3", "3e3")
    (path := tmp_path / "uplift.toml").write_text(text)
    with pytest.raises(fem.SolveError, match=r"cable 'B-T' hangs plumb and folds.*tension_only"):
        fem.static(fem.load(path), nonlinear=True)
    path.write_text(text.replace('kind = "cable"', 'kind = "truss", tension_only = true'))
    assert fem.static(fem.load(path), nonlinear=True).forces("B-T", 0.5)[0] == pytest.approx(0, abs=1e-6)


def braced_bay(pretension):
    return fem.load(FAULTS / "x-brace-gravity.toml", {"pre": pretension})


@pytest.mark.parametrize(("pretension", "sway"), [(1e3, 1.74505e-4), (0, 2.51899e-4)])
def test_a_braced_bay_sways_until_one_diagonal_is_taut(pretension, sway):
    """The sways solve the four equations of equilibrium, with 30 digits."""
    for state in both_ways(braced_bay(pretension), case="dead"):
        assert max(state.displacements["B"][0], -state.displacements["C"][0]) == pytest.approx(
            sway, abs=5e-10
        )
        assert state.stable and any("sway either way" in each for each in state.warnings)


def test_the_bay_takes_wind_after_its_dead_load_and_slack_is_no_buckling_load():
    model = braced_bay(0)
    result = fem.path(model, to=1, held="dead")
    assert result.at(1).displacements["B"][0] == pytest.approx(2.13284e-3, abs=5e-9)
    (point,) = fem.path(model, case="dead").critical_points
    assert (point.kind, round(point.load_factor, 1)) == ("limit", 84.6)


def test_the_bay_crosses_its_slack_when_the_wind_turns():
    model = braced_bay(0)
    model.add_load(node="B", force=(-45e3, 0), case="gust")
    model.add_combination("before", {"dead": 1, "wind": 1})
    result = fem.path(model, to=1, held="before", case="gust")
    assert result.complete and not result.critical_points
    assert any("moves freely" in each and "'D-B' holds it" in each for each in result.warnings)
    assert all(state.stable and state.converged for state in result.sample(12))
    assert result.at(1).displacements["B"] == pytest.approx(
        fem.static(model, nonlinear=True).displacements["B"]
    )


def test_a_bay_with_one_slack_tie_can_fall_the_other_way():
    nodes = {"a": (0, 0), "b": (0, 3), "c": (6, 3), "d": (6, 0)}
    members = ["ab", "bc", "dc", ("a", "c", {"tension_only": True, "pretension": -1e3})]
    model = structure(nodes, members, Section(A=3e-3), dict.fromkeys("ad", "pinned"), STEEL, kind="truss")
    for head in "bc":
        model.add_load(node=head, force=(0, -2e5))
    with pytest.raises(fem.SolveError, match="'a-c' slack"):
        fem.static(model, nonlinear=True)


def test_a_strut_that_buckles_onto_stops_leans_on_one():
    """A rigid bar on a spring of moment k buckles at k / L. At a stop, statics gives the push."""
    model = structure({"a": (0, 0), "b": (0, 1)}, ["ab"], None, {"a": "pinned"}, None, kind="rigid")
    model.add_spring("a", {"rz": 1.0})
    model.add_load(node="b", force=(0, -2))
    for sense in (1, -1):
        model.add_contact("b", (sense, 0), gap=0.01)
    state, angle = fem.static(model, nonlinear=True), np.arcsin(0.01)
    assert sorted(state.contact_forces) == pytest.approx([0, (2 * 0.01 - angle) / np.cos(angle)], abs=1e-9)
    assert any("buckles at 0.5 times the load, and leans" in each for each in state.warnings)
    assert fem.path(model).critical_points[0].load_factor == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("gap", "stiffness"), [(0.1, None), (0.1, 5.0), (-0.05, None), (0.0, 2.0), (0.9, None)]
)
def test_a_hinged_bar_comes_to_rest_on_a_contact(gap, stiffness):
    """The moments about the pin balance: (P - push) cos(angle) = k angle."""
    model = structure({"a": (0, 0), "b": (1, 0)}, ["ab"], None, {"a": "pinned"}, None, kind="rigid")
    model.add_spring("a", {"rz": 1.0})
    model.add_contact("b", (0, 1), gap=gap, stiffness=stiffness)
    model.add_load(node="b", force=(0, -1))
    angle = brentq(lambda a: (1 - (stiffness or 0) * max(np.sin(a) - gap, 0)) * np.cos(a) - a, 0, 1)
    angle = angle if stiffness else min(angle, np.arcsin(gap))
    for state in both_ways(model):
        assert state.displacements["b"][1] == pytest.approx(-np.sin(angle), abs=1e-9)
        assert state.contact_forces[0] == pytest.approx(1 - angle / np.cos(angle), abs=1e-9)
        assert state.reactions["b"][1] == pytest.approx(state.contact_forces[0], abs=1e-12)
