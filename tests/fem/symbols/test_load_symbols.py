"""The symbols of loads, against what the solver applies and in both drawings."""

import subprocess
import sys
from urllib.parse import unquote
from xml.etree import ElementTree

import numpy as np
import pytest

import fem
from fem.model.geometry import member_lines
from fem.sketches.structure import model_sketch
from fem.symbols.colours import LOAD
from fem.symbols.loads import load_symbols
from fem.views.gallery import Gallery
from fem.views.options import Options

STEEL = fem.Material(E=210e9, nu=0.3, density=7850, expansion=1e-5)
SECTION = fem.Section.rectangle(0.2, 0.1)
ARM = (0.1, 0.3, -0.2)
SHAPES = {
    "straight": {"roll": 0.4},
    "arc": {"through": (1.5, 1.6, 0.7), "roll": 0.4},
    "curve": {"curve": ["4*t", "3*t^2", "t^3"]},
}


def cantilever(end=(4, 3, 1), axes=None, **member):
    model = fem.Model()
    model.add_nodes("AB", [(0, 0, 0), end])
    model.add_member("A", "B", SECTION, STEEL, name="bar", **member)
    model.add_support("A", x_axis=axes)
    return model


def symbols(model):
    return load_symbols(model, model.loads, member_lines(model), pitch=0.01)


def scene(model):
    return Gallery(model, Options()).scene()


def sketch(model):
    return ElementTree.fromstring(unquote(model_sketch(model).source.partition(",")[2]))


def resultant(symbol):
    """The force and the moment about the origin that a reader of this symbol would work out."""
    if symbol.kind == "moment":
        return np.append(np.zeros(3), symbol.vectors[0])
    six = np.hstack([symbol.vectors, np.cross(symbol.points + symbol.arms, symbol.vectors)])
    if symbol.kind == "force":
        return six[0]
    steps = np.diff(symbol.points, axis=0)
    if "projected" in symbol.text:
        steps = np.cross(steps, symbol.vectors[0] / np.linalg.norm(symbol.vectors[0]))
    return np.linalg.norm(steps, axis=1) @ (six[1:] + six[:-1]) / 2


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    "load",
    [
        {"node": "B", "force": (1, -2, 3), "moment": (4, 5, -6), "offset": ARM},
        {"at": 0.3, "force": (1, -2, 3), "moment": (4, 5, -6), "offset": ARM},
        {"at": 0.3, "force": (1, -2, 3), "moment": (4, 5, -6), "offset": ARM, "axes": "local"},
        {"linear": [(1, 2, 3), (-2, 4, 1)], "span": (0.2, 0.7), "offset": ARM},
        {"linear": [(1, 2, 3), (-2, 4, 1)], "span": (0.2, 0.7), "offset": ARM, "axes": "local"},
        {"uniform": (3, -2, 1), "offset": ARM, "axes": "projected"},
        {"pressure": -2},
    ],
    ids=" ".join,
)
def test_the_arrows_balance_the_solvers_reaction(shape, load):
    model = cantilever(**SHAPES[shape])
    model.add_load(**(load if "node" in load else {"member": "bar", **load}))
    reaction = fem.static(model).reactions["A"]
    # The trapezoidal rule on 40 steps is good to about 1 / 40^2.
    assert sum(map(resultant, symbols(model))) == pytest.approx(-reaction, abs=abs(reaction).max() / 40**2)


def test_a_torque_turns_against_its_reaction():
    model = cantilever()
    model.add_load(member="bar", torque=-6, span=(0.5, 1))
    reaction = fem.static(model).reactions["A"][3:]
    for each in symbols(model):
        assert each.vectors[0] * 26**0.5 / 2 == pytest.approx(-reaction)
        assert 2 < each.points[0, 0] < 4
    assert [each.text for each in symbols(model)] == ["", "torque 6 per length", ""]


def test_a_projected_load_along_its_member_applies_nothing_and_has_no_arrow():
    model = cantilever(end=(4, 0, 0))
    model.add_load(member="bar", uniform=(5, -3, 0), axes="projected")
    assert fem.static(model).reactions["A"][:2] == pytest.approx([0, 12])
    (row,) = symbols(model)
    assert row.text == "3 per projected length"
    assert (row.vectors == (0, -3, 0)).all()


def test_a_skew_support_moves_along_its_arrow_and_the_sketch_shows_it():
    model = cantilever(end=(4, 3, 0), axes=(0, 0, 1))
    model.add_load(node="A", displacement={"ux": -0.01})
    assert "z" in sketch(model).itertext()  # not seen face on, along the arrow
    model.add_load(node="A", displacement={"ry": 0.02})
    moved = np.ravel([each.vectors for each in symbols(model)])
    assert moved == pytest.approx(fem.static(model).displacements["A"])


def test_a_moment_stays_at_its_node_when_the_force_has_an_offset():
    model = cantilever()
    model.add_load(node="B", force=(1, 0, 0), moment=(0, 0, 2), offset=ARM)
    force, moment = (each.points[0] + each.arms[0] for each in symbols(model))
    assert force - ARM == pytest.approx(moment) == (4, 3, 1)


@pytest.mark.parametrize("moment", [(2, 0, 0), (0, -2, 0), (0, 0, 2), (0, 0, -2)])
def test_a_solid_curl_follows_the_right_hand_rule(moment):
    model = cantilever()
    model.add_load(node="B", moment=moment)
    (lines,) = (each.mesh for each in scene(model).layers if each.name == "loads (lines)")
    swept = np.cross(lines.points[::2] - (4, 3, 1), lines.points[1::2] - (4, 3, 1)).sum(0)
    assert 2 * swept / np.linalg.norm(swept) == pytest.approx(moment)


def test_both_drawings_label_every_kind_alike():
    model = cantilever(**SHAPES["arc"])
    model.add_node("C", 4, 0, 0)
    model.add_member("B", "C", SECTION, STEEL, kind="truss", pretension=500)
    model.add_member("A", "C", SECTION, STEEL, kind="cable", length=4.1)
    model.add_load(node="B", force=(0, 0, -11), moment=(3, 4, 0), case="live")
    model.add_load(node="A", displacement={"ux": 0.5, "uy": 0, "rz": -0.1})
    model.add_load(member="bar", torque=6, pressure=8, temperature=30, gradient=(0, 5))
    model.add_load(member="bar", linear=[(0, 0, -1000), (0, 0, 1000)], axes="projected", case="snow")
    model.add_load(gravity=(0, 0, -10))
    expected = {
        *("11 (live)", "moment 3 (live)", "moment 4 (live)", "ux = 0.5", "uy = 0", "rz = -0.1"),
        *("torque 6 per length", "pressure 8 per length", "ΔT = 30, dT/dz = 5", "Gravity: [0, 0, -10]"),
        *("1000 to 1000 per projected length (snow)", "pretension 500", "unstretched length 4.1"),
    }
    solid = scene(model)
    assert {label.text for label in solid.labels if label.colour == LOAD} | {*solid.notes} == expected
    assert {text.text for group in sketch(model) if group.get("fill") == LOAD for text in group} == expected


def test_loads_of_zero_draw_no_arrows():
    model = cantilever()
    model.add_load(node="B", force=(0, 0, 0))
    model.add_load(member="bar", uniform=(0, 0, 0), torque=0, pressure=0)
    assert not symbols(model)
    assert "load" not in scene(model).key
    assert all(each.get("stroke") != LOAD for each in sketch(model))


def test_a_sketch_needs_no_pyvista():
    code = "import sys, fem.sketches.structure; sys.exit('pyvista' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
