"""Tapers that end in a point, or nearly, against closed forms. x is the distance from the tip, over L."""

import pickle
from math import pi, sqrt

import mpmath
import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import iv, jv

import fem
from compare.case.extremes import max_stress
from compare.case.solver import Solver
from compare.cli import main
from fem import ModelError, Section

E, RHO, L, B, H = 30e6, 2.0, 20.0, 3.0, 0.5
MATERIAL = fem.Material(E, nu=0.3, density=RHO)
# The section at a share s of its full size, and the powers of s in A and in Iz.
TAPERS = {
    "plan": (lambda s: Section.rectangle(B * s, H), 1, 1),
    "wedge": (lambda s: Section.rectangle(B, H * s), 1, 3),
    "cone": (lambda s: Section.circle(H * s), 2, 4),
    "hollow cone": (lambda s: Section.tube(H * s, H * s / 10), 2, 4),
    "parabola": (lambda s: Section(B * H * s**0.5, Iz=B * H**3 / 12 * s**1.5), 0.5, 1.5),
}
UNIFORM_STRENGTH = """\
plane = "xy"
parameters.tip = 0
materials.m = { E = 30e6, nu = 0 }
sections.root = { shape = "rectangle", width = 3, depth = 0.5 }
sections.tip = { shape = "rectangle", width = "tip", depth = 0.5 }
nodes = { A = [0, 0], B = [20, 0] }
supports = { A = "fixed" }
members = [{ nodes = ["A", "B"], section = "root", end_section = "tip", material = "m" }]
loads = [{ node = "B", force = [0, -10] }]
"""
either_way = pytest.mark.parametrize("from_tip", [False, True])


def point_of(kind):
    return TAPERS[kind][0](1).point({"plan": "width", "wedge": "depth"}.get(kind))


def cantilever(kind, tip=0.0, from_tip=False, plane="xy", **theory):
    """Fixed at A, with its tip at B. Gives the model and the section at A."""
    section, area, inertia = TAPERS[kind]
    model = fem.Model(plane=plane, theory=fem.Theory(**theory))
    model.add_nodes("AB", [(0, 0, 0), (L, 0, 0)])
    ends = [("A", section(1)), ("B", section(tip) if tip else point_of(kind))]
    (start, first), (end, last) = ends[:: -1 if from_tip else 1]
    taper = {"A": area, "Iz": inertia} if kind == "parabola" else None
    model.add_member(start, end, first, MATERIAL, end_section=last, taper=taper, name="m")
    model.add_support("A")
    return model, section(1)


def agrees(value, error, expected, within=1e-6):
    assert np.all(abs(value - expected) <= error)
    assert np.all(error <= within * abs(expected))


def test_the_beam_of_uniform_strength_in_a_file(tmp_path):
    """Its stress is 6 P L / (b h^2) all along, and its tip sinks by P L^3 / (2 E I)."""
    (tmp_path / "beam.toml").write_text(UNIFORM_STRENGTH)
    model = fem.load(tmp_path / "beam.toml")
    result = fem.static(model)
    agrees(result.displacements["B"][1], result.displacement_error[1], -10 * L**3 / (2 * E * B * H**3 / 12))
    for tip in (0, 1e-6):
        agrees(*max_stress()(Solver(fem.load(tmp_path / "beam.toml", {"tip": tip})), {}), 1600, 1e-9)
    fem.save(model, tmp_path / "again.toml")
    assert fem.load(tmp_path / "again.toml") == model
    study = 'model = "beam.toml"\nmeasure = "max_stress()"\nformula = "6*10*20/(width_root*0.5^2)"\n'
    (tmp_path / "study.toml").write_text(study + "[grid]\ntip = [0, 1e-6, 1, 2]\n")
    assert main(["check", str(tmp_path / "study.toml")]) == 0


