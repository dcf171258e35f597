"""A repair undoes the slip that was made, and none is offered where there was no slip."""

import json
import math
import random
from dataclasses import replace

import numpy as np
import pytest
from diagnosis_kit import BENDING, BUCKLING, CRANKS, MOMENT, TIP, TWISTING, diagnosed, found, study, within
from repair import EQUIVALENT, FALSE, NONE, Trial
from repair_formulas import STUDIES
from study_kit import COLUMN, flagpole

import femcheck
from compare.cli import main
from compare.diagnose import experiments
from compare.study.typeset import typeset_of

RIGHT = f"{BENDING} + {TWISTING}"
SWAY = '[formula]\nroot = "{}"\nbracket = [0.01, "pi/2"]\nvalue = "x**2*E*Ic/h**2"\n[grid]\nh = [3, 6]'


@pytest.mark.parametrize(
    ("wrong", "words", "right"),
    [
        (f"{BENDING} + P*a*b**2/(G*I)", "I should be J", RIGHT),
        (f"P*(a**3 + b**3)/(2*E*I) + {TWISTING}", "the number 2 should be 3", RIGHT),
        (f"P*(a**3 - b**3)/(3*E*I) + {TWISTING}", "a minus sign should be plus", RIGHT),
        (f"{BENDING} + P*b*a**2/(G*J)", "have changed places", RIGHT),
        (f"P*(a**3 + b**3)/3*E*I + {TWISTING}", "a bracket is missing", RIGHT),
        (f"P*(a**3 + theta**3)/(3*E*I) + {TWISTING}", "theta should be b", RIGHT),
        (f"P*(a**2 + b**3)/(3*E*I) - {TWISTING}", "the exponent 2 should be 3", RIGHT),
        (BENDING, "the term a*b**2*P/(G*J) is missing", f"{BENDING} + a*b**2*P/(G*J)"),
    ],
)
def test_slips_in_the_cranked_bar(tmp_path, wrong, words, right):
    result = diagnosed(tmp_path, "cranked", TIP, wrong, CRANKS)
    assert (result.repair, words in result.diagnosis) == (right, True)


def test_two_repairs_that_cannot_be_told_apart_are_both_given(tmp_path):
    result = diagnosed(tmp_path, "cranked", TIP, f"{BENDING} + P*a*b**2/(G*I)", CRANKS)
    assert [each.value for each in found(result, "repair")] == [RIGHT, f"{BENDING} + P*a*b**2/(2*G*I)"]
    assert "It holds only for the model's theta = 90." in result.diagnosis


def test_parameters_that_the_grid_leaves_fixed_tell_rivals_apart(tmp_path):
    # At L = 3 alone, a factor of 3 would do as well.
    result = diagnosed(tmp_path, "bedded", BUCKLING, "pi**2*E*I/L**3 + k*L**2/pi**2", "[grid]\nL = 3.0")
    assert [each.value for each in found(result, "repair")] == ["pi**2*E*I/L**2 + k*L**2/pi**2"]


def test_degrees_in_a_definition(tmp_path):
    formula, rest = "P*h/(E*(A1 + 2*A2*c**3))", '[definitions]\nc = "cos(theta)"\n[grid]\ntheta = [20, 50]'
    result = diagnosed(tmp_path, "three-bars", "-displacement('A', 'uy')", formula, rest)
    assert result.repair == "P*h/(E*(A1 + 2*A2*cos(radians(theta))**3))"
    assert found(result, "repair")[0].lines == (
        'was: c = "cos(theta)"',
        'now: c = "cos(radians(theta))"',
        "              ^^^^^^^^      ^",
    )


def test_the_equation_of_a_root(tmp_path):
    result = diagnosed(tmp_path, "sway", BUCKLING, "", SWAY.format("x*sin(x) - 3*Ib*h/(Ic*b)*cos(x)"))
    assert result.repair == "x*sin(x) - 6*Ib*h/(Ic*b)*cos(x)"


def test_a_formula_with_no_value_anywhere(tmp_path):
    result = diagnosed(tmp_path, "uniform-moment", BUCKLING, MOMENT.replace("+", "-"), "[grid]\nL = [2, 3]")
    assert (result.compared, result.repair) == ((), MOMENT)


