"""Input that cannot be what was meant draws a warning, and a sound model draws none."""

import json
import math
import pickle
import re
import warnings
from pathlib import Path

import pytest

import fem
import fem.files
import models
from compare import check, load_study
from compare.cli import main
from fem import Material, Model, Section
from fem.analysis.batches import Request, solve_batches

COLUMN = """plane = "xy"
materials.steel = { E = 210e9, nu = 0.3 }
sections.col = { shape = "HEB200", unit = "m" }
nodes = { A = [0, 0], B = [0, 4] }
supports = { A = "fixed" }
members = [{ nodes = ["A", "B"], section = "col", material = "steel" }]
loads = [{ node = "B", force = [1000, 0] }]
"""
PAIR = """plane = "xy"
materials.steel = { E = 210e9, nu = 0.3 }
sections.col = { shape = "HEB200", unit = "m" }
nodes = { A = [0, 0], B = [0, 4], C = [6, 0], D = [6, 4] }
supports = { A = "fixed", C = "fixed" }
constraints = [{ terms = { B = { ux = 1 }, D = { ux = -1 } } }]
loads = [{ node = "B", force = [1000, 0] }]
[[members]]
nodes = ["A", "B"]
section = "col"
material = "steel"
[[members]]
nodes = ["C", "D"]
section = "col"
material = "steel"
"""
ROW = """plane = "xy"
materials.steel = { E = 210e9, nu = 0.3 }
sections.s = { shape = "IPE300", unit = "m" }
nodes."N{i}" = { at = ["i", 0], for = { i = [0, "n"] } }
supports = { N0 = "fixed" }
members = [{ for = { i = [1, "n"] }, nodes = ["N{i - 1}", "N{i}"], section = "s", material = "steel" }]
loads = [{ for = { i = [2, 6, 2] }, node = "N{i}", force = [0, -1000] }]
parameters = { n = 8 }
"""
ROLLED, STEEL, LOAD = 'shape = "HEB200", unit = "m"', "E = 210e9, nu = 0.3", "force = [1000, 0] }"
CONSTANTS = COLUMN.replace(ROLLED, "A = 7.8e-3, Iz = 5.7e-5")
ONE_AXIS = "A = 8e-3, Iy = {}, Iz = 5.7e-5, J = 1e-6"
IN_SPACE = (
    COLUMN.replace('plane = "xy"', "")
    .replace("0] }", "0, 0] }")
    .replace("[0, 0], B = [0, 4]", "[0, 0, 0], B = [0, 0, 4]")
)


def member(keys, text=COLUMN):
    return text.replace('material = "steel" }', f'material = "steel", {keys} }}')


def loads(*more, text=COLUMN):
    return text.replace(LOAD, ", ".join([LOAD, *more]))


def repeat(given):
    return ROW.replace("[2, 6, 2]", given)


