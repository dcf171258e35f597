"""A setting that has no effect draws a warning, in a study and on the command line."""

import json

import pytest

from compare import check, load_study
from compare.cli import main
from fem import ModelError

MCR = "pi/length * sqrt(E*I_weak * (G*J + pi^2*E*Cw/length^2))"
BEAM = f'model = "beam"\nmeasure = "load_factor(1)"\nformula = "{MCR}"\n'
BOUND = BEAM + 'claim = "lower-bound"\n'
MEASURED = BEAM + 'claim = "measured"\n'
COLUMN = 'model = "column"\nmeasure = "load_factor(1)"\nformula = "pi^2*E*I/length^2"\n'
ANY = 'model = "beam"\nformula = "length"\nclaim = "measured"\nmeasure = '


@pytest.fixture
def written(tmp_path):
    def write(text):
        (tmp_path / "study.toml").write_text(text)
        return tmp_path / "study.toml"

    return write


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (BOUND + '[grid]\nlevel = "top"\nlength = [4, 8]', "does not depend on level"),
        (BOUND + "[grid]\nheight = 0.15", "does not depend on height"),
        (BOUND + '[grid]\nbrace = "lateral"', "does not depend on brace:"),
        (BOUND + '[grid]\npoints = [{ length = 4, level = "top" }]', "does not depend on level"),
        (MEASURED + '[grid]\nload = "uniform"\npsi = 0', "does not depend on psi"),
        (ANY + '"frequency(1)"\n[grid]\nthrust = 1e5', "only with prestress"),
        (ANY + '"frequency(1)"\n[grid]\nthrust = [1e4, 1e5]', "only with prestress"),
        (ANY + "\"load_factor(1, case='bending')\"\n[grid]\nthrust = 1e5", "outside the load case bending"),
        (BEAM + 'formula_only = ["length"]\n[grid]\nlength = [4, 8]', "the model changes with it"),
        (BEAM + "[definitions]\ntolerance = 0.01", "line 5: tolerance stands in [definitions]"),
        (BEAM + "[definitions]\nC1 = 1.13", "line 5: C1 is defined, but"),
        (BEAM + '[symbols]\nclaim = "lower-bound"', "line 5: claim stands in [symbols]"),
        (BEAM + '[symbols]\nsection = "HEB200"', "move it to [grid]"),
        (MEASURED + "tolerance = 0.01", "the tolerance has no effect"),
        (BEAM + "band = [-0.05, 0.05]", "the band has no effect"),
        (BOUND + "band = [-5, 0]", 'write "-5%"'),
        (BEAM + 'confirmed_by = "the standard"', "only with confirmed = true"),
        (BEAM.replace(MCR, f"2 * {MCR}") + "scale = 1e12", "hides an error of +100%"),
        (BEAM + "[grid]\nlength = [4, 8]\nseed = 3", "the seed has no effect"),
        (BEAM + "[grid]\nlength = { from = 4, to = 8, count = 9 }\nsobol = 2", "the count of length"),
        (BEAM + "[grid]\nlength = { from = 4, to = 8, count = 1 }", "not a step"),
        (BEAM + "[grid]\nlength = { from = 4, to = 4 }", "starts and ends at 4"),
        (BEAM + "[grid]\nlength = [2,5, 3,5]", "the value 5 more than once"),
        (BEAM + "[grid]\nlength = [2, 8, 7]", "write { from = 2, to = 8, count = 7 }"),
        (ANY + "\"reaction('B', 'ux')\"", "zero at every point"),
        (ANY + '"frequency(1)"\n[grid]\nplane = true\nlateral_ends = "fixed-fixed"', "out of its plane"),
        (BEAM + "[grid]\nwhere = 1", "always true"),
        (BEAM + '[grid]\nlength = [4, 8]\nwhere = "length < 6000"', "line 6: where is always true"),
        (MEASURED + "[grid]\nE = [70e9, 210]", "line 6: E = 210 looks like GPa"),
        (MEASURED + "[grid]\nE = 210e3\nlength = [2, 4]", "write 210000e6"),
        (
            ANY + '"max_moment(nonlinear=true)"\nlinear_theory = true\n[grid]\nplane = true',
            "line 5: linear_theory has no effect",
        ),
        (MEASURED + "[grid]\nbraces = { from = 0, to = 1, count = 5 }", "only its 2 whole values"),
        (
            ANY + "\"value_at_limit('magnitude', max_moment(), 1)\"\n[grid]\nmagnitude = [1, 2]",
            "only start its search",
        ),
        (
            COLUMN.replace("formula = ", '[formula]\nroot = "sin(x)"\nbracket = [3, 4]\nvalue = '),
            "the root has no effect",
        ),
    ],
)
def test_a_line_that_does_nothing(written, text, words):
    (warning,) = check(written(text), workers=1, diagnosis=False).case_warnings
    assert words in warning