@pytest.mark.parametrize(
    "tip", ["A = 0", 'shape = "circle", diameter = 0', 'shape = "box", width = 0, depth = 0, thickness = 0']
)
def test_a_file_has_points_of_any_shape_and_saves_them(tmp_path, tip):
    """Similar sections have A as x^2 and I as x^4, so their own weight bends them by w L^4 / (24 E I)."""
    text = UNIFORM_STRENGTH.replace('shape = "rectangle", width = "tip", depth = 0.5', tip)
    text = text.replace("parameters.tip = 0", "").replace("nu = 0", "nu = 0, density = 2")
    (tmp_path / "spire.toml").write_text(text.replace('node = "B", force = [0, -10]', "gravity = [0, 1]"))
    model = fem.load(tmp_path / "spire.toml")
    assert fem.static(model).displacements["B"][1] == pytest.approx(RHO * L**4 / (2 * E * H**2))
    fem.save(model, tmp_path / "again.toml")
    assert fem.load(tmp_path / "again.toml") == model == pickle.loads(pickle.dumps(model))


@either_way
@pytest.mark.parametrize("kind", ["plan", "wedge", "cone", "hollow cone"])
def test_a_pointed_cantilever_under_its_own_weight(kind, from_tip):
    """With A as x^m and I as x^n, the moment goes as x^(m + 2), and the curvature as x^(m + 2 - n)."""
    (model, root), (_, m, n) = cantilever(kind, 0, from_tip), TAPERS[kind]
    model.add_load(gravity=(0, 1))
    result, moment = fem.static(model), RHO * root.A * L**2 / ((m + 1) * (m + 2))
    expected = moment / (E * root.Iz) * np.array([L**2 / (m + 4 - n), L / (m + 3 - n)])
    agrees(result.displacements["B"][[1, 5]], result.displacement_error[[1, 5]], expected)
    agrees(*max_stress()(Solver(model), {}), moment * H / 2 / root.Iz)


@either_way
def test_the_parabolic_beam_of_uniform_strength(from_tip):
    """Its curvature is unbounded. Yet the tip sinks by 2 P L^3 / (3 E I), and turns by 2 P L^2 / (E I)."""
    model, root = cantilever("parabola", 0, from_tip)
    model.add_load(node="B", force=(0, 1))
    with pytest.warns(fem.AccuracyWarning):
        result = fem.static(model)
    expected = np.array([2 * L / 3, 2]) * L**2 / (E * root.Iz)
    agrees(result.displacements["B"][[1, 5]], result.displacement_error[[1, 5]], expected, 1e-4)
    with pytest.raises(ModelError, match="grows without bound"):
        max_stress(fibre_y=H / 2)(Solver(model, 1e-3), {})


def test_a_beam_on_two_points():
    """A diamond in plan, under a load in the middle, bends to a circle and sinks by P L^3 / (32 E I)."""
    model, (section, *_) = fem.Model(plane="xy"), TAPERS["plan"]
    model.add_nodes("AMB", [(0, 0), (L / 2, 0), (L, 0)])
    model.add_member("A", "M", point_of("plan"), MATERIAL, end_section=section(1), axial=False)
    model.add_member("M", "B", section(1), MATERIAL, end_section=point_of("plan"))
    model.add_support("A", "pinned")
    model.add_support("B", ["uy"])
    model.add_load(node="M", force=(0, 1))
    result = fem.static(model)
    agrees(result.displacements["M"][1], result.displacement_error[1], L**3 / (32 * E * section(1).Iz))
    agrees(*max_stress()(Solver(model), {}), L / 4 / (B * H**2 / 6))


def kirchhoff(n, root):
    """The frequencies of a wedge (n = 1) or a cone (n = 2), where J_n I_(n+1) + J_(n+1) I_n vanishes."""

    def residual(z):
        return jv(n, z) * iv(n + 1, z) + jv(n + 1, z) * iv(n, z)

    roots = np.array([brentq(residual, z, z + pi, xtol=1e-14) for z in 2 + n + pi * np.arange(4)])
    assert roots[0] ** 2 / 4 == pytest.approx({1: 5.315, 2: 8.719}[n], abs=1e-3)
    return roots**2 / (4 * L**2) * sqrt(E * root.Iz / (RHO * root.A)) / (2 * pi)


@either_way
@pytest.mark.parametrize(("kind", "plane"), [("wedge", "xy"), ("cone", "xy"), ("cone", None)])
def test_kirchhoffs_wedge_and_cone(kind, plane, from_tip):
    model, root = cantilever(kind, 0, from_tip, plane)
    result, expected = fem.modes(model, 4), kirchhoff(TAPERS[kind][1], root)
    agrees(
        result.frequencies, result.errors * result.frequencies, expected if plane else expected[[0, 0, 1, 1]]
    )