@pytest.fixture
def written(tmp_path):
    def write(text, name="model.toml"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


@pytest.fixture
def warned(written):
    def solve(text, analysis=fem.static, **options):
        return list(analysis(fem.files.read(written(text)).build(), **options).warnings)

    return solve


SLIPS = {
    "constraint-out-of-plane": (PAIR.replace("ux = -1", "uz = -1"), "line 6 .* node 'D' drops out.* only uz"),
    "repeat-as-list": (repeat("[2, 4, 6]"), "line 7 .* takes only the value 2; .* not a list"),
    "roll-in-degrees": (member("roll = 90"), r"line 6 .* 'A-B': roll is 90, .* radians\(90\)"),
    "rolled-unit": (COLUMN.replace('"m"', '"mm"'), "'col' of member 'A-B' is 200 across.* in 'mm'"),
    "rolled-in-inches": (COLUMN.replace('"m"', '"in"'), "is in 'in', but E = 2.1e.11 looks like pascals"),
    "nodes-in-mm": (COLUMN.replace("4]", "4000]").replace("1000", "10"), "only 0.2 across.* 4000 long"),
    "shape-in-mm": (COLUMN.replace(ROLLED, 'shape = "circle", diameter = 50'), "is 50 across"),
    "constants-in-mm": (COLUMN.replace(ROLLED, "A = 7800, Iz = 5.7e7"), "radius of gyration of 85.5"),
    "one-inertia-in-cm": (IN_SPACE.replace(ROLLED, ONE_AXIS.format(1300)), "radius of gyration of 403"),
    "constants-in-m": (CONSTANTS.replace("4]", "4000]").replace("1000", "10"), "member is 4000 long"),
    # P L / (E sqrt(A I)) = 4000 / (210e3 x 6.67e-4).
    "modulus-in-mpa": (CONSTANTS.replace("210e9", "210e3"), "strains member 'A-B' by 29, which no elastic"),
    "modulus-in-gpa": (COLUMN.replace("210e9", "210").replace("1000", "1"), "E = 210 looks like GPa"),
    "shear-modulus": (COLUMN.replace("nu = 0.3", "G = 81e3"), "line 2 .* two different units"),
    "idle-law": (
        COLUMN.replace("nu = 0.3", 'nu = 0.3, modulus_law = "reduced"'),
        "modulus_law has no effect",
    ),
    "expansion": (
        loads('{ member = "A-B", temperature = 20 }').replace("nu = 0.3", "nu = 0.3, expansion = 1.2"),
        "temperature strains member 'A-B' by 24,",
    ),
    "principal-angle": (
        COLUMN.replace(ROLLED, "A = 8e-3, Iy = 2e-5, Iz = 6e-5, J = 1e-6, angle = 30"),
        "line 3 .* 'col': angle is 30",
    ),
    "sine-of-degrees": (COLUMN.replace("[0, 4]", '["4 * cos(60)", 4]'), r"line 4 .* radians\(60\)"),
    "sine-of-parameter": (
        COLUMN.replace("[0, 4]", '["tan(slope / 2)", 4]') + "parameters.slope = 22.5",
        r"slope = 22.5 .* radians\(slope\)",
    ),
    "sine-round-a-circle": (ROW.replace('["i", 0]', '["i", "sin(360 * i / n)"]'), r"radians\(360\)"),
    "support-turned": (loads('{ node = "A", displacement = { rz = 10 } }'), "displacement rz is 10"),
    "settlement-in-mm": (loads('{ node = "A", displacement = { uy = -50 } }'), "displacement is 50 long"),
    "offset-in-mm": (member("offsets = { end = [0, 150] }"), "'A-B': the offset is 150 long, which dwarfs"),
    "load-height-in-mm": (COLUMN.replace(LOAD, "force = [0, -9], offset = [0, 100] }"), "offset is 100 long"),
    "offset-of-moment": (COLUMN.replace(LOAD, "moment = 5, offset = [0, 0.1] }"), "no effect on a moment"),
    "support-out-of-plane": (
        COLUMN.replace('"fixed"', '"fixed", B = ["uz"]'),
        "line 5 .* at 'B' has no effect",
    ),
    "spring-out-of-plane": (COLUMN + 'springs = [{ node = "B", stiffness = { ry = 5 } }]', "acts in ry"),
    "release-out-of-plane": (member('releases = { end = ["ry"] }'), r"release at the end \(ry\) has no"),
    "release-of-rolled": (member('roll = "pi / 2", releases = { end = ["rz"] }'), "moves in ux, uz, ry"),
    "joint-out-of-plane": (member("springs = { end = { ry = 5 } }"), r"spring at the end \(ry\) has no"),
    "bed-out-of-plane": (member("foundation = { uz = 5 }"), r"foundation \(uz\) has no effect"),
    "warping-in-plane": (member('warping = { start = "held" }'), "warping has no effect in a plane"),
    "warping-without-cw": (
        member(
            'warping.start = "held"', IN_SPACE.replace(ROLLED, "A = 8e-3, Iy = 2e-5, Iz = 6e-5, J = 1e-6")
        ),
        "'col' has no Cw",
    ),
    "inertia-out-of-plane": (
        COLUMN + 'masses = [{ node = "B", mass = 1, inertia = [0, 2, 0] }]',
        "only about z",
    ),
    "coupling-out-of-plane": (COLUMN + "couplings = [{ terms.B.uz = 1, stiffness = 5 }]", "'B' drops out"),
    "empty-coupling": (COLUMN + "couplings = [{ terms.B.ux = 1 }]", "give it a stiffness or a mass"),
    "held-load": (COLUMN.replace('node = "B"', 'node = "A"'), "'A' goes straight into a support.* ux"),
    "held-spring": (
        COLUMN + 'springs = [{ node = "A", stiffness.rz = 5e6 }]',
        "spring at node 'A' .* holds rz",
    ),
    "no-load": (COLUMN[: COLUMN.index("loads")], "the model has no load"),
    "copied-load": (loads('{ force = [1000, 0], node = "B" }'), "entry 2 of the loads is a copy of entry 1"),
    "copied-member": (
        PAIR + '[[members]]\nnodes = ["D", "C"]\nsection = "col"\nmaterial = "steel"',
        "member 'D-C' repeats member 'C-D'",
    ),
    "spare-section": (PAIR + "[sections.post]\nA = 1e-3", "line 16 .* no member has the section 'post'"),
    "spare-material": (PAIR + "[materials.oak]\nE = 1e10\nnu = 0.3", "no member has the material 'oak'"),
    "idle-index": (ROW.replace('node = "N{i}"', 'node = "N8"'), "does not use its index i"),
    "list-of-expressions": (repeat('[2, "n / 2", "n"]'), "takes only the value 2"),
}


@pytest.mark.parametrize(("text", "words"), SLIPS.values(), ids=SLIPS)
def test_a_slip_draws_one_warning_that_names_it(warned, text, words):
    (warning,) = warned(text)
    assert re.search(words, warning), warning


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("[8, 1]", "i runs from 8 to 1, so this entry makes nothing"),
        ('["n", 1]', "i runs from 8 to 1, so this entry makes nothing"),
        ('[1, "n", -1]', "its step is negative"),
        ("{ from = 8, to = 1 }", "put the smaller end first"),
        ('[1, 8] }, if = "i > 8", offset = { ', "makes nothing for any value of i"),
    ],
)
def test_a_repeat_that_makes_nothing(warned, given, words):
    first, second = warned(repeat(given).replace("offset = {  }, ", ""))
    assert first == "the model has no load"
    assert second.startswith("line 7 of model.toml") and words in second


