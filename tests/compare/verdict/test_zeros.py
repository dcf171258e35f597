"""What is right is accepted, also where it is zero. The formulas are those of any table of beams."""

import math
from dataclasses import replace

import numpy as np
import pytest

from compare import Case, Grid, Measure, Range, check, falsify, load_study, member_displacement, section_force
from compare.verdict.evaluation import readings
from fem.adaptivity.error_report import without_accuracy_warnings
from models.general import beam

CURVE = "magnitude*length^4*s*(1 - 2*s^2 + s^3)/(24*E*I_strong)"
SAG = "-member_displacement('beam', s, 'uy')"
ALONG = "s = { from = 0, to = 1, count = 5 }"
UNIFORM = f'load = "uniform"\n{ALONG}'
INFLUENCE = 'load = "point"\nat = { from = 0, to = 1, count = 5 }'
MOMENT = "section_force('beam', s, 'Mz')"
# Under end moments M and a thrust P, the deflection is M / P times this, with u = L sqrt(P / EI).
BOWED = "(cos(u*(s - 0.5))/cos(u/2) - 1)"


@pytest.fixture
def study(tmp_path):
    def load(measure, formula, grid, keys=""):
        text = f'model = "beam"\nmeasure = "{measure}"\nformula = "{formula}"\n{keys}\n[grid]\n{grid}\n'
        (tmp_path / "study.toml").write_text(text)
        return load_study(tmp_path / "study.toml")

    return load


@pytest.mark.parametrize(
    "parts",
    [
        (SAG, CURVE, UNIFORM),
        (SAG, CURVE, 'load = "uniform"\ns = [0, 1e-300, 1e-12, 1e-9, 0.5, 0.999999999, 1]'),
        (SAG, CURVE, 'load = "uniform"\ns = 1'),
        (SAG, f"{CURVE} + 1e-7 * sin(pi*s) * (s == 1)", UNIFORM),
        (SAG, f"1.01 * {CURVE}", UNIFORM, 'claim = "upper-bound"\nband = [0.005, 0.02]'),
        (SAG, f"0.9 * {CURVE}", UNIFORM, 'claim = "lower-bound"'),
        (SAG, f"0.9 * {CURVE}", UNIFORM, 'claim = "measured"'),
        (SAG, f"C * {CURVE}", UNIFORM, "fit = { C = 2 }"),
        (MOMENT, "length^2 * s * (1 - s) / 2", UNIFORM),
        ("section_force('beam', s, 'Vy')^2", "(length * (0.5 - s))^2", UNIFORM),
        # The points of contraflexure of a fixed beam, to ten digits and to all.
        (
            MOMENT,
            "length^2 * (6*s - 6*s^2 - 1) / 12",
            'load = "uniform"\nends = "fixed-fixed"\ns = [0, 0.2113248654, "0.5 + sqrt(3)/6"]',
        ),
        # Beyond its load a cantilever has no moment at all.
        (MOMENT, "-length * max(0.3 - s, 0)", f'load = "point"\nat = 0.3\nends = "fixed-free"\n{ALONG}'),
        ("reaction('A', 'uy') - reaction('B', 'uy')", "0", 'load = "uniform"\nlength = [3, 7]'),
        # With the load on a support, nothing at all moves or bends.
        ("section_force('beam', 0.5, 'Mz')", "length * min(at, 1 - at) / 2", INFLUENCE),
        ("section_force('beam', 0.5, 'Mz')", "length * asin(sin(pi*at)) / (2*pi)", INFLUENCE),
        ("reaction('A', 'uy')", "acos(cos(pi*(1 - at)))/pi + sin(pi) * at", INFLUENCE),
        (
            "-member_displacement('beam', s, 'uy', second_order=true)",
            f"magnitude/thrust * {BOWED}",
            f"plane = true\naxial = false\nthrust = 2e6\n{ALONG}",
            'linear_theory = true\ndefinitions = { u = "length * sqrt(thrust / (E*Iz))" }',
        ),
    ],
)
def test_a_value_that_is_zero_on_both_sides_holds(study, parts):
    result = check(study(*parts), workers=1)
    assert (result.verdict, result.warnings) == ("holds", ()), result.points
    assert "sign" not in result.diagnosis