def critical_thrust(n, k, root):
    """At the root, if I goes as x^n and the thrust as x^k: (x^n u')' + c x^k u = 0 is Bessel's equation."""
    return (float(mpmath.besseljzero((n - 1) / (k + 2 - n), 1)) * (k + 2 - n) / 2) ** 2 * E * root.Iz / L**2


@either_way
@pytest.mark.parametrize("kind", ["plan", "wedge", "cone", "parabola"])
def test_a_pointed_column_under_its_own_weight(kind, from_tip):
    (model, root), (_, m, n) = cantilever(kind, 0, from_tip), TAPERS[kind]
    model.add_load(gravity=(-1, 0))
    result, weight = fem.buckle(model), RHO * root.A * L / (m + 1)
    agrees(result.load_factors, result.errors * result.load_factors, critical_thrust(n, m + 1, root) / weight)


def test_a_force_on_a_point_can_buckle_a_column_that_does_not_shorten():
    model, root = cantilever("plan", axial=False)
    model.add_load(node="B", force=(-1, 0))
    result = fem.buckle(model)
    agrees(result.load_factors, result.errors * result.load_factors, critical_thrust(1, 0, root))


@either_way
def test_a_cone_that_nearly_ends_in_a_point(from_tip):
    """Under its own weight it is the whole cone, which is longer by 1 / (1 - tip), but for 1e-11."""
    tip = 1e-6
    model, root = cantilever("cone", tip, from_tip)
    model.add_load(gravity=(0, 1))
    result, moment = fem.static(model), RHO * root.A * (L / (1 - tip)) ** 2 / 12
    expected = moment / (E * root.Iz) * L**2 / 2
    agrees(result.displacements["B"][1], result.displacement_error[1] + 1e-10 * expected, expected)
    value, error = max_stress()(Solver(model), {})
    agrees(value, error + 1e-10 * value, moment * H / 2 / root.Iz)


@either_way
def test_the_modes_of_a_cone_that_nearly_ends_in_a_point(from_tip):
    """They are those of the whole cone, which is longer by 1 / (1 - tip), but for 1e-10."""
    tip = 1e-6
    model, root = cantilever("cone", tip, from_tip)
    model.add_load(gravity=(-1, 0))
    vibration, buckling = fem.modes(model, 4), fem.buckle(model)
    expected = kirchhoff(2, root) * (1 - tip) ** 2
    agrees(vibration.frequencies, (vibration.errors + 1e-10) * expected, expected)
    expected = critical_thrust(4, 3, root) / (RHO * root.A * L / 3) * (1 - tip) ** 3
    agrees(buckling.load_factors, (buckling.errors + 1e-10) * expected, expected)


@either_way
def test_the_stress_peaks_beside_a_blunt_tip(from_tip):
    """A wedge under a force has its greatest stress where it is twice as deep as at the tip."""
    tip = 1e-6
    model, _ = cantilever("wedge", tip, from_tip)
    model.add_load(node="B", force=(0, 1))
    agrees(*max_stress()(Solver(model), {}), 6 * L * tip / (1 - tip) / (B * (2 * tip * H) ** 2))


@pytest.mark.parametrize(
    "options", [{}, {"axial": False}, {"foundation": {"uy": 50.0}}, {"through": (9, 2, 0)}]
)
def test_a_steep_taper_is_the_same_from_either_end(options):
    """From its thin end, the element is integrated backwards."""
    sections = [Section(s**2, s**4 / 50, s**4 / 10, s**4 / 80, Cw=s**6 / 100) for s in (1, 0.25)]
    results = []
    for step in (1, -1):
        model, (start, end), (first, last) = fem.Model(), "AB"[::step], sections[::step]
        model.add_nodes("AB", [(0, 0, 0), (L, 0, 0)])
        material = fem.Material(E, nu=0.3, density=RHO, expansion=1e-5)
        model.add_member(start, end, first, material, end_section=last, name="m", **options)
        model.add_support("A")
        model.add_support("B", ["uz"])
        model.add_load(node="B", force=(-3, 1, 0), moment=(1, 1, 0))
        model.add_load(member="m", uniform=(0, 0.1, 0.2))
        model.add_load(member="m", temperature=20)
        result = fem.static(model, second_order=True)
        results.append([*result.displacements["B"], *result.reactions["A"], *fem.modes(model, 2).frequencies])
    assert results[0] == pytest.approx(results[1], rel=1e-6)