def test_approximations(tmp_path):
    formula = "sqrt(48*E*I/L**3/(9.81*(M + 17/35*m*L)))/(2*pi)"
    result = diagnosed(
        tmp_path, "weighted", "frequency(1)", formula, f"{within(1)}[grid]\nM = [1, 100, 1000]"
    )
    assert result.repair == "sqrt(48*E*I/L**3/(M + 17/35*m*L))/(2*pi)"
    assert found(result, "ratio")[0].value == pytest.approx(9.81**-0.5, rel=0.01)

    right = "1.127*pi**2*E*Iz/L**2*(sqrt(Iw/Iz + G*It*L**2/(pi**2*E*Iz) + (0.454*zg)**2) - 0.454*zg)"
    grid = f"{within(2)}[grid]\nzg = [-0.15, 0.1, 0.15]"
    assert diagnosed(tmp_path, "load-height", BUCKLING, right.replace("-", "+"), grid).repair == right


def test_an_approximation_that_is_only_taken_too_far_is_not_repaired(tmp_path):
    # Rayleigh's value is up to 0.7% high, which is no slip, however tight the claim.
    formula, grid = "sqrt(48*E*I/L**3/(M + 17/35*m*L))/(2*pi)", f"{within(0.2)}[grid]\nM = [1, 30, 300, 3000]"
    result = diagnosed(tmp_path, "weighted", "frequency(1)", formula, grid)
    assert (result.verdict, result.repair) == ("fails", None)
    assert "No repair was found among" in result.diagnosis


def test_an_unfamiliar_number_is_given_as_a_decimal():
    result = femcheck.check(flagpole(formula=lambda E, I, L: 2.5 * E * I / L**2))
    assert result.repair == "pi**2/4*E*I/L**2"
    propped = femcheck.Case(
        formula=lambda E, length: 20 * E * 6.037784243992978e-06 / length**2,
        model=femcheck.parametric_model("prismatic-column"),
        measure=femcheck.load_factor(1),
        grid=femcheck.Grid(section="IPE300", ends="fixed-pinned", axis="weak", length=[6, 9]),
    )
    assert femcheck.check(propped).repair.startswith(f"{4.493409457909064**2:.5f}*E")


def test_sympy_and_traced_formulas_are_typeset_and_repaired(tmp_path):
    sympy = pytest.importorskip("sympy")
    P, a, b, E, I, G, J = sympy.symbols("P a b E I G J")

    def bending(P, a, b, E, I):
        return P * (math.pow(a, 3) + np.power(b, 3)) / (3 * E * I)

    for formula in (
        P * (a**3 + b**3) / (3 * E * I) + P * sympy.sqrt(a) * b**2 / (G * J),
        lambda P, a, b, E, I, G, J: bending(P, a, b, E, I) + P * math.sqrt(a) * b**2 / (G * J),
    ):
        case = replace(study(tmp_path, "cranked", TIP, RIGHT, CRANKS), formula=formula, typeset="")
        assert r"\dfrac{P\,\sqrt{a}\,b^{2}}{G\,J}" in typeset_of(case)
        result = femcheck.check(case, workers=1)
        assert set(result.repair.split(" + P")) <= {BENDING, TWISTING, BENDING[1:], TWISTING[1:]}
        assert r"\underline{a}" in found(result, "repair")[0].typeset
    with pytest.raises(femcheck.ModelError, match="imaginary unit"):
        flagpole(formula=sympy.sympify("E*I/L**2"))


def test_a_formula_that_is_no_arithmetic_is_not_traced():
    case = flagpole(formula=lambda E, I, L: E * I / math.gamma(L))
    assert (typeset_of(case), femcheck.check(case).repair) == ("", None)


def test_the_command_shows_the_repair_unless_told_not_to(tmp_path, capsys):
    study(tmp_path, "cranked", TIP, f"{BENDING} - {TWISTING}", CRANKS)
    for flags, repair in (([], RIGHT), (["--no-diagnosis"], None)):
        assert main(["check", str(tmp_path / "study.toml"), "--json", "--workers", "1", *flags]) == 1
        assert json.loads(capsys.readouterr().out)["cases"][0]["repair"] == repair


