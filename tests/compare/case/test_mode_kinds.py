"""Frequencies by their kind, and mode shapes in study files, against the sine waves of a pinned beam."""

import math

import pytest
from pytest import approx
from study_kit import write_study

import fem
from compare import Solver, check, frequency, load_study
from compare.case.extremes import mode_ordinate
from fem import ModelError, Section, SolveError
from models._askew import E, G, span

L, DENSITY = 4.0, 7850
BAR = Section.rectangle(0.05, 0.13)


def beam(section=BAR):
    material = fem.Material(E, G, density=DENSITY)
    model = span("Beam", L, section, material=material, theory=fem.Theory(), forks=True)
    model.add_load(gravity=[0, -9.81, 0])
    return model


def bending(I, A, n):
    return n**2 * math.pi / (2 * L**2) * math.sqrt(E * I / (DENSITY * A))


@pytest.mark.parametrize(
    ("kind", "n", "expected"),
    [
        ("vertical", 1, bending(BAR.Iz, BAR.A, 1)),
        ("uy", 4, bending(BAR.Iz, BAR.A, 4)),
        ("lateral", [1, 2], [bending(BAR.Iy, BAR.A, n) for n in (1, 2)]),
        ("axial", 1, math.sqrt(E / DENSITY) / (4 * L)),
        ("torsional", 1, math.sqrt(G * BAR.J / (DENSITY * (BAR.Iy + BAR.Iz))) / (2 * L)),
    ],
)
def test_only_modes_of_the_kind_are_counted(kind, n, expected):
    assert frequency(n, kind=kind)(solver := Solver(beam()), {})[0] == approx(expected)
    assert not solver.notes


def test_a_round_bar_has_one_vertical_mode_in_each_pair():
    rod = Section.circle(0.1)
    assert frequency(2, kind="vertical")(Solver(beam(rod)), {})[0] == approx(bending(rod.Iz, rod.A, 2))


def test_a_mixed_mode_is_named():
    solver = Solver(beam(Section.principal(BAR.A, BAR.Iy, BAR.Iz, BAR.J, angle=0.7)))
    frequency(1, kind="vertical")(solver, {})
    assert solver.place == "mode 2, with y up"
    assert f"Mode 2 is {math.cos(0.7) ** 2:.0%} vertical, and counts as such." in solver.notes


def test_a_kind_that_is_unknown_or_absent_is_an_error():
    with pytest.raises(ModelError, match="vertical"):
        frequency(1, kind="upright")(Solver(beam()), {})
    model = fem.Model(plane="xy")
    model.add_node("A", 0, 0)
    model.add_node("B", 1, 0)
    model.add_member("A", "B", BAR, fem.Material(E, G))
    model.add_support("A", "fixed")
    model.add_mass("B", 1.0)
    with pytest.raises(SolveError, match="have only 0"):
        frequency(1, kind="torsional")(Solver(model), {})


def test_a_direction_in_which_a_mode_is_still_has_no_shape():
    with pytest.raises(ModelError, match="does not move in uy"):
        mode_ordinate("modes", 1, "beam", 0.5, "uy")(Solver(beam()), {})


def test_an_option_of_the_other_analysis_is_refused():
    with pytest.raises(ModelError, match="takes no option held"):
        mode_ordinate("modes", 1, "beam", 0.5, "uz", held="dead")(Solver(beam()), {})


@pytest.mark.parametrize(
    ("measure", "formula", "verdict"),
    [
        ("mode_shape('modes', n, 'beam', x, 'uz')", "sin(n*pi*x)", "holds"),
        ("mode_shape('modes', 1, 'beam', x/n, 'uz')", "4*x/n*(1 - x/n)", "fails"),
        ("x * frequency(n, kind='vertical')", f"x * n**2 * {bending(BAR.Iz, BAR.A, 1)}", "holds"),
    ],
)
def test_in_a_study(tmp_path, measure, formula, verdict):
    fem.files.save(beam(Section.rectangle(0.05, 0.5) if "shape" in measure else BAR), tmp_path / "beam.toml")
    grid = "[grid]\nn = [1, 2]\nx = [0.2, 0.5, 0.9]"
    path = write_study(tmp_path, grid, model='"beam.toml"', measure=f'"{measure}"', formula=f'"{formula}"')
    assert check(load_study(path), workers=1).verdict == verdict
