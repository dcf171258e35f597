"""Formulas as people have them: piecewise, right in part of the range, or with parameters that go together.

The right formulas follow from the statics of a simple beam, Euler's load and the secant formula.
"""

import math
import re

import pytest
from diagnosis_kit import found, within

import femcheck
from compare.cli import main

BEAM = 'model = "beam"\nmeasure = "{}"\nformula = "{}"\n{}\n[grid]\nload = "point"\n{}'
MOMENT, SAG = "abs(section_force('beam', x/length, 'Mz'))", "-member_displacement('beam', x/length, 'uy')"
ALONG = "at = [0.3, 0.65]\nx = [0.6, 1.5, 2.4, 3.3, 4.5, 5.4]"
LEFT, RIGHT = "magnitude*(1 - at)*x", "magnitude*at*(length - x)"
NEAR_SAG = "magnitude*b*x*(length**2 - b**2 - x**2)/(6*E*I_strong*length)"
B = '[definitions]\nb = "length*(1 - at)"'


@pytest.fixture
def checked(tmp_path):
    def checked(text):
        (tmp_path / "study.toml").write_text(text)
        result = femcheck.check(femcheck.load_study(tmp_path / "study.toml"), workers=1)
        assert not found(result, "stopped")
        return result

    return checked


def test_a_flipped_comparison(checked):
    shear, formula = "abs(section_force('beam', s, 'Vy'))", "magnitude*(1 - at) if s {} at else magnitude*at"
    result = checked(
        BEAM.format(shear, formula.format(">"), "", "at = [0.3, 0.65]\ns = [0.1, 0.4, 0.55, 0.9]")
    )
    assert (result.repair, "> should be <" in result.diagnosis) == (formula.format("<"), True)


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        (f"{LEFT} if x <= at*length else magnitude*at*(length + x)", "a plus sign should be minus"),
        (f"{LEFT} if x <= at*length else magnitude*at*length", "is missing"),
        (f"{LEFT} if x <= at else {RIGHT}", "length is missing"),
        (f"{RIGHT} if x <= at*length else {LEFT}", "<= should be >="),
        (f"{LEFT} if x <= at*length else 0", "the branch 0 needs another formula"),
        (LEFT, "a branch is missing, for it holds only where x <= "),
        (RIGHT, "a branch is missing, for it holds only where x >= "),
    ],
)
def test_branches_of_the_moment_under_a_point_load(checked, wrong, words):
    result = checked(BEAM.format(MOMENT, wrong, "", ALONG))
    assert words in result.diagnosis
    other = "at = [0.2, 0.9]\nx = [0.3, 1.01, 4.4, 4.6]\nlength = 5\nmagnitude = 7"
    assert checked(BEAM.format(MOMENT, result.repair, "", other)).verdict == "holds"


def test_branches_that_have_changed_places(checked):
    formula = "{} if x > at*length else ({} if x > 0.2*length else {})"
    result = checked(BEAM.format(MOMENT, formula.format(LEFT, LEFT, RIGHT), "", ALONG))
    assert (result.repair, "changed places" in result.diagnosis) == (formula.format(RIGHT, LEFT, LEFT), True)


def test_the_missing_branch_of_a_deflection(checked):
    result = checked(BEAM.format(SAG, NEAR_SAG, B, ALONG))
    assert result.repair.startswith(f"{NEAR_SAG} if x <= ")
    other = "at = [0.2, 0.9]\nx = [0.3, 2, 4.8]\nlength = 5"
    assert checked(BEAM.format(SAG, result.repair, B, other)).verdict == "holds"


def test_a_repair_that_holds_on_one_side_of_the_load(checked):
    wrong, grid = NEAR_SAG.replace("- x", "+ x"), "at = [0.3, 0.4]\nx = [0.6, 1.2, 1.8]"
    result = checked(BEAM.format(SAG, wrong, B, grid))
    assert result.repair == NEAR_SAG
    assert "fails at the fresh point" in result.diagnosis
    where = re.search('where = "(.*?)"', result.diagnosis)
    assert where[1] in ("x <= at*length", "at >= x/length")
    mended = checked(BEAM.format(SAG, result.repair, B, f"{grid}\n{where[0]}"))
    assert (mended.verdict, len(mended.points)) == ("holds", 6)


def test_a_change_that_fits_only_the_grid_is_shown_but_is_no_repair(checked):
    # With the load at the middle the tangent is 1, so several edits give P L / 4 there and nowhere else.
    result = checked(
        BEAM.format("max_moment()", "magnitude*length*tan(at*pi/2)/2", "", "at = 0.5\nlength = [4, 6]")
    )
    assert (result.repair, "One change fits the whole grid" in result.diagnosis) == (None, True)
    assert "it fails at the fresh point" in result.diagnosis


