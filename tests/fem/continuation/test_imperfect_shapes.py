"""What an imperfection moves."""

from itertools import pairwise

import numpy as np
import pytest
from rod_models import STEEL, column

import fem
from fem import Imperfection, Section

IPE = Section(A=53.8e-4, Iz=8356e-8, Iy=604e-8, J=20.1e-8, Cw=126e-9)
DOWN, ARM = (0, 0, -7e4), (0, 0, 0.15)


def forked_beam(*nodes):
    model = fem.Model()
    model.add_nodes(nodes, [(x, 0, 0) for x in np.linspace(0, 4, len(nodes))])
    model.add_members(pairwise(nodes), IPE, STEEL, y_axis=(0, 0, 1))
    model.add_support("A", ["ux", "uy", "uz", "rx"])
    model.add_support("B", ["uy", "uz", "rx"])
    return model


def growth_of_twist(model, member, at):
    """At half the critical load, over the initial twist."""
    result = fem.buckle(model)
    mode = result.modes[0]
    peak = np.linalg.norm(mode.sample(np.linspace(0, 1, 41)).displacements[..., :3], axis=-1).max()
    state = fem.path(model, to=result.load_factors[0] / 2, imperfection=Imperfection.mode(1, 1e-4)).states[-1]
    return state.displacement(member, at)[3] / (1e-4 * mode.displacement(member, at)[3] / peak)


def test_a_load_at_an_offset_turns_with_the_imperfect_section_as_a_rigid_stub_does():
    stub, at_node, on_member = forked_beam(*"AMB"), forked_beam(*"AMB"), forked_beam(*"AB")
    stub.add_node("T", 2, 0, 0.15)
    stub.add_member("M", "T", kind="rigid")
    stub.add_load(node="T", force=DOWN)
    at_node.add_load(node="M", force=DOWN, offset=ARM)
    on_member.add_load(member="A-B", at=0.5, force=DOWN, offset=ARM)
    expected = growth_of_twist(stub, "A-M", 1)
    assert growth_of_twist(at_node, "A-M", 1) == pytest.approx(expected, rel=1e-4)
    assert growth_of_twist(on_member, "A-B", 0.5) == pytest.approx(expected, rel=1e-4)


def test_under_a_line_load_on_the_top_flange_the_twist_doubles():
    """Southwell's 1/(1 - P/Pcr), less a few per cent since the beam has bent (Michell, 1899)."""
    model = forked_beam(*"AB")
    model.add_load(member="A-B", uniform=DOWN, offset=ARM)
    assert 0.93 < growth_of_twist(model, "A-B", 0.5) < 1


def cantilever(plane, head):
    model = fem.Model(plane=plane)
    model.add_nodes("AB", [(0, 0, 0), head])
    model.add_member("A", "B", Section.tube(0.1, 0.005), STEEL)
    model.add_support("A")
    model.add_load(node="B", force=-np.array(head) / 4, offset=np.array(head) / 4)
    return model


@pytest.mark.parametrize("plane, head", [("xy", (0, 4, 0)), ("xz", (0, 0, 4)), ("yz", (0, 0, 4))])
@pytest.mark.parametrize("axes", [(), ((1, 0), (0, 1))])
def test_a_sway_takes_the_axes_of_the_plane(plane, head, axes):
    state = fem.static(cantilever(plane, head), nonlinear=True, imperfection=Imperfection.sway(0.005, *axes))
    assert abs(state.reactions["A"][3:]).max() == pytest.approx(0.005 * 5, rel=1e-4)


def test_an_imperfection_that_moves_nothing_is_refused():
    with pytest.raises(fem.ModelError, match="which way is `up`"):
        fem.static(cantilever(None, (4, 0, 0)), nonlinear=True, imperfection=Imperfection.sway(0.005))
    bar = fem.Model(plane="xy")
    bar.add_nodes("AB", [(0, 0), (1, 0)])
    bar.add_member("A", "B", Section(A=1), STEEL, kind="truss")
    with pytest.raises(fem.ModelError, match="no straight beam"):
        fem.static(bar, nonlinear=True, imperfection=Imperfection.bow(0.01))


def test_a_critical_point_far_beyond_the_linear_one_draws_a_warning():
    """A bowed strut passes Euler's load smoothly, and is stable until its ends meet."""
    bowed = fem.path(column(), imperfection=Imperfection.bow(0.001))
    assert bowed.critical_points[0].load_factor == pytest.approx(2.18, abs=0.01)
    assert any("2.18 times the linear buckling factor of 1." in each for each in bowed.warnings)
    assert not fem.path(column()).warnings
