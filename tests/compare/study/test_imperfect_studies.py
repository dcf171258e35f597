"""Imperfections as text, in studies, cases and commands; and which way is up for a sway.

A pinned column with a bow e in its mode deflects by a further e r / (1 - r) at the share r of Euler's load.
"""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import compare
import fem
from compare.cli import main
from fem import Imperfection
from fem.model.imperfections import listed
from models.general.curved import arch

FAULTS = Path(__file__).with_name("faults")
COLUMN = """
model = "flexible-column"
measure = "{measure}"
formula = "{formula}"
claim = "approximation"
tolerance = 1e-3
[definitions]
r = "load * length^2 / (pi^2 * EI)"
e = "length / ratio"
[grid]
load = 20
ratio = [1000, 2000]
"""
DEFLECTION = "abs(member_displacement('rod', 0.5, 'uy', nonlinear=true, imperfection={}))"


def study(folder, measure, formula="e * r / (1 - r)"):
    (path := folder / "column.toml").write_text(COLUMN.format(measure=measure, formula=formula))
    return compare.load_study(path)


def test_the_texts_stand_for_the_objects():
    assert listed(["mode2=L/100; bow-z=1/4", "sway=max(0.5, 0),up=-y"], {"L": 50}) == [
        Imperfection.mode(2, 0.5),
        Imperfection.bow(0.25, "z"),
        Imperfection.sway(0.5, (1, 0, 0), (0, -1, 0)),
    ]


def test_the_limit_load_of_an_imperfect_arch_with_its_report(tmp_path, capsys):
    words = [str(FAULTS / "imperfect-arch-study.toml"), "--json", "--report", str(tmp_path), "--workers", "1"]
    assert main(["check", *words]) == 0
    (limit,) = fem.path(arch(), imperfection=Imperfection.mode(1, 0.02)).critical_points
    assert limit.kind == "limit" and f"{limit.load_factor:.5f}"[:7] in capsys.readouterr().out
    assert any("with an imperfection" in page.read_text("utf-8") for page in tmp_path.rglob("*.html"))


@pytest.mark.parametrize(
    "given",
    [
        "'mode=e'",
        "'bow-y=1/ratio'",
        "['bow=0.25/ratio', 'bow=0.75*e/length']",
        "'bow=1/1000' if ratio < 1500 else 'mode=e'",
    ],
)
def test_a_size_may_use_the_grid_the_defaults_and_the_definitions(tmp_path, given):
    result = compare.check(study(tmp_path, DEFLECTION.format(given)), workers=1)
    assert (result.verdict, result.warnings) == ("holds", ())


def test_a_limit_is_sought_with_the_imperfection(tmp_path):
    measure = f"value_at_limit(load, {DEFLECTION.format(repr('mode=e'))}, e, 10, 40)"
    case = study(tmp_path, measure, "pi^2 * EI / length^2 / 2").over(ratio=1000)
    assert compare.check(case, workers=1, diagnosis=False).verdict == "holds"


@pytest.mark.parametrize(
    "given", ["mode=length/ratio", ["bow=0.5/ratio", "bow=0.5/ratio"], lambda ratio: f"mode=length/{ratio}"]
)
def test_a_python_case_takes_the_same_texts(tmp_path, given):
    measure = compare.max_deflection(direction="uy", nonlinear=True, imperfection=given)
    case = replace(study(tmp_path, DEFLECTION.format("'mode=e'")), measure=measure)
    result = compare.check(case, workers=1)
    assert (result.verdict, result.warnings) == ("holds", ())


def test_a_changed_imperfection_is_solved_again(tmp_path):
    case = study(tmp_path, DEFLECTION.format("'mode=e'"))
    assert compare.check(case, folder=tmp_path / "run", workers=1).verdict == "holds"
    path = tmp_path / "column.toml"
    text = path.read_text().replace("e * r / (1 - r)", "length / ratio * r / (1 - r)")
    for changed in (text.replace("mode=e", "mode=2*e"), text, text.replace('e = "length', 'e = "2 * length')):
        path.write_text(changed)
        result = compare.check(compare.load_study(path), folder=tmp_path / "run", workers=1, diagnosis=False)
        assert result.verdict == ("holds" if changed == text else "fails")


