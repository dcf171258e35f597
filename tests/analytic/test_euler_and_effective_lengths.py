"""Printed values: Bleich, sections 26 and 27; column exercises 15-1, 15-2 and 15-10."""

import numpy as np
import pytest
from pytest import approx

from analytic import effective_lengths as lengths
from analytic import euler_columns as euler

ENDS = ["fixed-free", "pinned-pinned", "fixed-fixed", "fixed-pinned"]


def test_exercise_1_limits_of_eulers_formula():
    factors = [euler.design_length_factor(ends) for ends in ENDS]
    limits = euler.limit_slenderness(207e3, 300, length_factor=factors)
    assert limits == approx([41.3, 82.5, 165.0, 117.9], abs=0.05)


def test_fixed_pinned_factor_is_rounded_in_print():
    exact = euler.length_factor("fixed-pinned")
    assert exact == approx(0.699156, abs=5e-7)
    assert euler.limit_slenderness(207e3, 300, length_factor=exact) == approx(118.03, abs=0.005)


def test_exercise_2_flat_bar():
    assert euler.critical_stress(207e3, 200 / (8 / 12**0.5)) == approx(272.4, abs=0.05)
    assert euler.critical_load(207e3 * 12 * 8**3 / 12, 400, "fixed-fixed") / 96 == approx(272.4, abs=0.05)


def test_higher_modes_follow_the_roots_of_tan_x_equals_x():
    first, second = 4.493409457909064, 7.725251836937707  # Abramowitz and Stegun, table 4.19
    assert np.pi / euler.length_factor("fixed-pinned", [1, 2]) == approx([first, second], rel=1e-14)
    fixed = np.pi / euler.length_factor("fixed-fixed", [1, 2, 3, 4])
    assert fixed == approx([2 * np.pi, 2 * first, 4 * np.pi, 2 * second], rel=1e-14)


@pytest.mark.parametrize("mode", [1, 2, 3, 4])
@pytest.mark.parametrize("ends", ENDS)
def test_mode_shapes_meet_their_supports(ends, mode):
    step = 1e-7
    foot, near_foot, near_head, head = euler.mode_shape([0, step, 1 - step, 1], ends, mode)
    assert foot == 0
    assert (abs(head) < 1e-12) == (ends != "fixed-free")
    assert (abs(near_foot) < 1e-3 * step) == ends.startswith("fixed")
    assert (abs(head - near_head) < 1e-3 * step) == ends.endswith("fixed")


def test_bleichs_limit_slenderness_takes_pi_squared_as_ten():
    limits = euler.limit_slenderness(2150, np.arange(850, 1300, 50) / 1000, safety=5)
    printed = [71.2, 69.2, 67.4, 65.6, 64.0, 62.6, 61.2, 59.9, 58.7]
    assert limits * 10**0.5 / np.pi == approx(printed, abs=0.125)
    assert limits[[0, -1]] == approx([70.7, 58.3], abs=0.05)


def test_bleichs_required_inertia_takes_pi_squared_as_ten():
    inertia = euler.required_inertia(1, 100, 2150, safety=5)
    assert inertia == approx(2.356, abs=5e-4)
    assert inertia * np.pi**2 / 10 == approx(2.33, abs=0.005)


def test_two_force_strut():
    ratios = [1, 0.5, 0, -0.5, -1]
    assert lengths.two_force_strut_rule(ratios) == approx([1, 0.875, 0.75, 0.625, 0.5])
    assert lengths.two_force_strut(ratios) == approx([1, 0.86892, 0.72715, 0.59096, 0.5], abs=5e-6)
    assert lengths.two_force_strut([-1e-13, 1e-13]) == approx(lengths.two_force_strut(0), rel=1e-12)
    assert np.all(np.diff(lengths.two_force_strut(np.linspace(-1, 1, 81))) > 0)


def test_crossed_strut():
    ratios = [0, 0.25, 0.5, 0.75, 1, 3]
    assert lengths.crossed_strut_rule(ratios) == approx([1, 0.9014, 0.7906, 0.6614, 0.5, 0.5], abs=5e-5)
    assert lengths.crossed_strut(ratios) == approx([1, 0.89343, 0.77427, 0.63967, 0.5, 0.5], abs=5e-6)


def test_exercise_10_square_frame():
    u = np.pi / 2 / lengths.closed_frame(1, braced=True)
    assert u == approx(2.029, abs=5e-4)
    assert 4 * u**2 == approx(16.46343, abs=5e-6)
    assert 4 * round(u, 3) ** 2 == approx(16.47, abs=0.005)  # the text squares the rounded root
    assert (np.pi / lengths.closed_frame(1)) ** 2 == approx(5.68783, abs=5e-6)


def test_closed_frame_limits():
    assert lengths.closed_frame([1e-20, np.inf], braced=True) == approx([1, 0.5], rel=1e-14)
    assert lengths.closed_frame([1e-20, np.inf]) == approx([np.pi / 2 / 3e-20**0.5, 1], rel=1e-12)


def test_truss_conventions():
    members = ["web in plane", "web out of plane, one end framed", "web out of plane, both ends framed"]
    assert [lengths.truss_convention(member) for member in members] == [0.8, 0.75, 0.6]