SOUND = {
    "column": COLUMN,
    "in-space": member('warping.start = "held"', IN_SPACE),
    "constraint": PAIR,
    "row": ROW,
    "in-mm": COLUMN.replace('"m"', '"mm"').replace("4]", "4000]").replace("210e9", "210e3"),
    "in-kn-and-mm": COLUMN.replace('"m"', '"mm"')
    .replace("4]", "4e3]")
    .replace("e9", "")
    .replace("1000", "2"),
    "in-inches": COLUMN.replace('"m"', '"in"').replace("4]", "160]").replace("210e9", "29e6"),
    "fine-mesh": ROW.replace('["i", 0]', '["i / 100", 0]'),
    "whole-turn": member("roll = 6.2832"),
    "radians": COLUMN.replace("[0, 4]", '["cos(radians(a)) + sin(a * pi / 180) + sin(a / 57.3)", 4]')
    + "parameters.a = 30",
    "waves": member('curve = ["0.1 * sin(10 * t) * t * (1 - t)", "4 * t", "0"]'),
    "roller-in-three-directions": COLUMN.replace('"fixed"', '"fixed", B = ["uy", "uz"]'),
    "hinge-about-both-axes": member('releases = { end = ["ry", "rz"] }'),
    "release-of-turned": member('y_axis = [0, 0, 1], releases = { end = ["ry"] }'),
    "loads-over-the-support": repeat('[0, "n"]'),
    "springs-over-the-support": ROW + 'springs = [{ for.i = [0, 8], node = "N{i}", stiffness.uy = 5 }]',
    "short-range": ROW + 'masses = [{ for.i = [2, "n - 9"], node = "N{i}", mass = 5 }]',
    "long-step": repeat('[7, "n", 2]'),
    "switched-off": ROW + 'masses = [{ if = "n > 9", node = "N1", mass = 5 }]',
    "stock-of-sections": PAIR + "[sections.a]\nA = 1e-3\n[sections.b]\nA = 2e-3",
    "lever-arm": COLUMN.replace(LOAD, "force = [0, -9], offset = [6, 0] }"),
    "unit-settlement": loads('{ node = "A", displacement = { uy = 1 } }'),
    "unit-load": CONSTANTS.replace("210e9", "210").replace("1000", "1"),
    "rigid-bar-on-a-spring": COLUMN.replace(ROLLED, "A = 2e3, Iz = 1e6").replace("fixed", "pinned")
    + 'springs = [{ node = "B", stiffness.ux = 1e5 }]',
    "rigid-about-one-axis": IN_SPACE.replace(ROLLED, ONE_AXIS.format(5e3)),
    "rigid-by-a-factor": IN_SPACE.replace(ROLLED, ONE_AXIS.format('"1e8 * 5.7e-5"')),
    "unused-density": CONSTANTS.replace(STEEL, "E = 210e6, nu = 0.3, density = 7850"),
}


