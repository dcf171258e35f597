"""The measures of stress, in Python and in study files, and the catalogue's exact cases for them."""

import math

import numpy as np
import pytest
from pytest import approx
from study_kit import write_study

import fem
from compare import Solver, catalogue, check, load_study, max_force, max_stress, section_force, stress
from fem import ModelError, Section
from models._askew import span
from models.stressed_bars import i_bar, rectangular_bar, round_bar
from models.twisted_members import warping_cantilever

IPE = Section.rolled("IPE300", "m")


def read(measure, model):
    value, error = measure(solver := Solver(model, 1e-8), {})
    return value, error, solver


def twisted_ipe(warping="held", force=0.0):
    model = span("IPE", 2, IPE, "fixed-free", warping={"start": warping})
    model.add_load(node="B", force=[0, force, 0], moment=[1e3, 0, 0])
    return model


@pytest.mark.parametrize(
    "case", [c for c in catalogue.find("stress") if not c.observed], ids=lambda c: c.name
)
def test_an_exact_case_holds(case):
    result = check(case, workers=1)
    assert (result.verdict, result.warnings) == ("holds", ())


def test_the_greatest_shear_of_a_twisted_ipe_is_in_its_fillet():
    value, error, solver = read(max_stress(kind="shear"), twisted_ipe("free"))
    # sectionproperties 3.10.2, with 3,545 elements.
    assert value == approx(88.61e6, rel=1e-3)
    assert error < 3e-3 * value
    y, z = (abs(float(each.split("= ")[1])) for each in solver.place.split(", at ")[1].split(","))
    assert math.hypot(y - 0.1243, z - 0.01855) == approx(0.015, rel=1e-2)


def test_the_greatest_normal_stress_counts_warping():
    value, _, solver = read(max_stress(kind="normal"), twisted_ipe(force=-1e4))
    bimoment = 1e3 * math.tanh(2 * (k := math.sqrt(0.4 * IPE.J / IPE.Cw))) / k
    # The sectorial coordinate of a flange's tip is b h/4, to thin-walled theory's few percent.
    assert value == approx(2e4 * 0.15 / IPE.Iz + bimoment * 0.15 * 0.2893 / 4 / IPE.Cw, rel=0.03)
    assert not solver.warnings


@pytest.mark.parametrize("kind", ["normal", "shear-z", "von-mises", "principal", "least-principal"])
def test_no_point_has_more_than_the_greatest_stress(kind):
    model = rectangular_bar(width=0.05, force=1e4, torque=3e3, length=0.3)
    model.add_load(member="beam", at=0.4, force=[0, -2e4, 5e3])
    value, _, solver = read(max_stress(kind=kind), model)
    at, y, z = np.ix_([0, 0.2, 0.4 - 1e-9, 0.4, 1], np.linspace(-0.1, 0.1, 81), [-0.025, -0.01, 0, 0.025])
    sampled = np.abs(solver.static().stress("beam", at, y, z, kind)).max()
    assert sampled * (1 - 1e-9) <= value <= sampled * 1.002


def test_sharp_corners_have_no_greatest_shear_unless_nothing_shears():
    with pytest.raises(ModelError, match=r"member 'beam'.*unbounded at the sharp inner corners"):
        read(max_stress(kind="von-mises"), i_bar())
    bent = i_bar(torque=0)
    bent.add_load(node="B", moment=[0, 0, 1])
    assert read(max_stress(kind="von-mises"), bent)[0] == approx(0.15 / next(iter(bent.sections.values())).Iz)


@pytest.mark.parametrize(("kind", "size"), [("von-mises", 1), ("principal", 0), ("least-principal", 1)])
def test_a_strut_needs_no_shape(kind, size):
    model = span("Strut", 1, Section(2, 1, 1, 1), "fixed-free")
    model.add_load(node="B", force=[-2, 0, 0])
    assert read(max_stress(kind=kind), model)[0] == approx(size)


