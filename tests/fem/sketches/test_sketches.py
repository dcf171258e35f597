"""Line drawings and tables of models and results."""

import math
import re
from urllib.parse import unquote
from xml.etree import ElementTree

import numpy as np
import pytest
from study_kit import cantilever

import fem
import models
from fem.sketches.canvas import STEPS
from fem.sketches.shapes import force_diagrams, shape_sketch
from fem.sketches.structure import model_sketch
from fem.sketches.tables import model_tables, theory
from fem.symbols.colours import BLUE, LOAD

HOSTILE = "<script>$x$ & \x1b"


def image(picture):
    return ElementTree.fromstring(unquote(picture.source.partition(",")[2]))


def strokes(picture, colour):
    """The polylines of a colour, in pixels with y upwards."""
    paths = "".join(each.get("d") for each in image(picture) if each.get("stroke") == colour)
    numbers = (np.array(re.findall(r"-?\d+", path), float) for path in paths.split("M") if "l" in path)
    return [each.reshape(-1, 2).cumsum(0) / (STEPS, -STEPS) for each in numbers]


def beam(**load):
    model = fem.Model(plane="xy")
    model.add_node("A", 0, 0)
    model.add_node(HOSTILE, 4, 0)
    model.add_member("A", HOSTILE, fem.Section(A=1, Iz=1), fem.Material(E=1, nu=0.3), name="span")
    model.add_support("A", "pinned")
    model.add_support(HOSTILE, ["uy"])
    model.add_load(member="span", **load)
    return model


def test_a_force_is_drawn_where_and_as_it_acts():
    picture = model_sketch(beam(at=0.25, force=[0, -7]))
    ((tail, tip, *_),) = strokes(picture, LOAD)
    assert tail[0] == tip[0] == pytest.approx(560 / 4)
    assert tail[1] > tip[1] > 0
    assert {"7", "A", "uy"} <= set(image(picture).itertext())


@pytest.mark.parametrize(
    ("axes", "label"), [("global", "3 per length"), ("projected", "3 per projected length")]
)
def test_a_distributed_load_says_what_length_it_is_spread_over(axes, label):
    assert label in image(model_sketch(beam(uniform=[0, -3], axes=axes))).itertext()


@pytest.mark.parametrize("sign", [1, -1])
def test_a_positive_moment_curls_anticlockwise(sign):
    curl, _ = strokes(model_sketch(beam(at=0, moment=[0, 0, sign])), LOAD)
    assert np.sign(curl[0, 0] * curl[1, 1] - curl[0, 1] * curl[1, 0]) == sign


def test_a_sagging_moment_hangs_below_the_beam():
    shear, moment = force_diagrams(fem.static(beam(uniform=[0, -3])))
    assert {"6", "-6"} <= set(image(shear).itertext())  # q L / 2
    assert "6" in image(moment).itertext()  # q L^2 / 8
    (outline,) = strokes(moment, BLUE)
    assert outline[len(outline) // 2, 1] == outline[:, 1].min() < outline[0, 1]


def test_a_diagram_has_its_peak_under_a_point_load():
    _, moment = force_diagrams(fem.static(beam(at=0.3, force=[0, -10])))
    assert "8.4" in image(moment).itertext()  # P a b / L


def test_a_large_displacement_is_drawn_to_scale():
    # An end moment of pi EI / L bends a cantilever into a semicircle, which is twice as wide as it is high.
    model = cantilever(L=2.0)
    model.add_load(node="head", moment=[0, 0, math.pi * 210e3 / 2], case="turn")
    (curve,) = strokes(shape_sketch(fem.static(model, case="turn", nonlinear=True), ""), BLUE)
    width, height = np.ptp(curve, axis=0)
    assert width / height == pytest.approx(2, rel=0.01)


def test_every_built_in_model_is_drawn_and_listed():
    for name, build in models.builders().items():
        model = build()
        assert int(image(model_sketch(model)).get("width")) < 1088, name  # the width of a page
        titles = {table.title for table in model_tables(model)}
        assert "Members" in titles, name
        assert ("Sections" in titles) == bool(model.sections), name


@pytest.mark.parametrize(
    ("switches", "section", "words"),
    [
        ({}, {}, "Euler-Bernoulli theory, without shear strain, and twist without warping"),
        ({"shear": True}, {}, "Euler-Bernoulli"),  # without a shear area the switch does nothing
        ({"shear": True}, {"Ay": 1, "Cw": 1}, "Timoshenko's theory, with shear strain, and Vlasov's"),
        ({"axial": False}, {}, "Members do not stretch"),
    ],
)
def test_the_theory_is_that_which_is_solved(switches, section, words):
    model = fem.Model(theory=fem.Theory(**switches))
    model.add_nodes("AB", [(0, 0, 0), (1, 0, 0)])
    model.add_member("A", "B", fem.Section(A=1, Iy=1, Iz=1, J=1, **section), fem.Material(E=1, nu=0.3))
    assert words in theory(model)


def test_a_notebook_gets_tables_and_pictures_in_which_text_stays_text():
    model = beam(uniform=[0, -3])
    for page in (model._repr_html_(), fem.static(model)._repr_html_()):
        assert "<table>" in page
        assert "<img" in page
        assert "&lt;script&gt;" in page
        assert "<script" not in page
    assert f"{math.pi**2 * 210e3 / 16:.7g}" in fem.buckle(cantilever())._repr_html_()
    assert "0 members" in fem.Model()._repr_html_()


def test_a_notebook_shows_a_paths_critical_points():
    page = fem.path(cantilever())._repr_html_()
    assert "<td>bifurcation<td>129" in page  # Euler's load is 129,539
    assert "data:image/png" in page