@pytest.mark.parametrize("text", SOUND.values(), ids=SOUND)
def test_a_sound_file_is_quiet(warned, written, text):
    assert warned(text) == []
    assert fem.files.read(written(text)).job().warnings == ()


def cantilever(section, material, length=1.0, load=1.0, **options):
    model = Model(plane="xy")
    model.add_nodes("AB", [(0, 0), (length, 0)])
    model.add_member("A", "B", section, material, **options)
    model.add_support("A")
    model.add_load(node="B", force=[-load, load])
    return model


@pytest.mark.parametrize("E", [1, 2, 1000, 210e9])
@pytest.mark.parametrize(("A", "I"), [(1, 1), (1e6, 1), (1e12, 1), (1e6, 1e-6), (1, 1e6), (1, 1 / 12)])
def test_textbook_quantities_are_quiet(E, A, I):
    for length, load in ((1, 1), (0.1, 5), (100, 3)):
        model = cantilever(Section(A, Iz=I), Material(E, nu=0.3, density=1), length, load)
        assert fem.static(model).warnings == ()


@pytest.mark.parametrize("name", [*models.builders(), *models.samples()])
def test_built_in_models_and_samples_have_no_slips(name):
    from fem.assembly.constraints import Constraints
    from fem.assembly.loading import Loading, case_factors
    from fem.assembly.structure import Structure
    from fem.caveats.slips import likely_slips

    with warnings.catch_warnings(action="error"):
        model = fem.load(models.samples()[name]) if name in models.samples() else models.builders()[name]()
    structure = Structure(model, linear=False)
    loading = Loading(structure, case_factors(model, None))
    assert likely_slips(Constraints(structure), [loading], vibrates=True) == [[]]


def test_round_constants_and_an_eccentric_thrust_are_quiet():
    assert fem.static(models.builders()["column"](length=2.0)).warnings == ()
    column = models.builders()["prismatic-column"](ends="fixed-pinned", eccentricity=0.1)
    assert fem.static(column).warnings == ()


@pytest.mark.parametrize("name", ["every-key", "more-keys", "named-sections", "repeats", "column"])
def test_the_frozen_files_are_quiet(name):
    job = fem.files.read(Path(__file__).parents[2] / "format-1" / f"{name}.toml").job()
    assert job.warnings == ()
    found = fem.static(job.model, tol=1e-3).warnings if job.model.members else ()
    assert [each for each in found if not re.search("no shear strain|initial bows", each)] == []


@pytest.mark.parametrize(
    "analysis",
    [
        fem.static,
        fem.buckle,
        fem.modes,
        lambda model: fem.harmonic(model, 2.0),
        lambda model: fem.static(model, nonlinear=True),
        lambda model: fem.path(model, to=1.0),
    ],
)
def test_every_analysis_of_a_python_model_warns(analysis):
    steel = Material(210e9, nu=0.3, density=7850)
    model = cantilever(Section.rolled("HEB200", "m"), steel, 4.0, roll=90)
    assert any("member 'A-B': roll is 90" in each for each in analysis(model).warnings)