@pytest.mark.parametrize("share", [1e-2, 1e-6, 1e-9])
def test_a_formula_that_is_wrong_only_at_its_zeros_fails_there(study, share):
    result = check(study(MOMENT, f"length^2 * max(s * (1 - s) / 2, {share})", UNIFORM), diagnosis=False)
    assert [point.verdict for point in result.points] == ["fails", "holds", "holds", "holds", "fails"]
    formula = f"length * max(min(at, 1 - at) / 2, {share})"
    result = check(study("section_force('beam', 0.5, 'Mz')", formula, INFLUENCE), diagnosis=False)
    assert [point.verdict for point in result.points] == ["fails", "holds", "holds", "holds", "fails"]


def test_a_wrong_factor_fails_close_to_a_zero_and_is_repaired(study):
    result = check(study(SAG, f"2 * {CURVE}", 'load = "uniform"\ns = [0, 1e-9, 0.25, 0.5, 1]'))
    assert [point.verdict for point in result.points] == ["holds", "fails", "fails", "fails", "holds"]
    assert result.error_range == pytest.approx((0, 1), abs=1e-3)
    assert result.repair
    assert "opposite" not in result.diagnosis


def test_a_value_that_is_only_inaccurate_stays_undecided(study):
    # One cubic element between fixed ends does not move at all.
    grid = 'load = "uniform"\nends = "fixed-fixed"\ns = 0.5\nlength = [1, 800]'
    assert check(study(SAG, "0", grid), order=3).counts["undecided"] == 2
    # A ratio of two zeros is no zero.
    ratio = "section_force('beam', s, 'Mz') / section_force('beam', 1 - s, 'Mz')"
    assert check(study(ratio, "7", 'load = "uniform"\ns = [0, 1e-15]')).counts["holds"] == 0
    for blur in (0.5, 30):
        poor = Measure("poor", lambda solver, length, blur=blur: (length**4, blur * length**4))
        case = Case(
            model=beam, measure=poor, formula=lambda length: 0.9 * length**4, grid=Grid(length=[1, 800])
        )
        assert check(case).counts["undecided"] == 2


@pytest.mark.parametrize("lengths", ["4", "[4, 8]"])
@pytest.mark.parametrize(("tol", "missed"), [(1e-6, False), (1e-15, True)])
def test_a_reading_knows_whether_the_solver_converged(study, lengths, tol, missed):
    case = study(SAG, CURVE, f'load = "uniform"\ns = 0.5\nlength = {lengths}')
    with without_accuracy_warnings():
        trials = readings(case, list(case.grid), tol, None)
    assert {trial.out_of_reach for trial in trials} == {missed}


def test_a_hunt_agrees_with_the_check(study):
    influence = "section_force('beam', 0.5, 'Mz')", "length * asin(sin(pi*at)) / (2*pi)", INFLUENCE
    for parts in ((SAG, CURVE, UNIFORM), influence):
        assert falsify(study(*parts), examples=30).verdict == "holds"
    assert falsify(study(SAG, f"{CURVE} + 1e-15 * (s == 1)", UNIFORM), examples=5).verdict == "fails"


def moment(length, s):
    return length**2 * np.sin(np.arcsin(np.sqrt(s)) * 2) ** 2 / 8  # w x (L - x) / 2, with round-off at s = 1


def own_moment(solver, s):
    result = solver.static()
    return result.forces("beam", s)[..., 5], result.force_error[5]


