"""The greatest values along members, and the parameter at which one reaches a limit, against closed forms."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq
from study_kit import write_study

import fem
from compare import Case, Grid, check, displacement, load_study
from compare.case.extremes import max_deflection, max_force, max_moment, max_stress
from compare.case.limits import value_at_limit
from compare.case.solver import Solver
from fem import ModelError, Section, SolveError

E, L = 200e9, 4.0
BAR = Section.rectangle(0.05, 0.1)
EI = E * BAR.Iz
EULER = math.pi**2 * EI / L**2
STEEL = fem.Material(E=E, nu=0.3, density=7850)


def span(start="pinned", end=("uy",), section=BAR, plane="xy", **options):
    model = fem.Model(plane=plane)
    model.add_node("A", 0, 0, 0)
    model.add_node("B", L, 0, 0)
    model.add_member("A", "B", section, STEEL, name="beam", **options)
    model.add_support("A", start)
    if end:
        model.add_support("B", end)
    return model


def loaded(model, **load):
    model.add_load(**load)
    return model


def agrees(measure, model, expected, within=1e-6):
    """The error bound is honest, and is no larger than it need be. Gives the solver."""
    solver = Solver(model, 1e-8)
    value, bound = measure(solver, {})
    assert abs(value - expected) <= bound + 1e-14 * expected
    assert bound <= within * expected
    return solver


def test_a_propped_cantilever_under_uniform_load():
    model = loaded(span("fixed"), member="beam", uniform=[0, -1])
    x = (15 - math.sqrt(33)) / 16
    solver = agrees(max_deflection(), model, L**4 * x**2 * (1 - x) * (3 - 2 * x) / (48 * EI))
    assert solver.place == "member beam at 0.5785 of its length"
    agrees(max_deflection("beam", "uy", place=True), model, x, within=1e-4)
    agrees(max_moment(), model, L**2 / 8)
    agrees(max_force("Mz", sign=1), model, 9 * L**2 / 128)
    agrees(max_stress(), model, L**2 / 8 / (0.05 * 0.1**2 / 6))


def test_a_peak_at_a_point_load_is_found_on_either_side_of_the_jump():
    for at in (0.3137, 0.6863):
        agrees(max_moment(), loaded(span(), member="beam", at=at, moment=1), 0.6863)
        agrees(max_moment(), loaded(span(), member="beam", at=at, force=[0, -1]), L * 0.3137 * 0.6863)


def test_a_narrow_peak_on_an_elastic_foundation():
    # Hetenyi (1946): a long beam with a load at its free end.
    rate = 400 / L
    model = loaded(span(["ux"], None, foundation={"uy": 4 * EI * rate**4}), node="B", force=[0, -1])
    peak = math.exp(-math.pi / 4) * math.sin(math.pi / 4) / rate
    # The search adds next to nothing to the solver's own bounds on My and Mz.
    agrees(max_moment(), model, peak, within=1.5 * Solver(model, 1e-8).static().force_error[5] / peak)


def test_the_place_of_a_plateau_is_in_doubt():
    model = loaded(span("fixed", None), node="B", moment=1)
    assert max_moment("beam", place=True)(Solver(model), {})[1] >= 0.5


def test_the_greatest_of_many_members_is_named():
    model = span("fixed", None)
    model.add_node("C", L, 1)
    model.add_member("B", "C", BAR, STEEL, name="post")
    model.add_load(node="C", force=[0, -1])
    assert agrees(max_force("N"), model, 1).place.startswith("member post")
    agrees(max_moment(["beam", "post"]), model, L)


def test_a_tapered_cantilever_is_most_stressed_where_it_is_twice_as_deep_as_its_tip():
    model = span("fixed", None, Section.circle(0.3), end_section=Section.circle(0.1))
    # Round, it is so at one and a half times the tip's diameter (Gere, Mechanics of Materials).
    agrees(max_stress(), loaded(model, node="B", force=[0, -1]), 32 * (L / 4) / (math.pi * 0.15**3))
    model = span("fixed", None, Section.rectangle(0.1, 0.4), end_section=Section.rectangle(0.1, 0.1))
    agrees(max_stress(), loaded(model, node="B", force=[0, -1]), 6 * (L / 3) / (0.1 * 0.2**2))


@pytest.mark.parametrize(
    "section", [Section.angle(0.06, 0.1, thickness=0.01), Section.tee(0.1, 0.1, 0.01, 0.02)]
)
def test_the_stress_under_an_eccentric_pull_is_that_of_equilibrium(section):
    # The linear stress whose resultant is a unit pull at the offset, whatever the signs of My and Mz.
    offset = np.array([0.03, -0.02])
    slope = np.linalg.solve([[section.Iz, section.Iyz], [section.Iyz, section.Iy]], offset)
    expected = np.abs(1 / section.A + fem.sections.outline(section)[0] @ slope).max()
    model = loaded(
        span("fixed", None, section, None, y_axis=[0, 1, 0]), node="B", force=[1, 0, 0], offset=[0, *offset]
    )
    agrees(max_stress(), model, expected)


def test_a_section_given_by_constants_needs_its_fibre_only_if_it_bends():
    section = Section(A=2e-3, Iz=1e-6)
    agrees(max_stress(), loaded(span(section=section), node="B", force=[-1, 0]), 500)
    bent = loaded(span(section=section), node="B", moment=1)
    agrees(max_stress(fibre_y=0.05), bent, 5e4)
    for measure in (max_stress(), max_stress(fibre_z=0.05)):
        with pytest.raises(ModelError, match=r"member 'beam'.*fibre_y"):
            measure(Solver(bent), {})


def test_the_stress_of_warping_is_not_left_out_in_silence():
    model = span("fixed", None, Section.rolled("IPE300", "m"), None, warping={"start": "held"})
    solver = Solver(loaded(model, node="B", force=[0, -1, 0], offset=[0, 0, 0.1]))
    max_stress()(solver, {})
    assert "stress of warping" in solver.warnings[-1]


def strut(P=1.0, e=0.01):
    return loaded(loaded(span(), node="B", force=[-P, 0], moment=P * e), node="A", moment=-P * e)


def limit_of(measure, **point):
    case = Case(formula=lambda: 1, model=strut, measure=measure, grid=Grid(**point))
    return measure(case.solver(case.build(point), 1e-8), case.complete(point))


@pytest.mark.parametrize("start", [1.0, 100 * EULER])
def test_first_yield_is_that_of_the_secant_formula(start):
    def excess(P):
        return P / BAR.A + P * 0.01 * 0.05 / BAR.Iz / math.cos(math.pi / 2 * math.sqrt(P / EULER)) - 235e6

    expected = brentq(excess, 1, 0.999 * EULER, rtol=1e-15)
    value, bound = limit_of(value_at_limit("P", max_stress(second_order=True), 235e6), P=start)
    assert abs(value - expected) <= bound <= 1e-6 * expected


def test_a_limit_that_is_not_reached_is_an_error():
    with pytest.raises(SolveError, match=f"buckles at P = {EULER // 100:.0f}"):
        limit_of(value_at_limit("P", max_stress(second_order=True), 235e6), e=0.0)
    with pytest.raises(SolveError, match="below its limit both at P = 0 and at 10"):
        limit_of(value_at_limit("P", displacement("B", "ux"), 1.0, 0, 10))
    with pytest.raises(ModelError, match="did you mean 'P'"):
        limit_of(value_at_limit("p", max_moment(), 1.0))


@pytest.mark.parametrize(
    "keys",
    [
        # EI is derived from I, so it must follow it.
        {
            "measure": "\"value_at_limit('I', load_factor(1) / EI * I, 4e-6)\"",
            "formula": '"4e-6 * L^2 / 4.493409457909064^2"',
        },
        {
            "measure": "\"value_at_limit(L, displacement('head', 'uy'), 1e-9 * L^2)\"",
            "formula": '"1e9 / (E * A)"',
        },
        {"measure": "\"2 * max_force('N', 'column', sign=-1) + max_stress() * A\"", "formula": 3},
    ],
)
def test_in_a_study(tmp_path, keys):
    result = check(load_study(write_study(tmp_path, "[grid]\nE = [70e9, 210e9]", **keys)))
    assert result.verdict == "holds", result.diagnosis


def test_a_study_of_a_greatest_value_tells_its_place(tmp_path):
    keys = {"model": '"beam"', "measure": '"max_stress()"', "formula": '"length^2 / (9 * sqrt(3)) / Wz"'}
    result = check(load_study(write_study(tmp_path, '[grid]\nload = "triangular"', **keys)))
    assert (result.verdict, result.points[0].place) == ("holds", "member beam at 0.5774 of its length")


def test_the_greatest_deflection_of_a_beam_bent_into_an_arc(tmp_path):
    keys = {"model": '"beam"', "measure": "\"max_deflection(direction='uy', nonlinear=true)\""}
    keys["formula"] = '"R * (1 - cos(length / (2 * R)))"'
    rest = '[definitions]\nR = "E * Iz / magnitude"\n[grid]\nplane = true\nmagnitude = 3e6'
    assert check(load_study(write_study(tmp_path, rest, **keys))).verdict == "holds"