def test_a_density_is_judged_where_mass_counts(warned):
    in_mm = SOUND["in-mm"].replace("nu = 0.3", "nu = 0.3, density = 7850")
    weighed = loads("{ gravity = [0, -9.81] }", text=in_mm)
    assert "looks like kg/m^3" in warned(in_mm, fem.modes)[0] and "looks like kg/m^3" in warned(weighed)[0]
    # Kilograms per cubic millimetre weigh rightly in newtons, but vibrate too slowly.
    assert warned(weighed.replace("7850", "7.85e-6")) == []
    assert "t/mm^3, 7.85e-09" in warned(in_mm.replace("7850", "7.85e-6"), fem.modes)[0]
    assert warned(in_mm.replace("7850", "7.85e-9"), fem.modes) == []


@pytest.mark.parametrize(
    ("model", "density", "right", "wrong"), [("in-mm", 7.85e-9, 9810, 9.81), ("column", 7850, 9.81, 9810)]
)
def test_gravity_in_another_unit_of_length(warned, model, density, right, wrong):
    text = loads("{ gravity = [0, -G] }", text=SOUND[model].replace("0.3", f"0.3, density = {density}"))
    assert warned(text.replace("-G", f"-{right}")) == []
    (warning,) = warned(text.replace("-G", f"-{wrong}"))
    assert re.search(f"a gravity of {wrong} is in .* where it is {right}$", warning)


def test_only_a_taut_round_bar_may_be_as_slender_as_a_wire(warned):
    wire = COLUMN.replace(ROLLED, 'shape = "circle", diameter = 2e-4').replace("0.3", "0.3, density = 7850")
    pulled, pushed = (wire.replace("[1000, 0]", f"[0, {force}]") for force in (5, -5))
    assert warned(pulled) == warned(pulled, fem.modes, prestress=True) == []
    assert "is only 0.0002 across, but the member is 4 long and in compression" in warned(pushed)[0]
    assert "is only 0.0002 across, but the member is 4 long" in warned(pulled, fem.modes)[0]


@pytest.mark.parametrize(("density", "guess"), [(7.85, "tonnes"), (77008.5, "a weight"), (24000, "a weight")])
def test_a_density_that_does_not_go_with_pascals(warned, density, guess):
    text = COLUMN.replace("nu = 0.3", f"nu = 0.3, density = {density}")
    assert f"looks like {guess}" in warned(text, fem.modes)[0]
    assert warned(text) == []


def test_an_area_in_square_centimetres(warned):
    # It leaves the statics of a beam those of one that cannot stretch, but not its mass.
    beam = CONSTANTS.replace("7.8e-3", "78").replace("nu = 0.3", "nu = 0.3, density = 7850")
    assert warned(beam) == [] and warned(beam.replace("7850", "0.785"), fem.modes) == []
    assert "member 'A-B' has A = 78, and is 4 long" in warned(beam, fem.modes)[0]
    bar = beam.replace('"steel" }]', '"steel", kind = "truss" }]').replace("[1000, 0]", "[0, 1000]")
    bar = bar.replace('A = "fixed"', 'A = "pinned", B = ["ux"]')
    assert "need A in square metres" in warned(bar)[0]
    assert warned(bar + 'springs = [{ node = "B", stiffness.uy = 1e5 }]') == []


def test_buckling_judges_the_strain_under_its_load(warned):
    pressed = CONSTANTS.replace("[1000, 0]", "[0, -1000]")
    assert warned(pressed, fem.buckle) == []
    # P / (E A) = 1000 / (210 x 7.8e-3).
    assert "strains member 'A-B' by 6.1e+02" in warned(pressed.replace("210e9", "210"), fem.buckle)[0]


def test_a_mass_on_a_support(warned):
    text = COLUMN.replace("nu = 0.3", "nu = 0.3, density = 7850") + 'masses = [{ node = "A", mass = 90 }]'
    assert warned(text, fem.modes) == ["the mass at node 'A' cannot vibrate, since its support holds it"]
    assert warned(text) == warned(text[:-1] + ', { node = "B", mass = 90 }]', fem.modes) == []


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ('case = "Snow", ', "did you mean 'snow'"),
        ('case = "sonw", ', "did you mean 'snow'"),
        ("", "name no case"),
    ],
)
def test_a_load_that_its_combination_misses(warned, case, words):
    text = COLUMN.replace("{ node =", '{ case = "snow", node =') + "combinations.all = { snow = 1.5 }"
    (warning,) = warned(loads(f'{{ {case}node = "B", moment = 5 }}', text=text), case="all")
    assert words in warning
    assert warned(loads('{ case = "snow2", node = "B", moment = 5 }', text=text), case="all") == []


