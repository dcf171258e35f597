"""Every figure on the page of unsafe rules, worked out anew."""

import functools
import math
import re
from dataclasses import replace

import pytest
from manual import DOCS, FIGURE, NOTABLE, RULES, printed, result
from pytest import approx
from rule_scopes import C24, GIRDER_DEPTH, S355, SCOPES, WORST, depth_and_modulus, hunt, value, within

from analytic.critical_moments import env_load_factors, three_factor_moment
from analytic.restrained_columns import sway_length_factor
from analytic.steel_columns import reduction_factor
from compare import Case, Claim, Grid, catalogue, check, critical_load, load_factor
from compare.case.nonlinear import NonlinearSolver
from compare.catalogue._rules import bending_stiffness, lateral_stiffnesses
from compare.catalogue._storeys import critical_joint_load
from compare.cli.selection import select
from models.general import beam, portal_frame
from models.rule_members import monosymmetric_section

PAGE = (DOCS / "unsafe-rules.md").read_text("utf-8")


def rows():
    """Each case's row, by the headings of its table."""
    found = {}
    for table in re.findall(r"(?:^\|.*\n)+", PAGE, re.M):
        headings, _, *lines = (
            [cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()
        )
        if "Case" in headings:
            found |= {line[-1].strip("`"): dict(zip(headings, line, strict=True)) for line in lines}
    return found


ROWS = rows()


def figures(sentence):
    """The figures that the page has in the place of each {}."""
    pattern = re.escape(sentence).replace(r"\{\}", f"({FIGURE})")
    return [printed(each) for each in re.search(pattern, " ".join(PAGE.split())).groups()]


def solved(name, point, *, on_path=False):
    case = catalogue.cases()[name]
    solver = case.solver(case.build(point), 1e-5, None)
    return float(case.measure(NonlinearSolver(solver) if on_path else solver, case.complete(point))[0])


@functools.cache
def at_worst(name):
    return value(name, WORST[name]), solved(name, WORST[name])


def strength(name, point, critical):
    """In proportion to the design resistance of a beam with this critical moment or stress."""
    if name.startswith("aisc"):
        return critical
    if name.startswith("ec5"):  # kcrit of EN 1995-1-1, eq. 6.34
        slenderness = math.sqrt(C24 / critical)
        return min(1.56 - 0.75 * slenderness, 1) if slenderness <= 1.4 else slenderness**-2
    slenderness = math.sqrt(S355 * depth_and_modulus(point)[1] / critical)
    return float(reduction_factor(slenderness, "d" if "top_share" in point else "b"))


def unsafe(name, error):
    return error if catalogue.cases()[name].measure.safe == "below" else -error


def test_every_rule_with_a_safe_side_is_hunted():
    cases = [catalogue.cases()[name] for name in RULES if "benchmark" not in name]
    assert SCOPES.keys() == {case.name for case in cases if case.measure.safe and case.claim.kind != "exact"}
    assert ROWS.keys() == WORST.keys()


@pytest.mark.parametrize("name", ROWS)
def test_a_row_has_the_errors_of_its_worst_point(name):
    row, point, (rule, linear) = ROWS[name], WORST[name], at_worst(name)
    assert within(name, point)
    assert unsafe(name, rule / linear - 1) > NOTABLE
    assert rule / linear - 1 == printed(row.get("Linear") or row["Error"])
    if "True" in row:
        assert rule / solved(name, point, on_path=True) - 1 == printed(row["True"])
    if "%" in row.get("Strength", ""):
        assert strength(name, point, rule) / strength(name, point, linear) - 1 == printed(row["Strength"])
    assert ("(withdrawn)" in row["Rule"]) == ("ENV" in catalogue.cases()[name].source)


@pytest.mark.parametrize("name", SCOPES)
def test_no_point_of_a_rule_s_own_grid_is_worse_within_the_scope(name):
    worst = unsafe(name, at_worst(name)[0] / at_worst(name)[1] - 1) if name in WORST else NOTABLE
    beyond = [point for point in result(name).points if unsafe(name, point.error) > worst + 1e-4]
    assert [point.parameters for point in beyond if within(name, point.parameters)] == []


def test_the_page_has_every_unsafe_error_of_the_catalogue_s_grids_in_scope_or_not():
    rules = [name for name in RULES if catalogue.cases()[name].measure.safe]
    errors = {name: max(result(name).error_range, key=functools.partial(unsafe, name)) for name in rules}
    notable = {name: error for name, error in errors.items() if unsafe(name, error) > NOTABLE}
    assert notable.keys() <= ROWS.keys()
    beyond = {
        name: error
        for name, error in notable.items()
        if abs(error) > abs(at_worst(name)[0] / at_worst(name)[1] - 1) + 1e-4
    }
    quoted = re.findall(f"({FIGURE}) for `([\\w-]+)`", " ".join(PAGE.split()))
    assert beyond == {name: printed(figure) for figure, name in quoted}


@pytest.mark.parametrize("name", WORST)
def test_the_command_line_can_set_a_worst_point(name):
    (case,) = select([name], {key: str(each) for key, each in WORST[name].items()})
    assert list(case.grid) == [WORST[name]]


def test_a_hunt_looks_on_the_unsafe_side_although_the_other_errs_more():
    found = hunt("aisc-b1-transverse-load", examples=10)
    assert found.parameters == WORST["aisc-b1-transverse-load"]


def c3_error(name, point, *, exact_zj=True, C3=None):
    share = point["top_share"]
    girder, (C1, _, tabulated) = monosymmetric_section(share), env_load_factors(point["load"])
    zj = -girder.beta_z / 2 if exact_zj else (0.8 if share > 0.5 else 1) * (2 * share - 1) * GIRDER_DEPTH / 2
    stiffnesses = lateral_stiffnesses(girder, 210e9, 81e9)
    rule = three_factor_moment(*stiffnesses, point["length"], C1, C3=C3 or tabulated, zj=zj)
    return rule / solved(name, point) - 1


def test_the_readings_of_c3():
    names = name, _ = "ec3-c3-point-load", "ec3-c3-uniform-load"
    approximate = [c3_error(each, WORST[each], exact_zj=False) for each in names]
    assert approximate == figures("gives {} for the point load and {} for the uniform one")
    assert [c3_error(name, WORST[name], C3=0.41)] == figures("with 0.41 in its place the error is {}")

    point = WORST[name] | {"length": 5.0}
    gain = strength(name, point, value(name, point)) / strength(name, point, solved(name, point)) - 1
    assert [c3_error(name, point), c3_error(name, point, exact_zj=False), gain] == figures(
        "errs by {}, or {} with the approximate zj, and the exact reading adds {}"
    )
    assert abs(c3_error(name, point, C3=0.41)) < NOTABLE


def errors(case, *measures):
    return [check(replace(case, measure=each), workers=1).points[0].error for each in measures]


def test_bending_before_buckling_makes_up_most_of_what_a_joist_lacks():
    width, depth, length, E = 0.06, 0.18, 3.6, 7.4e9
    case = Case(
        formula=lambda: 0.78 * width**2 * E / (depth * length) * width * depth**2 / 6,
        model=lambda section: beam(section, length, E=E, G=E / 16),
        measure=load_factor(),
        grid=Grid(section=f"rectangle {width} x {depth}"),
        claim=Claim.measured(),
    )
    assert errors(case, load_factor(), critical_load()) == figures("linear error is {} and the true one {}")


@pytest.mark.parametrize(
    ("column", "height", "girder", "limit"),
    [("HEB200", 4, "IPE600", False), ("HEB160", 5, "IPE600", False), ("HEB100", 8, "HEM1000", True)],
)
def test_the_estimate_from_drift_as_a_portal_s_beam_grows_rigid(column, height, girder, limit):
    """The exact load is that of the alignment chart."""
    span, EI = 6, bending_stiffness(column, 210e9)
    k = bending_stiffness(girder, 210e9) * height / (EI * span)
    estimate = 12 * EI / height**2 * (6 * k + 1) / (6 * k + 4)
    exact = math.pi**2 * EI / (sway_length_factor(1 / k, 0) * height) ** 2
    case = Case(
        formula=lambda: estimate,
        model=lambda feet: portal_frame(
            column, girder, span, height, feet=feet, uniform=0, column_load=1, axial=False
        ),
        measure=load_factor(),
        grid=Grid(feet="fixed"),
        claim=Claim.measured(),
    )
    linear, true = errors(case, load_factor(), critical_load())
    assert [linear, true] == approx([estimate / exact - 1] * 2, abs=1e-5)
    assert 0.17 < linear < 12 / math.pi**2 - 1
    if limit:
        assert [linear, 12 / math.pi**2 - 1] == 2 * figures("which is {}")
        assert f"has a factor of {10 / (1 + linear):.1f}." in PAGE


def test_b1_under_a_moderate_thrust():
    name, point = "aisc-b1-end-moments", {"psi": 1.0, "load_ratio": 0.3}
    assert [value(name, point) / solved(name, point) - 1] == figures("At 30% the error is {}")


def test_the_largest_b2_of_a_frame_covers_its_lowest_storey():
    point = WORST["aisc-b2"]
    loads = critical_joint_load(point["storeys"], point["beam"], point["feet"], frame_share=1)
    largest = 1 / (1 - (1 - 1 / point["B2"]) * loads[0] / loads.min())
    assert at_worst("aisc-b2")[1] < largest == approx(1.5, abs=0.01)
