"""Constants, sections and quantities in a case that is written in Python. The formulas are the textbook's."""

import json
import math
from dataclasses import replace

import pytest
from study_kit import euler, flagpole

import models
from compare import Case, Grid, check, frequency, max_deflection, parametric_model, save_results
from compare.case.points import needs
from compare.case.quantities import in_units
from compare.run.workers import local_pool
from fem import ModelError, Section

PLANK = Section.rectangle(width=0.1, depth=0.2)


def sag(length, E, I_strong):
    return 5 * length**4 / (384 * E * I_strong)


def beam(formula=sag, measure=None, units=None, **grid):
    model, grid = parametric_model("beam"), Grid(load="uniform", **grid)
    return Case(formula=formula, model=model, measure=measure or max_deflection(), grid=grid, units=units)


def test_a_formula_takes_the_constants_at_each_point():
    result = check(beam(section=["IPE200", "HEB300"]), workers=1)
    assert (result.verdict, result.warnings) == ("holds", ())


def test_a_sympy_formula_takes_them_too():
    sympy = pytest.importorskip("sympy")
    assert check(beam(sag(*sympy.symbols("length E I_strong")))).verdict == "holds"


def test_a_plain_model_function_gives_its_constants():
    assert check(flagpole(formula=lambda E, Iz, L: euler(E, Iz, L)), workers=1).verdict == "holds"


def test_the_wrong_constant_is_repaired():
    case = beam(lambda length, E, I_weak: sag(length, E, I_weak), section=["IPE200", "HEB300"], length=[4, 6])
    assert check(case, workers=1).repair in [f"5*length**4/(384*E*{I})" for I in ("Iz", "I_strong")]


def test_a_constant_that_the_model_lacks_is_refused():
    with pytest.raises(ModelError, match="unknown parameter 'diameter'"):
        beam(lambda diameter: diameter)


def test_the_users_model_is_left_as_it_was():
    model = parametric_model("beam")
    Case(formula=sag, model=model, measure=max_deflection(), grid=Grid())
    assert model.constants == ()


def test_every_built_in_model_takes_a_section_where_it_takes_a_name():
    tried = 0
    for name, builder in models.builders().items():
        for key, kind in builder.__annotations__.items():
            if "SectionLike" in str(kind):
                section = parametric_model(name)().sections[key]
                other = Section.circle(math.sqrt(section.A))
                assert parametric_model(name)(**{key: other}).sections[key] == other
                tried += isinstance(needs(builder).defaults[key], str)
    assert tried > 15


def test_a_grid_takes_sections(tmp_path):
    sections = [PLANK, Section(A=0.02, Iy=1e-5, Iz=5e-5, J=1e-5), Section(A=0.02, Iy=1e-5, Iz=6e-5, J=1e-5)]
    case = beam(lambda length, E, section: sag(length, E, section.Iz), section=sections)
    with local_pool(1) as pool:
        result = check(case, executor=pool, folder=tmp_path)
    assert (result.verdict, result.warnings) == ("holds", ())
    assert len({point.parameters["section"] for point in result.points}) == 3
    save_results([result], tmp_path / "results.json")
    assert "rectangle 0.1 x 0.2" in json.dumps(json.loads((tmp_path / "results.json").read_text()))


@pytest.fixture(scope="module", params=["pint", "forallpeople"])
def si(request):
    package = pytest.importorskip(request.param)
    if request.param == "pint":
        return package.UnitRegistry()
    package.environment("default")
    return package


def with_units(si):
    def formula(length, E, I_strong):
        value = si.N / si.m * sag(length * si.m, E * si.Pa, I_strong * si.m**4)
        return value.to("mm") if hasattr(value, "m_as") else value

    return formula


def test_a_quantity_is_converted_to_the_models_units(si):
    assert check(beam(with_units(si), units="N, m")).verdict == "holds"
    assert check(beam(with_units(si), units="N, mm"), diagnosis=False).verdict == "fails"


def test_a_quantity_is_refused_without_them(si):
    for formula in (with_units(si), lambda length: [length * si.m], lambda: 2 / si.s):
        (point,) = check(beam(formula, frequency(1))).points
        assert point.verdict == "error"
        assert 'units="N, m"' in point.message


def test_a_fit_refuses_quantities():
    with pytest.raises(ModelError, match="must give plain numbers"):
        replace(beam(units="N, m"), fit={"C": 2.0})


def test_each_dimension_has_its_own_factor(si):
    assert in_units(2e6 * si.Pa, "N, mm") == pytest.approx(2)
    assert in_units(2000 * si.kg, "N, mm") == pytest.approx(2)
    # 1 kip ft is 1355.818 N m (NIST Special Publication 811).
    assert in_units([1355.818 * si.N * si.m], "kip ft") == [pytest.approx(1)]
    with pytest.raises(ModelError, match="not made of force, length and time"):
        in_units(2 * si.A, "N, m")


def test_an_angle_or_a_ratio_needs_no_units():
    units = pytest.importorskip("pint").UnitRegistry()
    assert in_units(180 * units.degree, None) == pytest.approx(math.pi)
    assert in_units(5 * units.mm / units.m, None) == pytest.approx(0.005)


def test_a_quantity_is_no_parameter(si):
    for attempt in (
        lambda: Grid(length=6 * si.m),
        lambda: Grid(length=[6 * si.m]),
        lambda: parametric_model("beam")(length=6 * si.m),
    ):
        with pytest.raises(ModelError, match="plain number in the model's units"):
            attempt()


@pytest.mark.parametrize("units", ["m", "kg, m", "N, m, mm", 3])
def test_units_must_be_a_force_and_a_length(units):
    with pytest.raises(ModelError, match="units must name a force"):
        beam(units=units)
