"""One study with several checks. The formulas are the textbook's, for a simply supported beam."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from compare import assert_holds, check, check_all, load_checks, load_study
from compare.cli import main
from compare.run.workers import local_pool
from fem import ModelError
from fem.analysis import batches

BEAM = """\
model = "beam"
[definitions]
EI = "E * I_strong"
first = "pi / (2 * length^2) * sqrt(EI / mass)"
s = "x * length"
[grid]
load = "uniform"
plane = true
axial = false
length = [8, 12, 16]
x = [0.25, 0.5]
[[checks]]
name = "sag"
measure = "max_deflection()"
formula = "5 * magnitude * length^4 / (384 * EI)"
[[checks]]
measure = "section_force('beam', x, 'Mz')"
formula = "magnitude * s * (length - s) / 2"
[[checks]]
name = "support"
measure = "reaction('A', 'uy')"
formula = "0.6 * magnitude * length"
claim = "upper-bound"
[[checks]]
measure = "frequency(1)"
formula = "first"
[[checks]]
measure = "frequency(2)"
formula = "4 * first"
"""


def beam(folder, old="", new=""):
    (path := folder / "beam.toml").write_text(BEAM.replace(old, new))
    return path


def test_each_check_has_its_own_result_and_no_warning_of_what_the_others_use(tmp_path):
    results = check_all([beam(tmp_path)], workers=1)
    assert [result.name for result in results] == ["sag", "beam-2", "support", "beam-4", "beam-5"]
    assert [(result.verdict, result.warnings) for result in results] == [("holds", ())] * 5
    assert [result.case.claim.kind for result in results[1:3]] == ["exact", "upper-bound"]


def test_a_parameter_that_no_check_heeds_still_draws_a_warning(tmp_path):
    results = check_all([beam(tmp_path, "axial = false", "axial = false\nat = 0.3")], workers=1)
    assert all("does not depend on at" in " ".join(result.warnings) for result in results)


def test_each_point_is_solved_once_by_each_analysis(tmp_path, monkeypatch):
    solved, solve = [], batches._solve

    def counted(requests):
        batch = solve(requests)
        solved.extend(request.analysis for request in requests)
        return batch

    monkeypatch.setattr(batches, "_solve", counted)
    path = beam(tmp_path, "x = [0.25, 0.5]", "x = 0.25")
    # The search for idle parameters comes after the last point, and solves other models.
    so_far = []
    check_all([path], workers=1, diagnosis=False, progress=lambda *_: so_far.append(sorted(solved)))
    assert so_far[-1] == ["modes"] * 3 + ["static"] * 3


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, local_pool])
def test_workers_and_the_journal_keep_the_checks_apart(tmp_path, pool):
    path = beam(tmp_path, "(384", "(385")
    for _ in range(2):
        with pool(1) as executor:
            results = check_all([path], executor=executor, folder=tmp_path / "kept", diagnosis=False)
        assert [result.verdict for result in results] == ["fails", *["holds"] * 4]
        assert [len(result.points) for result in results] == [6] * 5


def test_the_command_runs_all_the_checks_or_one(tmp_path, capsys):
    path = beam(tmp_path, "(384", "(385")
    assert main(["check", f"{path}::support", "--set", "length=9", "--json"]) == 0
    assert [case["name"] for case in json.loads(capsys.readouterr().out)["cases"]] == ["support"]
    assert main(["check", str(path), "--no-diagnosis", "--workers", "1"]) == 1


def test_an_assertion_covers_every_check(tmp_path):
    with pytest.raises(AssertionError, match=r"^beam-5 \(.*fails"):
        assert_holds(beam(tmp_path, "4 * first", "3 * first"), workers=1, diagnosis=False)


def test_what_takes_one_case_asks_for_a_name(tmp_path):
    with pytest.raises(ModelError, match=r"has 5 checks; name one, as in .*beam\.toml::sag"):
        check(beam(tmp_path))
    with pytest.raises(ModelError, match="unknown check 'sog'"):
        load_study(f"{beam(tmp_path)}::sog")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("4 * first", "4 * frist", "line 29: .*frist"),
        ('formula = "first"', "", "line 24: checks entry 4 needs the key 'formula'"),
        ('"support"', '"sag"', "line 20: two checks are named 'sag'"),
        ("claim =", "clam =", "line 23: .*unknown key 'clam'"),
        ('claim = "upper-bound"', 'model = "arch"', "line 23: the checks share one model"),
        ("axial = false", "axial = false\ny = 1", "line 10: .*unknown parameter 'y'"),
    ],
)
def test_a_slip_is_reported_at_its_own_line(tmp_path, old, new, message):
    with pytest.raises(ModelError, match=message):
        load_checks(beam(tmp_path, old, new))


def run_pytest(folder, *flags):
    (folder / "pytest.ini").touch()
    (folder / "test_light.py").write_text(
        "import sys\ndef test_light():\n    assert not {'fem', 'compare', 'numpy'} & sys.modules.keys()\n"
    )
    command = [sys.executable, "-m", "pytest", "--disable-plugin-autoload", "-p", "femcheck.pytest_plugin"]
    return subprocess.run([*command, *flags], cwd=folder, capture_output=True, text=True).stdout


def test_pytest_imports_and_collects_nothing_unless_it_is_asked(tmp_path):
    beam(tmp_path)
    assert "= 1 passed in" in run_pytest(tmp_path)


def test_pytest_makes_a_test_of_each_check_and_passes_over_other_files(tmp_path):
    beam(tmp_path, "(384", "(348")
    (tmp_path / "other.toml").write_text('model = "T"\n# formula = 1\n')
    (tmp_path / "slip.toml").write_text('model = "beam"\nformula = 2 * L\n')
    output = run_pytest(tmp_path, "--femcheck", "--ignore=test_light.py", "--continue-on-collection-errors")
    assert "1 failed, 4 passed, 1 error" in output
    assert "FAILED beam.toml::sag" in output
    assert "348 should be 384" in output
    assert "slip.toml, line 2" in output