@pytest.mark.parametrize(
    "measure, words",
    [
        ("load_factor(1, imperfection='mode=e')", "a linear analysis takes no imperfection"),
        ("max_moment(second_order=true, imperfection='mode=e')", "a linear analysis takes no imperfection"),
        ("critical_load(1, imperfection='mode=lenght/100')", "lenght.*length"),
        ("critical_load(1, imperfection='dent=1')", "modeN=AMPLITUDE"),
        ("critical_load(1, imperfection='mode=1,up=y')", "the size of an imperfection"),
        ("critical_load(1, imperfection=e)", "text in quotes"),
    ],
)
def test_a_wrong_imperfection_is_refused_with_its_line(tmp_path, measure, words):
    with pytest.raises(fem.ModelError, match=f"line 3.*{words}"):
        study(tmp_path, measure)


def test_a_linear_measure_in_python_refuses_an_imperfection():
    with pytest.raises(fem.ModelError, match="a linear analysis takes no imperfection"):
        compare.load_factor(imperfection="mode=0.01")(compare.Solver(arch()), {})


def test_the_command_takes_the_parameters_of_the_model(capsys):
    words = "static flexible-column --set length=1 --set load=pi^2*10 --nonlinear --json --imperfection"
    assert main([*words.split(), "mode=length/1000"]) == 0
    # At half of Euler's load the bow doubles, and so do its end slopes of pi e / L.
    turn = json.loads(capsys.readouterr().out)["displacements"]["A"][5]
    assert abs(turn) == pytest.approx(np.pi / 1000, rel=1e-3)


@pytest.mark.parametrize("text, warned", [("sway-x=1/200", True), ("sway-x=1/200,up=y", False)])
def test_a_portal_with_y_up_leans_along_x(capsys, text, warned):
    path = FAULTS / "sway-with-y-up.toml"
    assert main(["static", str(path), "--nonlinear", "--imperfection", text, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert any("takes y as up" in each for each in found["warnings"]) == warned
    # By statics: the load of 8 stands 3/200 off the middle of a span of 8.
    assert found["reactions"]["E"][1] - 4 == pytest.approx(3 / 200, rel=1e-3)


def table(up, force, gravity=None, step=0.0):
    """Four legs of height 3 along `up`, one of which stands on a `step`."""
    model, section = fem.Model(), fem.Section.tube(0.1, 0.005)
    steel = fem.Material(E=210e9, nu=0.3, density=1e-3)
    for leg, (a, b) in enumerate([(0, 0), (4, 0), (4, 5), (0, 5)]):
        for name, height in (("foot", step * (leg == 0)), ("head", 3)):
            model.add_node(f"{name}{leg}", *((a, b, height) if up == "z" else (a, height, b)))
        model.add_member(f"foot{leg}", f"head{leg}", section, steel)
        model.add_support(f"foot{leg}")
        model.add_load(node=f"head{leg}", force=force)
    model.add_members([(f"head{leg}", f"head{(leg + 1) % 4}") for leg in range(4)], section, steel)
    if gravity:
        model.add_load(gravity=gravity)
    return model


@pytest.mark.parametrize(
    "model, up, words",
    [
        (table("z", (0, -300, -100)), "z", None),
        (table("z", (0, 0, -100), gravity=(0, -3, -10), step=1), "z", None),
        (table("z", (0, -300, -100), step=1), "z", "takes z as up, though the model suggests y"),
        (table("z", (0, 0, -100), gravity=(0, -10, 0)), "z", "takes z as up, though the model suggests y"),
        (table("y", (0, -100, 0)), "y", "takes y as up"),
        (table("y", (0, -100, 0), gravity=(1, -10, 0), step=1), "y", "takes y as up"),
    ],
)
def test_z_stays_up_unless_that_is_plainly_wrong(model, up, words):
    found, told = (
        fem.static(model, nonlinear=True, imperfection=f"sway=0.01{end}") for end in ("", f",up={up}")
    )
    assert found.reactions["foot0"] == pytest.approx(told.reactions["foot0"], rel=1e-9)
    assert [words in each for each in found.warnings if "sway" in each] == [True] * bool(words)


def test_a_sway_along_up_is_warned_of():
    state = fem.static(table("z", (0, 0, -100)), nonlinear=True, imperfection="sway-z=0.01")
    assert any("does not lean it" in each for each in state.warnings)


def test_a_parameter_that_only_the_imperfection_uses_is_not_called_idle(tmp_path, capsys):
    case = study(tmp_path, "reaction('A', 'ux', nonlinear=true, imperfection='mode=e')", "load + 0 * r")
    assert compare.check(case, workers=1).warnings == ()
    (path := tmp_path / "portal.toml").write_text(
        (FAULTS / "sway-with-y-up.toml").read_text() + "parameters = { lean = 0.01 }"
    )
    words = "--nonlinear --json --set lean=0.02 --imperfection sway=lean,up=y"
    assert main(["static", str(path), *words.split()]) == 0
    assert json.loads(capsys.readouterr().out)["warnings"] == []
