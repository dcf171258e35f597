"""The benchmark of real mistakes is sound. No diagnosis is run here, so that those set aside stay unseen."""

import sys
from pathlib import Path

import pytest

from compare import Finding, check

sys.path.append(str(Path(__file__).parents[1] / "benchmarks"))
import real_mistakes as bench

BY_NAME = {mistake.name: mistake for mistake in bench.MISTAKES}


@pytest.mark.parametrize("name", BY_NAME)
def test_the_right_form_holds_and_the_wrong_one_fails(name, tmp_path):
    cases = [bench.study(BY_NAME[name], tmp_path, form) for form in ("right", "wrong")]
    assert [check(case, workers=1, diagnosis=False).verdict for case in cases] == ["holds", "fails"]


def test_no_mistake_changes_its_group():
    assert len(BY_NAME) == len(bench.MISTAKES) >= 25
    assert bench.set_aside() == {
        "axial-force-diagram",
        "axial-movement",
        "couple-far-shear",
        "falling-load-moment",
        "hollow-rectangle",
        "partial-load-moment",
        "point-load-moment",
        "propped-couple",
        "three-moments",
    }


@pytest.mark.parametrize(
    ("kind", "value", "outcome"),
    [
        ("repair", "E*I*(pi/L)**2", bench.REPAIRED),
        ("repair", "9.87*E*I/L**2", bench.FALSE),
        ("repair", "pi**2*210e9*I/L**2", bench.FALSE),
        ("constant", 0.3183, bench.NONE),
        ("dimension", None, bench.FALSE),
        ("mode", 2, bench.FALSE),
    ],
)
def test_made_up_findings_are_graded(kind, value, outcome, tmp_path):
    assert bench.grade(BY_NAME["euler-load"], tmp_path, [Finding(kind, "", value)]) == outcome