@pytest.mark.parametrize(
    ("formula", "claim"), [("pi**2*E*A/(12*(length/{})**2)", ""), ("0.822*E*A/(length/{})**2", within(0.1))]
)
def test_the_depth_for_the_width(checked, formula, claim):
    result = checked(
        f'model = "prismatic-column"\nmeasure = "load_factor(1)"\n{claim}'
        f'formula = "{formula.format("depth")}"\n'
        '[grid]\nsection = ["rectangle 0.1 x 0.25", "rectangle 0.1 x 0.13", "rectangle 0.12 x 0.2"]\n'
        "length = [3, 4]"
    )
    assert result.repair == formula.format("width")


def test_a_name_of_the_formula_alone_has_no_known_dimension(checked):
    points = "points = [{ at = 0.5, a = 3 }, { at = 0.25, a = 1.5 }, { at = 0.1, a = 0.6 }]"
    result = checked(BEAM.format("max_moment()", "magnitude*a*(1 - at)/2", 'formula_only = ["a"]', points))
    assert (result.repair, found(result, "dimension")) == ("magnitude*a*(1 - at)", [])


def test_a_length_is_never_in_degrees(checked):
    formula = "thrust/A*(1 + eccentricity*depth/2/r**2/cos({}))"
    angle = "length/(2*r)*sqrt(thrust/(E*A))"
    result = checked(
        'model = "prismatic-column"\nmeasure = "max_stress(second_order=true)"\n'
        f'formula = "{formula.format(f"radians({angle})")}"\n[definitions]\nr = "sqrt(I_strong/A)"\n'
        '[grid]\naxis = "strong"\nlength = [4, 6]\nthrust = [3e5, 1e6]\neccentricity = [0.02, 0.05]'
    )
    assert [each.value for each in found(result, "repair")] == [formula.format(angle)]


@pytest.mark.parametrize("where", ["", 'where = "rise == span/2"'])
def test_the_thrust_of_a_semicircle_with_its_rise_tied_to_its_span(checked, where):
    result = checked(
        'model = "arch"\nmeasure = "reaction(\'A\', \'ux\')"\nformula = "4*magnitude*span/(3*pi)"\n[grid]\n'
        f"axial = false\n{where}\n"
        "points = [{ span = 10, rise = 5 }, { span = 16, rise = 8 }, { span = 20, rise = 10 }]"
    )
    assert [each.value for each in found(result, "repair")] == ["2*magnitude*span/(3*pi)"]
    assert "the number 4 should be 2" in result.diagnosis
    assert "hinges" not in result.diagnosis
    assert where or "rise == span/2" in result.diagnosis


@pytest.mark.parametrize("modes", [[1, 2, 3, 4], [2, 3, 4]])
def test_a_function_that_counts_its_modes_from_zero(modes):
    ipe = femcheck.Section.rolled("IPE300", "m")

    def listed(n, length):
        wave_numbers = [i * math.pi / length for i in range(n)]
        return wave_numbers[-1] ** 2 * math.sqrt(210e9 * ipe.Iz / (7850 * ipe.A)) / (2 * math.pi)

    case = femcheck.Case(
        formula=listed,
        model=femcheck.parametric_model("beam"),
        measure=femcheck.frequency(lambda n: n),
        grid=femcheck.Grid(n=modes, length=[6, 9], plane=True, axial=False),
    )
    result = femcheck.check(case, workers=1)
    assert "matches mode n - 1 where mode n is asked for" in result.diagnosis
    assert (result.repair, found(result, "dimension")) == (None, [])


def test_a_mode_that_is_off_by_one_is_repaired(checked):
    formula = "({}*pi/length)**2*sqrt(E*Iz/mass)/(2*pi)"
    result = checked(
        f'model = "beam"\nmeasure = "frequency(n + 1)"\nformula = "{formula.format("n")}"\n'
        "[grid]\nn = [1, 2, 3]\nlength = [6, 9]\nplane = true\naxial = false"
    )
    assert (result.repair, "n should be n + 1" in result.diagnosis) == (formula.format("(n + 1)"), True)


def test_the_repair_comes_first_in_the_terminal_and_the_notebook(checked, tmp_path, capsys):
    result = checked(BEAM.format("max_moment()", "magnitude*length*at*(1 + at)", "", "at = [0.2, 0.5, 0.7]"))
    main(["check", str(tmp_path / "study.toml"), "--workers", "1"])
    for shown in (" ".join(capsys.readouterr().out.split()), result._repr_html_()):
        assert (
            shown.index("can be repaired")
            < shown.index("now:")
            < shown.index("Without the change: The error")
        )
