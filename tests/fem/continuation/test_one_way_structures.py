"""One seeded structure of each family against minimum energy, and that reference against known values."""

import math

import numpy as np
import pytest
from count_one_way import judge
from minimum_energy import DENSITY, GRAVITY, Contact, E, Structure, catenary, equilibrium
from one_way_structures import FALLING, FAMILIES, family
from scipy.integrate import quad


@pytest.mark.parametrize("seed", range(len(FAMILIES)), ids=lambda seed: family(seed).__name__)
def test_structure_is_solved_or_rightly_refused(seed):
    verdict, reason, _ = judge(seed)
    assert verdict == ("rightly refused" if family(seed) in FALLING else "agrees"), reason


@pytest.mark.parametrize("middle", [(30, 40, 10), (2, 0, -20), (0, 0, 80), (0, 0, -80), (0, 0, 20)])
def test_reference_catenary_is_the_integral_of_its_tangent(middle):
    """The last three are plumb, and the very last is folded."""
    L, EA, w = 10, 1e4, 10

    def tangent(s, axis):
        tension = np.add(middle, (0, 0, w * (s - L / 2)))
        return tension[axis] * (1 / np.linalg.norm(tension) + 1 / EA)

    chord = np.array([quad(tangent, 0, L, (axis,), points=[3, 7])[0] for axis in range(3)])
    _, force, stiffness = catenary(chord, L, EA, w)
    assert force == pytest.approx(middle, abs=1e-8)
    step = 1e-6 * np.array([1, 2, 3] if middle[0] else [0, 0, 1])
    ahead, behind = catenary(chord + step, L, EA, w), catenary(chord - step, L, EA, w)
    assert (ahead[0] - behind[0]) / 2 == pytest.approx(force @ step, rel=1e-6)
    assert (ahead[1] - behind[1]) / 2 == pytest.approx(stiffness @ step, rel=1e-6)


def test_reference_weight_on_a_rope():
    s = Structure({"top": (0, 0), "hook": (0, -10)}, {"top": (0, 1)}, forces={"hook": (500, -9810)})
    s.add("cable", "top", "hook", 1e-4, heavy=True)
    H, W, w = 500, 9810, DENSITY * GRAVITY * 1e-4
    expected = H * 10 / (E * 1e-4) + H / w * (math.asinh((W + 10 * w) / H) - math.asinh(W / H))
    assert equilibrium(s).motion[1, 0] == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("pretension", "wind", "sway"), [(1e3, 0, 1.74505e-4), (0, 0, 2.51899e-4), (0, 20e3, 2.13284e-3)]
)
def test_reference_braced_bay(pretension, wind, sway):
    """The values solve the four equations of equilibrium with 30 digits."""
    s = Structure({"A": (0, 0), "B": (0, 3.5), "C": (6, 3.5), "D": (6, 0)}, dict.fromkeys("AD", (0, 1)))
    for ends in "AB", "BC", "DC":
        s.add("bar", *ends, 7.8e-3)
    for ends in "AC", "DB":
        s.add("tie", *ends, 5e-4, pretension=pretension)
    s.forces = {"B": (wind, -200e3), "C": (0, -200e3)}
    B, C = equilibrium(s).motion[1:3, 0]
    assert max(B, -C) == pytest.approx(sway, rel=5e-6)  # C mirrors B if the bay leans to the left


@pytest.mark.parametrize("stiffness", [None, 1e6])
def test_reference_cantilever_on_a_stop(stiffness):
    """By linear beam theory, the stop takes what closes the rest of the deflection q L^4 / 8EI."""
    L, I, q, gap = 4, 1e-4, 1e3, 5e-4
    s = Structure(
        {"A": (0, 0), "B": (L, 0)}, {"A": (0, 1, 2)}, contacts=[Contact("B", (0, 1), gap, stiffness)]
    )
    s.add("beam", "A", "B", 5e-3, I, load=q)
    free, flexibility = q * L**4 / (8 * E * I), L**3 / (3 * E * I)
    push = (free - gap) / (flexibility + 1 / (stiffness or math.inf))
    assert equilibrium(s).motion[1, 1] == pytest.approx(push * flexibility - free, rel=1e-6)
