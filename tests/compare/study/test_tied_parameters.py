"""A grid that ties one parameter to others."""

import math

import pytest
from study_kit import flagpole, write_study

from compare import Case, Grid, check, falsify, load_study, parametric_model, reaction, save_results
from compare.cli import main
from fem import ModelError

# The thrust of a two-hinged semicircular arch under a load w on its span is 4 w R / (3 pi).
ARCH = """\
model = "arch"
measure = "reaction('A', 'ux')"
formula = "{factor}*magnitude*span/(3*pi)"
[grid]
axial = false
rise = "span/2"
span = {{ from = 10, to = 20, count = 3 }}
"""


def arch(folder, factor=2):
    (path := folder / "arch.toml").write_text(ARCH.format(factor=factor))
    return path


def test_a_tied_parameter_follows_the_others_into_the_results(tmp_path):
    result = check(arch(tmp_path), workers=1)
    assert (result.verdict, result.warnings) == ("holds", ())
    assert [point.parameters["rise"] for point in result.points] == [5, 7.5, 10]
    save_results([result], tmp_path / "results.csv")
    assert "rise" in (tmp_path / "results.csv").read_text().splitlines()[0]


def test_a_repair_is_tried_at_points_that_keep_the_tie(tmp_path):
    assert check(arch(tmp_path, "2*span"), workers=1).repair in (
        "2*magnitude*span/(3*pi)",
        "2*span*magnitude/(3*pi)",
    )


def test_a_hunt_keeps_the_tie(tmp_path):
    hunt = falsify(arch(tmp_path), examples=4)
    assert all(p.verdict == "holds" and p.parameters["rise"] == p.parameters["span"] / 2 for p in hunt.points)


def test_set_moves_a_tie_or_replaces_it(tmp_path):
    path = str(arch(tmp_path))
    assert main(["check", path, "--set", "span=7", "--no-diagnosis"]) == 0
    assert main(["check", path, "--set", "rise=2", "--no-diagnosis"]) == 1


@pytest.mark.parametrize("rise", ["span/2", lambda span: span / 2])
def test_python_ties_by_a_text_or_a_function(rise):
    case = Case(
        formula=lambda magnitude, rise: 4 * magnitude * rise / (3 * math.pi),
        model=parametric_model("arch"),
        measure=reaction("A", "ux"),
        grid=Grid(axial=False, rise=rise, span=[8, 12, 30], where=lambda rise: rise < 10),
    )
    result = check(case, workers=1)
    assert (result.verdict, len(result.points)) == ("holds", 2)


def test_a_plain_model_function_is_given_the_tied_value():
    case = flagpole(grid=Grid(L=[1, 2], I=lambda L: 1e-6 * L**2))
    # Euler's load is then the same at every length.
    loads = [point.solver for point in check(case, workers=1).points]
    assert loads == pytest.approx([math.pi**2 * 210e9 * 1e-6 / 4] * 2)


def test_ties_may_use_definitions_constants_and_each_other_in_any_order(tmp_path):
    rest = '[definitions]\nhalf = "k / 2"\n[grid]\nL = "EI / 1e5"\nI = "half * A * 1e-3"\nk = [2, 4]'
    points = load_study(write_study(tmp_path, rest)).grid.points
    assert [(p["I"], p["L"]) for p in points] == [pytest.approx((1e-6, 2.1)), pytest.approx((2e-6, 4.2))]


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        ('L = "2 * L"', "line 6: L is tied to itself"),
        ('L = "EI / 1e5"\nI = "L * 1e-6"', "is tied to itself"),
        ('L = "2 * lenght"', "line 6: .*lenght"),
        ('L = ["E / 1e11", "E / 2e11"]', "stands alone in"),
        ('k = [0, 1]\nL = "1 / k"', "the tied L has no value at k = 0"),
        ('lenght = "2 * L"', "line 6: .*unknown parameter 'lenght'"),
    ],
)
def test_a_bad_tie_is_refused(tmp_path, grid, message):
    with pytest.raises(ModelError, match=message):
        load_study(write_study(tmp_path, f"[grid]\n{grid}"))


def test_a_limit_cannot_be_sought_in_a_tied_parameter(tmp_path):
    measure = "\"value_at_limit('L', load_factor(1), 1e5)\""
    with pytest.raises(ModelError, match="value_at_limit finds L"):
        load_study(write_study(tmp_path, '[grid]\nL = "E / 1e11"', measure=measure))


def test_a_text_in_python_sees_the_derived_parameters_of_a_model_file(tmp_path):
    model = parametric_model(write_study(tmp_path).with_name("column.toml"))
    case = flagpole(model=model, grid=Grid(I=[1e-6, 2e-6], L="EI / 1e5"))
    assert [point["L"] for point in case.grid] == pytest.approx([2.1, 4.2])


def test_a_function_cannot_use_a_later_tie():
    with pytest.raises(ModelError, match="only the ties before it"):
        len(Grid(a=lambda b: b, b=lambda c: c, c=1))


def test_a_wrong_number_is_repaired_before_a_tied_name_that_equals_it(tmp_path):
    (path := tmp_path / "arch.toml").write_text(ARCH.format(factor=4))
    assert check(path).repair == "2*magnitude*span/(3*pi)"