def test_a_cable_that_cannot_reach():
    model = Model(plane="xy")
    model.add_nodes("AB", [(0, 0), (10, 0)])
    model.add_member("A", "B", Section(1e-4), Material(160e9, nu=0.3), kind="cable", length=1.05)
    model.add_support("A")
    model.add_support("B")
    model.add_load(member="A-B", uniform=[0, -10])
    assert "length 1.05, but its nodes are 10 apart" in fem.static(model, nonlinear=True).warnings[0]


def test_each_model_of_a_batch_has_its_own_warnings():
    def column(unit="m", load=1e3, **options):
        return cantilever(Section.rolled("HEB200", unit), Material(210e9, nu=0.3), 4.0, load, **options)

    given = [column(), column(roll=4 * math.pi), column(load=1e9), column("in"), column(load=2e3)]
    alone = [fem.static(model).warnings for model in given]
    assert list(map(len, alone)) == [0, 1, 1, 1, 0]
    batches = list(solve_batches([Request("static", model, (), {}) for model in given]))
    assert len(batches) < len(given)
    assert {row: text for rows, batch in batches for row, text in zip(rows, batch.warnings)} == dict(
        enumerate(alone)
    )


def test_a_warning_follows_its_parameter_from_build_to_build(written):
    text = member('roll = "r"').replace("[0, 4]", '["sin(a)", 4]') + "parameters = { r = 90, a = 0 }"
    source = fem.files.read(written(text))
    for r, a, count in ((90, 0, 1), (1, 0, 0), (1, 30, 1), (45, 30, 2), (90, 0.5, 1), (0, 0, 0)):
        for each in (source, pickle.loads(pickle.dumps(source))):
            found = fem.static(each.build({"r": r, "a": a})).warnings
            assert len(found) == count and not any("more)" in text for text in found)


def test_like_slips_are_counted(warned):
    (warning,) = warned(member("roll = 90", ROW))
    assert "member 'N0-N1'" in warning and warning.endswith("(and so for 7 more)")


def test_the_warning_reaches_commands_python_and_studies_once(written, capsys):
    path = written(repeat("[2, 4, 6]"))
    assert main(["static", str(path)]) == 0
    assert capsys.readouterr().err.count("not a list of values") == 1
    assert main(["static", str(path), "--json"]) == 0
    (warning,) = json.loads(capsys.readouterr().out)["warnings"]
    with pytest.warns(UserWarning, match="line 7 .* not a list of values"):
        assert fem.static(fem.load(path)).warnings == (warning,)
    study = 'model = "model.toml"\nmeasure = "reaction(\'N0\', \'Fy\')"\nformula = "3000"\ngrid.n = [6, 7, 8]'
    assert warning[1:] in check(load_study(written(study, "study.toml"))).warnings[0]


def test_an_unused_parameter_is_left_to_a_study(written):
    source = fem.files.read(written(COLUMN + 'parameters = { P = 5, L = 2, twice = "2 * L" }'))
    assert source.job().warnings == ("line 8 of model.toml: the model does not use the parameter P",)
    assert fem.static(source.build()).warnings == ()


@pytest.mark.parametrize(
    ("old", "new", "meant"),
    [
        ('section = "col"', 'type = "truss", section = "col"', "kind"),
        ('section = "col"', 'kind = "bar", section = "col"', "truss"),
        ('section = "col"', 'angle = 1, section = "col"', "roll"),
        ("nu =", "poisson =", "nu"),
        ("shape =", "type =", "shape"),
        ('"fixed"', '"clamped"', "fixed"),
        ('"fixed"', '["y"]', "uy"),
        ("members", "elements", "members"),
    ],
)
def test_another_program_s_word_leads_to_ours(written, old, new, meant):
    with pytest.raises(fem.ModelError, match=f"did you mean '{meant}'"):
        fem.load(written(COLUMN.replace(old, new)))