def test_the_budget_is_kept_and_a_claim_that_holds_costs_no_solve(tmp_path, monkeypatch):
    solved, evaluate = [], experiments.evaluate
    monkeypatch.setattr(
        experiments,
        "evaluate",
        lambda case, points, *rest: solved.extend(points) or evaluate(case, points, *rest),
    )
    assert not diagnosed(tmp_path, "cranked", TIP, RIGHT, CRANKS).findings
    assert not solved
    monkeypatch.setattr(experiments.Experiments, "budget", 35)
    result = femcheck.check(study(tmp_path, "cranked", TIP, BENDING, CRANKS), workers=1)
    assert (result.repair, 0 < len(solved) <= 35) == (None, True)
    assert "at its budget of 35 solves" in result.diagnosis


@pytest.mark.parametrize(
    "correct", [each for each in STUDIES if not each.claim][1::5], ids=lambda each: each.name
)
def test_seeded_mistakes(tmp_path, correct):
    """A part of benchmarks/repair.py."""
    trial, generator = Trial(correct, tmp_path), random.Random(correct.name)
    assert trial.correct.repair is None
    for _ in range(3):
        _, lines = trial.seeded(1, generator)
        assert trial.outcome(lines)[0] == EQUIVALENT, lines
    assert trial.outcome(trial.seeded(2, generator)[1])[0] != FALSE
    assert trial.outcome(trial.unrelated(generator))[0] == NONE


def test_the_seeded_run_can_see_a_false_repair(tmp_path):
    trial = Trial(STUDIES[0], tmp_path)
    assert trial.grade({"formula": STUDIES[0].lines["formula"].replace("8", "8.01")}) == FALSE


def test_a_number_does_not_stand_in_for_a_missing_parameter(tmp_path):
    # A factor of 350 would make up for the missing root of I, at the model's own I.
    formula = "sqrt(48*E/(L**3*(M + 18*m*L/35)))/(2*pi)"
    result = diagnosed(tmp_path, "weighted", "frequency(1)", formula, f"{within(1)}[grid]\nM = [20, 900]")
    assert result.repair is None or "I" in result.repair


def test_numerology_is_not_offered(tmp_path):
    # A power of pi would make up for the missing square of K, and a square and a factor for all the rest.
    result = diagnosed(tmp_path, COLUMN, BUCKLING, "pi**2*E*I/(K*L**2)", f"{within(0.5)}[grid]\nK = 0.7")
    assert result.repair in ("pi**2*E*I/(K*L)**2", "pi**2*E*I/(K**2*L**2)")
    assert diagnosed(tmp_path, COLUMN, BUCKLING, "sqrt(E*I)/L + I", "[grid]\nL = [1, 2]").repair is None


def test_a_formula_with_a_condition_and_a_rolled_section(tmp_path):
    formula = "pi**2*E*{}/((1 if ends == 'pinned-pinned' else 2)*length)**2"
    lines = ["format = 1", 'model = "prismatic-column"', f'measure = "{BUCKLING}"', f'formula = "{formula}"']
    grid = '\n[grid]\nlength = 9.0\nends = ["pinned-pinned", "fixed-free"]'
    (tmp_path / "study.toml").write_text("\n".join(lines).format("Iz") + grid)
    result = femcheck.check(femcheck.load_study(tmp_path / "study.toml"), workers=1)
    assert (result.repair, "with length, section and E varied" in result.diagnosis) == (
        formula.format("Iy"),
        True,
    )


def test_a_repair_varies_a_hollow_section_of_a_size_that_no_table_has(tmp_path):
    lines = ["format = 1", 'model = "prismatic-column"', f'measure = "{BUCKLING}"']
    lines += [
        'formula = "pi**2*E*Iz/length**2"',
        "[grid]",
        "length = [6.0, 9.0]",
        'section = "RHS123x77x4.4"',
    ]
    (tmp_path / "study.toml").write_text("\n".join(lines))
    result = femcheck.check(femcheck.load_study(tmp_path / "study.toml"), workers=1)
    assert (result.repair, "section" in result.diagnosis) == ("pi**2*E*Iy/length**2", True)