def test_a_small_moment_on_a_blunt_tip_is_not_taken_for_none():
    model, _ = cantilever("plan", 1e-6)
    model.add_load(node="B", force=(0, 1), moment=(0, 0, 1e-3))
    agrees(*max_stress()(Solver(model), {}), 6e-3 / (1e-6 * B * H**2))


@pytest.mark.parametrize(
    ("kind", "load", "words"),
    [
        ("plan", {"node": "B", "moment": (0, 0, 1)}, "its rotation would be unbounded"),
        (
            "plan",
            {"node": "B", "force": (1, 1)},
            "its stretch would be unbounded; give the member axial = false",
        ),
        ("wedge", {"node": "B", "force": (0, 1)}, "its deflection would be unbounded"),
        ("wedge", {"member": "m", "at": 1, "force": (0, 1)}, "its deflection would be unbounded"),
        ("wedge", {"member": "m", "uniform": (0, 1)}, "its rotation would be unbounded"),
        ("cone", {"member": "m", "uniform": (0, 1)}, "its deflection would be unbounded"),
        ("cone", {"member": "m", "linear": [(0, 1), (0, 0)]}, "its rotation would be unbounded"),
    ],
)
def test_a_load_that_the_point_cannot_carry_gets_no_number(kind, load, words):
    model, _ = cantilever(kind)
    model.add_load(**load)
    with pytest.raises(ModelError, match=f"the pointed end of member 'm' cannot carry the load: {words}"):
        fem.static(model)


def joined(model):
    model.add_node("C", 2 * L, 0, 0)
    model.add_member("B", "C", Section.circle(H), MATERIAL)


@pytest.mark.parametrize(
    ("change", "analysis", "words"),
    [
        (joined, fem.static, "lies at a joint, node 'B'"),
        (lambda m: m.add_spring("B", {"uy": 1.0}), fem.static, "lies at a joint"),
        (lambda m: m.add_support("B"), fem.static, "cannot carry the reactions of its support"),
        (lambda m: m.add_mass("B", 1.0), fem.modes, "cannot carry the inertia of its mass"),
        (lambda m: None, fem.modes, "inertia in torsion.*make the model plane"),
        (lambda m: m.add_load(node="B", force=(0, 1, 0)), fem.buckle, "no lowest buckling mode"),
        (lambda m: m.add_load(node="B", force=(0, 1, 0)), fem.path, "not defined for large displacements"),
    ],
)
def test_what_has_no_answer_at_a_point_is_refused(change, analysis, words):
    model, _ = cantilever("plan", plane=None)
    change(model)
    with pytest.raises(ModelError, match=f"the pointed end of member 'm' .*{words}"):
        analysis(model)


@pytest.mark.parametrize(
    ("section", "end_section", "words"),
    [
        (point_of("plan"), None, "width must be positive, not 0, unless it is the pointed end"),
        (point_of("parabola"), point_of("parabola"), "A must be positive"),
        (Section.circle(H), point_of("plan"), "the other end must be a rectangle"),
    ],
)
def test_a_section_without_area_is_only_for_the_point_of_a_taper(section, end_section, words):
    model, _ = cantilever("plan")
    with pytest.raises(ModelError, match=words):
        model.add_member("A", "B", section, MATERIAL, end_section=end_section)


def test_a_load_on_a_support_does_not_make_statics_judge_the_stability_of_a_point():
    model = fem.Model()
    model.add_node("wall", 0, 0, 0)
    model.add_node("tip", 2, 0, 0)
    wide = fem.Section.rectangle(0.3, 0.1)
    model.add_member("wall", "tip", wide, fem.Material(1e9, nu=0.3), end_section=wide.point("width"))
    model.add_support("wall", "fixed")
    model.add_load(node="tip", force=(0, -1, 0))
    model.add_load(node="wall", force=(5, 0, 0))
    result = fem.static(model)
    assert result.reactions["wall"][:3] == pytest.approx([-5, 1, 0])  # by equilibrium
    assert any("goes straight into a support" in text for text in result.warnings)
