"""`buckle` and `path` check each other."""

import json
from pathlib import Path

import numpy as np
import pytest
from ordinary_frames import frame
from rod_models import STEEL, structure

import compare
import fem
from compare.cli import main
from fem.analysis import factor_test
from fem.errors import BeyondLinearTheory, Untested

FAULTS = Path(__file__).with_name("faults")


def of_kind(result, kind):
    return [text for text in result.warnings if isinstance(text, kind)]


def shallow_truss(rise=0.1, sign=-1):
    nodes, pins = {"a": (0, 0), "c": (1, rise), "b": (2, 0)}, dict.fromkeys("ab", "pinned")
    model = structure(nodes, ["ac", "cb"], fem.Section(A=1e-3), pins, STEEL, kind="truss")
    model.add_load(node="c", force=(0, sign))
    return model


def snaps_at(rise):
    """Von Mises's truss, with engineering strain."""
    return 2 * 2.1e8 * (1 - (1 + rise**2) ** (-1 / 3)) ** 1.5


def test_a_three_hinged_arch_gets_its_true_factor(capsys):
    """Corotational OpenSeesPy, extrapolated from 20 and 40 elements a half, gives 9679.0."""
    assert main(["buckle", str(FAULTS / "unwarned-three-hinged-arch.toml"), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["load_factors"][0] == pytest.approx(18170.6, abs=0.1)
    assert found["nonlinear_factor"] == pytest.approx(9679.0, rel=1e-3)
    assert any("about 47%" in text and "snaps through at 9679" in text for text in found["warnings"])


def test_a_portal_in_space_gets_its_true_factor():
    model = fem.load(FAULTS / "unwarned-portal-in-space.toml")
    result, (point,) = fem.buckle(model), fem.path(model).critical_points
    assert result.nonlinear_factor == pytest.approx(point.load_factor, rel=1e-3)
    assert "about 46%" in of_kind(result, BeyondLinearTheory)[0]


@pytest.mark.parametrize("sign", [-1, 1])
def test_the_true_factor_is_von_mises_s(sign):
    result = fem.buckle(shallow_truss(sign=sign), negative=sign > 0)
    assert result.nonlinear_factor == pytest.approx(-sign * snaps_at(0.1), rel=1e-3)


def test_a_held_load_is_held_in_the_test_too():
    model = shallow_truss()
    model.add_load(node="c", force=(0, -snaps_at(0.1) / 4), case="dead")
    assert fem.buckle(model, held="dead").nonlinear_factor == pytest.approx(0.75 * snaps_at(0.1), rel=1e-3)


@pytest.mark.parametrize("seed", range(24))
def test_the_quick_test_agrees_with_the_path(seed):
    result = fem.buckle(model := frame(seed))
    points = fem.path(model, 1, to=0.98 * result.load_factors[0], tol=1e-5).critical_points
    assert result.nonlinear_factor == (pytest.approx(points[0].load_factor, rel=1e-3) if points else None)


def test_a_test_that_is_skipped_says_so(monkeypatch):
    model = fem.load(FAULTS / "unwarned-portal-in-space.toml")
    model.add_load(member="B-C", torque=1e-3)
    assert "torque along member 'B-C'" in of_kind(fem.buckle(model), Untested)[0]
    monkeypatch.setattr(factor_test, "MOST_MEMBERS", 1)
    result = fem.buckle(shallow_truss())
    assert "over 1 members" in of_kind(result, Untested)[0] and of_kind(result, BeyondLinearTheory)


def test_a_sweep_tests_a_sample_and_says_so(tmp_path, capsys):
    study = tmp_path / "arch.toml"
    text = (FAULTS / "unwarned-three-hinged-arch.toml").read_text().replace("[0, -1]", '[0, "-q"]')
    (tmp_path / "model.toml").write_text(f"parameters.q = 1\n{text}")
    study.write_text(
        'model = "model.toml"\nmeasure = "load_factor(1)"\nformula = "18170.6/q"\ntolerance = "0.1%"\n'
        "[grid]\nq = [1, 2, 3, 4, 5, 6]\n"
    )
    result = compare.check(study, workers=1)
    assert result.verdict == "holds" and 2 <= result.tested <= 3
    assert (
        sum(any("about 47%" in text for text in point.warnings) for point in result.points) == result.tested
    )
    main(["check", str(study), "--workers", "1"])
    assert f"equations at {result.tested} of the 6 points" in " ".join(capsys.readouterr().out.split())


def test_a_path_with_no_critical_point_names_the_linear_factor_and_gives_up():
    result = fem.path(fem.load(FAULTS / "channel-no-critical-point.toml"))
    assert result.linear_factor == pytest.approx(25786, abs=1) and not result.critical_points
    assert result.at_linear_factor.load_factor == pytest.approx(result.linear_factor)
    assert "linear buckling factor of 25786. There the largest displacement" in result.warnings[0]
    assert "far past the linear buckling factor" in result.stopped
    assert np.abs(result.states[-1].displacement("beam", 0.5)[:3]).max() < 2