@pytest.mark.parametrize(
    "text",
    [
        BEAM + '[grid]\nlevel = "shear-centre"\nheight = 0\nsection = "IPE 300"\nwarping = "free-free"',
        MEASURED + '[grid]\nload = "uniform"\nlevel = "centroid"',
        # Only a few of these points have a load whose place matters.
        MEASURED + '[grid]\nlength = [4, 5, 6, 7, 8]\nload = ["moments", "point", "uniform"]\nat = 0.3\n'
        "where = \"load != 'point' or length == 5\"",
        ANY + '"frequency(1, prestress=true)"\n[grid]\nthrust = 1e5',
        ANY + "\"load_factor(1, case='bending', held='thrust')\"\n[grid]\nthrust = 1e5",
        ANY + "\"reaction('A', 'uy')\"\n[grid]\nload = \"uniform\"\nthrust = 10\nE = 200e9",
        BEAM + 'linear_theory = true\n[grid]\nlength = [4, 8]\nwhere = "length < 6"',
        MEASURED + "[grid]\nE = [1, 1000, 3e6]",
        MEASURED + '[grid]\nE = 210e3\nlength = 3000\nsection = "rectangle 20 x 200"',
        BEAM + 'scale = 1e7\n[symbols]\nsection = "the rolled section"\nM_cr = "moment"',
    ],
)
def test_a_sound_study_stays_quiet(written, text):
    assert check(written(text), workers=1, diagnosis=False).case_warnings == ()


@pytest.mark.parametrize(
    ("rest", "words"),
    [
        (
            '[grid]\nlength = [2, 3]\nclaim = "lower-bound"',
            r"line 6: claim stands in \[grid\]; move it above",
        ),
        ("[grid]\ntolerance = 0.01", r"line 5: tolerance stands in \[grid\]"),
        ("[grid]\nlinear_theory = true", r"linear_theory stands in \[grid\]"),
        ('[definitions]\nclaim = "exact"', r"claim stands in \[definitions\]"),
        ("[fit]\ntolerance = 0.01", r"tolerance stands in \[fit\]"),
        ('where = "length > 2"\n[grid]\nlength = [2, 3]', r"line 4: where belongs in \[grid\]"),
    ],
)
def test_a_key_in_the_wrong_table_is_refused_with_its_place(written, rest, words):
    with pytest.raises(ModelError, match=words):
        load_study(written(COLUMN + rest))


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("buckle beam --set level=top", "does not depend on level"),
        ("buckle beam --set load=uniform --set psi=0", "does not depend on psi"),
        ("static beam --set at=0.3", "does not depend on at"),
        ("harmonic beam --frequency 3 --set height=0.1", "does not depend on height"),
        ("path beam --to 10 --set plane=true --set level=top", "does not depend on level"),
        ("static beam --set plane=true --set warping=held-held", "out of its plane"),
        ("modes beam --set thrust=1e5", "only with prestress"),
        ("static beam --case bending --set thrust=1e5", "outside the load case bending"),
        ("static beam --set length=4 --set length=5", "only length=5 counts"),
        ("convert beam out.toml --set level=top", "does not depend on level"),
        ("view beam --output out.vtu --set level=top", "does not depend on level"),
        ("check study.toml --set level=top", "does not depend on level"),
        ("check study.toml --render", "without --report"),
        ("falsify study.toml --examples 1 --set level=top", "does not depend on level"),
        ("converge study.toml --levels 3 --set level=top", "does not depend on level"),
        ("converge study.toml --levels 3 --set length=4,8", "only length = 4 counts"),
        ("buckle beam --set load=uniform --set level=top --set section=IPE400", ""),
        ("buckle beam --set load=uniform --set level=centroid --set length=6", ""),
        ("modes beam --prestress --set thrust=1e5", ""),
        ("static i-beam --set depth=0.4 --set height=0.2", ""),
    ],
)
def test_on_the_command_line(written, monkeypatch, capsys, command, words):
    monkeypatch.chdir(written(BEAM).parent)
    assert main(command.split()) == 0
    lines = capsys.readouterr().err.splitlines()
    assert [words in line for line in lines] == ([True] if words else []), lines


@pytest.mark.parametrize(("fibre", "count"), [(0.15, 0), (15, 1), (150, 1)])
def test_a_fibre_far_outside_the_section(written, fibre, count):
    result = check(written(ANY + f'"max_stress(fibre_y={fibre})"'), workers=1, diagnosis=False)
    assert [f"{fibre} lies far outside" in each for each in result.warnings] == [True] * count


def test_programs_see_the_warning_too(written, capsys):
    assert main(["check", str(written(BEAM + "[grid]\nseed = 1")), "--strict"]) == 1
    capsys.readouterr()
    assert main(["buckle", "beam", "--set", "level=top", "--json"]) == 0
    assert "level" in json.loads(capsys.readouterr().out)["warnings"][0]