def test_a_fibre_goes_only_with_the_normal_stress():
    with pytest.raises(ModelError, match="only with the normal stress"):
        read(max_stress(kind="shear", fibre_y=0.1), round_bar())


def test_the_parts_of_torsion_are_section_forces():
    k, model = math.sqrt(1.6 / 2.5), warping_cantilever()
    assert read(max_force("B"), model)[0] == approx(math.tanh(3 * k) / k)
    assert read(section_force("beam", 1, "Tsv"), model)[0] == approx(1 - 1 / math.cosh(3 * k))
    with pytest.raises(ModelError, match="unknown section force 'Tv'"):
        read(section_force("beam", 1, "Tv"), model)


def test_a_stress_may_be_read_in_several_members():
    model = round_bar()
    model.add_node("C", 2, 0, 0)
    model.add_member("B", "C", Section.circle(0.1), fem.Material(1e11, nu=0.3), name="idle")
    found = read(stress(["beam", "idle"], [0, 1], z=0.05, kind="shear"), model)[0]
    assert found == approx(16e6 / math.pi * np.array([[1, 1], [0, 0]]), abs=1e-2)


@pytest.mark.parametrize(
    ("measure", "formula"),
    [
        ("stress('beam', 0, y=level*depth/2)", "-12*force*length*level*depth/2/(width*depth**3)"),
        ("stress('beam', 0.5, level*depth/2, 0, kind='shear')", "1.5*force*(1 - level**2)/(width*depth)"),
        ("level * max_stress(kind='shear')", "level*1.5*force/(width*depth)"),
    ],
)
def test_a_study_measures_stresses(tmp_path, measure, formula):
    grid = "[grid]\nlevel = [-1, 0, 0.5, 1]\nnu = [0]\nwidth = [0.05]"
    path = write_study(
        tmp_path, grid, model='"rectangular-bar"', measure=f'"{measure}"', formula=f'"{formula}"'
    )
    assert check(load_study(path), workers=1).verdict == "holds"


def test_a_study_may_still_call_a_parameter_stress(tmp_path):
    rest = "[definitions]\nstress = 2\n[grid]\nL = [1, 2]"
    path = write_study(tmp_path, rest, measure="\"stress * stress('column', 0)\"", formula='"-2e3"')
    assert check(load_study(path), workers=1).verdict == "holds"


def plane_cantilever(section, **member):
    model = fem.Model(plane="xy")
    model.add_nodes(["A", "B"], [(0, 0), (2, 0)])
    model.add_member("A", "B", section, fem.Material(E=2e11, nu=0.0), name="beam", **member)
    model.add_support("A", "fixed")
    model.add_load(node="B", force=(0, 500))
    return model


def test_an_angle_that_is_held_in_a_plane_has_naviers_stress():
    width, depth, wall = 0.1, 0.15, 0.01
    area = (width + depth - wall) * wall
    heel = ((width - wall) * wall**2 + wall * depth**2) / (2 * area)
    Iz = (wall * depth**3 + (width - wall) * wall**3) / 3 - area * heel**2
    model = plane_cantilever(fem.Section.angle(width, depth, thickness=wall))
    assert read(max_stress(), model)[0] == pytest.approx(1000 * (depth - heel) / Iz)


def test_so_has_a_rectangle_that_is_rolled_over():
    width, depth, (sine, cosine) = 0.1, 0.2, (math.sin(0.5), math.cos(0.5))
    inertia = width * depth * ((depth * cosine) ** 2 + (width * sine) ** 2) / 12
    model = plane_cantilever(fem.Section.rectangle(width, depth), roll=0.5)
    assert read(max_stress(), model)[0] == pytest.approx(1000 * (depth * cosine + width * sine) / 2 / inertia)
    # Jourawski's parabolas along both sides, of the bending stress that grows with the distance in the plane.
    shear = 500 / (8 * inertia) * math.hypot(depth**2 * cosine, width**2 * sine)
    assert fem.static(model).stress("beam", 0.5, kind="shear") == pytest.approx(shear)
