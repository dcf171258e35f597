"""Pictures that are coloured by stress."""

import meshio
import numpy as np
import pytest
from pytest import approx

import fem
from analytic import beam_stresses
from compare.cli import main
from fem.views.gallery import Gallery
from fem.views.options import Options
from models._askew import STEEL
from models.stressed_bars import i_bar, rectangular_bar


def scene_of(model, colour):
    return Gallery(fem.static(model), Options(colour=colour)).scene()


def test_the_colours_reach_the_shear_at_the_middle_of_a_side():
    scene = scene_of(rectangular_bar(width=0.05, force=0, torque=1e3), "shear-stress")
    assert scene.bar.high == approx(beam_stresses.rectangle_torsion(1e3, 0.05, 0.2))


@pytest.mark.parametrize("length", [2, 500], ids=["solid", "line"])
def test_the_normal_stress_runs_both_ways_from_zero(length):
    bar = scene_of(rectangular_bar(force=1, length=length), "normal-stress").bar
    assert (bar.low, bar.high) == approx(6 * length / (0.1 * 0.2**2) * np.array([-1, 1]))


def test_sharp_corners_and_members_with_no_shape_are_named():
    model = i_bar()
    model.add_node("C", 3, 0, 1)
    model.add_member("B", "C", fem.Section(1e-3, 1e-6, 1e-6, 1e-6), STEEL, name="arm")
    model.add_load(node="C", force=[0, -100, 0])
    notes = " ".join(scene_of(model, "stress").notes)
    assert "unbounded at sharp inner corners" in notes
    assert "No stress is shown in member arm" in notes


def test_a_mode_has_no_stress():
    model = rectangular_bar(force=0)
    model.add_load(node="B", force=[-1, 0, 0])
    with pytest.raises(fem.ModelError, match="only a static result"):
        Gallery(fem.buckle(model), Options(colour="stress"))


def test_the_command_writes_the_stress_as_a_field(tmp_path):
    path = tmp_path / "bar.vtu"
    assert (
        main(["view", "rectangular-bar", "--static", "--colour", "normal-stress", "--output", str(path)]) == 0
    )
    mesh = meshio.read(path)
    surface = np.unique(mesh.cells_dict["triangle"])
    x, y, _ = mesh.points[surface].T
    assert mesh.point_data["normal-stress"][surface] == approx(-1e3 * (2 - x) * y * 12 / 8e-4, abs=1e-3)