ENDS = np.array([0.0, 1.0])
IN_PYTHON = Case(
    model=beam, measure=Measure("M", own_moment), formula=moment, grid=Grid(load="uniform", s=Range(0, 1, 5))
)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"measure": section_force("beam", lambda s: s, "Mz").then(abs)},
        {"measure": section_force("beam", ENDS, "Mz"), "formula": lambda length: moment(length, ENDS)},
        {
            "measure": replace(section_force("beam", [0, 0.5, 1], "Mz"), norm="each"),
            "formula": lambda length: moment(length, np.array([0, 0.5, 1])),
        },
        {"measure": member_displacement("beam", 1, "uy"), "formula": lambda: 1e-7 * math.sin(math.pi)},
    ],
)
def test_zeros_in_python(changes):
    assert check(replace(IN_PYTHON, **changes), workers=1).verdict == "holds"


def test_a_formula_is_still_called_once_a_point_and_in_order():
    seen = []
    case = replace(
        IN_PYTHON,
        measure=section_force("beam", lambda s: s, "Mz"),
        formula=lambda length, s: seen.append(s) or moment(length, s),
    )
    assert check(case, workers=1, diagnosis=False).verdict == "holds"
    assert seen == [0, 0.25, 0.5, 0.75, 1]


def test_the_verdicts_do_not_depend_on_chunks_or_on_resuming(study, tmp_path, monkeypatch):
    case = study(SAG, CURVE, 'load = "uniform"\ns = [0, 1e-10, 0.5, 1]\nlength = [2, 5, 9]')
    whole = check(case, workers=1, folder=tmp_path / "kept")
    assert check(case, workers=1, folder=tmp_path / "kept").points == whole.points
    monkeypatch.setattr("compare.run.running.FIRST_CHUNK", 1)
    monkeypatch.setattr("compare.run.running.GROWTH", 1)
    assert check(case, workers=1).counts == whole.counts
    assert whole.verdict == "holds"


@pytest.mark.parametrize(
    ("measure", "place", "grid"),
    [
        ("max_moment('beam', place=true)", "1/sqrt(3)", 'load = "triangular"'),
        ("max_deflection('beam', place=true)", "sqrt(1 - sqrt(8/15))", 'load = "triangular"'),
        ("max_stress('beam', place=true)", "0.5", 'load = "uniform"'),
        (
            "max_deflection('beam', place=true)",
            "(15 - sqrt(33))/16",
            'load = "uniform"\nends = "fixed-pinned"',
        ),
        ("max_deflection('beam', place=true)", "sqrt(at*(2 - at)/3)", 'load = "point"\nat = [0.5, 0.6, 0.9]'),
        ("max_moment('beam', place=true)", "at", 'load = "point"\nat = [0.3, 0.5]'),
        ("max_moment('beam', place=true)", "0", 'load = "uniform"\nends = "fixed-free"'),
        ("max_moment('beam', place=true)", "0", 'load = "uniform"\nends = "sliding-pinned"'),
        ("max_deflection('beam', place=true)", "1", 'load = "uniform"\nends = "pinned-sliding"'),
        # The moment is a sine wave from the end that has none, so it is greatest a quarter wave from there.
        (
            "max_moment('beam', place=true, second_order=true)",
            "1 - pi/(2*length*sqrt(thrust/(E*Iz)))",
            "psi = 0\nplane = true\naxial = false\nthrust = [2e6, 4e6]\nmagnitude = 5e4",
        ),
    ],
)
def test_the_exact_place_of_a_greatest_value_holds_and_one_close_to_it_fails(study, measure, place, grid):
    assert check(study(measure, place, grid), diagnosis=False).verdict == "holds"
    beside = check(study(measure, f"{place} + 3e-6", grid), diagnosis=False)
    assert beside.counts["fails"] == len(beside.points)


@pytest.mark.parametrize("grid", ['load = "moments"', 'load = "uniform"\nends = "fixed-fixed"'])
def test_places_that_tie_stay_undecided(study, grid):
    result = check(study("max_moment('beam', place=true)", "0", grid))
    assert result.verdict == "undecided"
    assert "more than one place" in result.diagnosis