@pytest.mark.parametrize(
    ("given", "values"),
    [
        ("{ from = 2, to = 6 }", [2, 3, 4, 5, 6]),
        ('{ from = 2, to = "n", step = 3 }', [2, 5, 8]),
        ("{ from = 6, to = 2, count = 3 }", [6, 4, 2]),
        ('{ from = 0, to = 1, count = "n - 3" }', [0, 0.25, 0.5, 0.75, 1]),
        ('{ from = 1, to = 8, count = 4, spacing = "log" }', [1, 2, 4, 8]),
        ('{ from = 1, to = 8, count = 4, spacing = "integer" }', [1, 3, 6, 8]),
        ('{ from = 1, to = 2, count = 4, spacing = "integer" }', [1, 2]),
    ],
)
def test_a_repeat_takes_a_grid_s_ranges(written, given, values):
    model = fem.load(written(ROW + f'masses = [{{ for.x = {given}, node = "N1", mass = "x" }}]'))
    assert [each.mass for each in model.masses] == pytest.approx(values)


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        ("{ from = 2 }", "needs the key 'to'"),
        ("{ from = 2, stop = 6 }", "did you mean 'to'"),
        ("{ from = 2, to = 6, step = 2, count = 3 }", "a step or a count"),
        ('{ from = 2, to = 6, spacing = "log" }', "needs a count"),
        ('{ from = 0, to = 6, count = 3, spacing = "log" }', "must be above zero"),
        ("{ from = 2, to = 3, count = 3 }", r"whole number here, but is 2.5 \(where i = 2.5\)"),
        ("{ from = 0, to = 1, count = 1e9 }", "at most 2,000,000 loads"),
        ('[1, 1500000], j = ["i", "i + 1"]', "at most 2,000,000 loads"),
        ('[1, 1999999], j = [1, "2 if i > 1999990 else 1"]', "at most 2,000,000 loads"),
        ('[1, 3], j = [1, "k * i"]', "unknown name 'k'"),
        ('[1, 3], j = [1, 2, "i - 2"]', "step of j must not be zero"),
    ],
)
def test_bad_ranges_are_refused(written, given, complaint):
    with pytest.raises(fem.ModelError, match=f"line 7: .*{complaint}"):
        fem.load(written(repeat(given)))


@pytest.mark.parametrize(
    "ranges",
    [
        {"i": [1, 9], "j": ["i", "max(i, floor(i^2 / 7), 3)"], "k": ["j", "round(i / 2 + 0.1)", -2]},
        {"i": [-3, 9, 2], "j": [0, "abs(i) % 3 + (0 < i <= 5 and not i == 3)"], "k": [1, 2]},
        {"i": {"from": 1, "to": 4, "count": 4}, "j": {"from": 0, "to": "i", "count": "ceil(hypot(i, 1, 1))"}},
    ],
)
def test_nested_ranges_are_counted_as_they_are_made(ranges):
    from fem.files.repeats import Repeat

    nested = Repeat({"for": ranges}, ())
    assert nested.count({}) == len(list(nested.scopes({})))


def test_what_passes_a_limit_is_refused_before_anything_is_built(written, monkeypatch):
    monkeypatch.setattr(Model, "add_node", None)
    for name, sizes in (
        ("multi-storey-frame", {"storeys": 1000, "bays": 1000}),
        ("laced-column", {"panels": 400_000}),
        ("warren-column", {"panels": 500_000}),
    ):
        with pytest.raises(fem.ModelError, match="at most 2,000,000 members"):
            models.builders()[name](**sizes)
    with pytest.raises(fem.ModelError, match="at most 2,000,000 members"):
        Model().add_members([("A", "B")] * 2_000_001)
    with pytest.raises(fem.ModelError, match="a list may have at most 2,000,000 nodes"):
        fem.load(written(ROW + 'floors = [{ nodes = [{ node = "N{j}", for.j = [0, 3e6] }] }]'))
    assert main(["modes", "beam", "--modes", "1001"]) == 2
