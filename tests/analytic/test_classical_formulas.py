"""The classical formulas against well-known values, and against each other in their limits."""

import math

import numpy as np
import pytest
from pytest import approx

from analytic import (
    arch_buckling,
    beam_vibration,
    euler_columns,
    lateral_buckling,
    restrained_columns,
    right_angle_frame,
    special_columns,
    torsional_buckling,
    warping_torsion,
)

# The well-known beta L of the first three modes; not checked against a printed table.
BETA_L = {
    "pinned-pinned": (3.14159265, 6.28318531, 9.42477796),
    "fixed-free": (1.87510407, 4.69409113, 7.85475744),
    "fixed-pinned": (3.92660231, 7.06858275, 10.21017612),
    "fixed-fixed": (4.73004074, 7.85320462, 10.99560790),
    "fixed-sliding": (2.36502037, 5.49780392, 8.63937983),
    "pinned-free": (3.92660231, 7.06858275, 10.21017612),
    "free-free": (4.73004074, 7.85320462, 10.99560790),
}


def test_classical_constants():
    assert special_columns.self_weight_load(1, 1) == approx(7.837347, abs=5e-7)
    assert lateral_buckling.cantilever_load(1, 1, 1) == approx(4.012599, abs=5e-7)
    assert lateral_buckling.central_load(1, 1, 1) == approx(16.94, abs=5e-3)
    assert restrained_columns.l_frame_load(1, 1) == approx(13.885943, abs=5e-7)
    assert torsional_buckling.shaft_torque(1, 1) / math.pi == approx(2.860593, abs=5e-7)


def test_argyris_frame_without_wagners_term():
    loads = [right_angle_frame.tip_load(71240 * 0.54, 27400 * 2.16, 240, 240, way) for way in (0, math.pi)]
    assert loads == approx([1.088819, 0.681136], abs=5e-7)


def test_a_right_angle_frame_with_one_short_leg_is_a_cantilever():
    assert right_angle_frame.tip_load(2, 3, 1, 1e-9, math.pi / 2) == approx(
        lateral_buckling.cantilever_load(2, 3, 1)
    )
    assert right_angle_frame.tip_load(2, 3, 1e-9, 1, math.pi / 2) == approx(math.pi**2 / 2)


@pytest.mark.parametrize(("feet", "sign"), [("fixed", -1), ("pinned", 1)])
def test_portal_loads_solve_their_own_equations(feet, sign):
    ratios = np.array([0.5, 1, 2])
    u = np.sqrt(restrained_columns.sway_portal_load(1, 1, ratios, feet))
    assert u * np.tan(u) ** sign == approx(6 * sign * ratios)


def test_portal_loads_as_commonly_quoted():
    """The quoted figures are off by up to two units in their last place."""
    for feet, quoted in (("fixed", [0.6109, 0.7475, 0.8547]), ("pinned", [0.1440, 0.1845, 0.2131])):
        loads = restrained_columns.sway_portal_load(1, 1, [0.5, 1, 2], feet)
        assert loads / math.pi**2 == approx(quoted, abs=2e-4)


def test_alignment_charts_reach_eulers_cases():
    tops, feet = [0, 0, np.inf], [0, np.inf, np.inf]
    assert restrained_columns.braced_length_factor(tops, feet) == approx([0.5, 0.699156, 1])
    assert restrained_columns.sway_length_factor(tops[:2], feet[:2]) == approx([1, 2])


@pytest.mark.parametrize("power", [1, 2, 3, 4])
def test_a_tapered_column_may_be_reversed_or_nearly_uniform(power):
    assert special_columns.tapered_load(1, 2, 1e6, power) == approx(
        special_columns.tapered_load(1e6, 2, 1e-6, power), rel=1e-9
    )
    ratios = 1 + np.array([0, 1e-9, -2e-6, 5e-5, -5e-5])
    assert special_columns.tapered_load(1, 1, ratios, power) == approx(math.pi**2 * ratios**0.5, rel=1e-9)


def test_a_cone_buckles_at_the_geometric_mean_of_its_ends():
    assert special_columns.tapered_load(1, 1, [0.01, 400]) == approx(math.pi**2 * np.array([0.1, 20]))


def test_a_long_bedded_column_forgets_its_length():
    assert special_columns.foundation_load(4, 1e5, 9) == approx(2 * math.sqrt(4 * 9))
    assert special_columns.foundation_load(4, 3, 0) == approx(euler_columns.critical_load(4, 3))


def test_uniform_load_on_a_beam_as_timoshenko_and_gere_print_it():
    # An I with L^2 GJ/ECw = 4, loaded on the top flange, at the centroid and on the bottom flange.
    loads = [lateral_buckling.uniform_load(1, 1, 1, 1 / 4, height) for height in (0.5, 0, -0.5)]
    assert loads == approx([36.3, 53.0, 77.1], rel=0.01)
    assert lateral_buckling.uniform_load(1, 1, 1, 1e-8) == approx(28.3, abs=0.05)


def test_a_flat_arc_is_a_beam():
    straight = lateral_buckling.uniform_moment(2, 3, 1, 0.1)
    for sense in ("closing", "opening"):
        assert lateral_buckling.arc_moment(2, 3, 1e8, 1e-8, 0.1, sense) == approx(straight)


def test_a_load_far_below_a_beam_holds_it_against_twist():
    # Twice the first zero of the Bessel function of order 1/4.
    assert lateral_buckling.cantilever_load(1, 1, 1, -1e9) == approx(5.561775)
    assert lateral_buckling.central_load(1, 1, 1, -1e9) == approx(8 * 5.561775)


def test_a_thrust_through_the_shear_centre_does_not_couple():
    load = torsional_buckling.flexural_torsional_load(2, 3, 50, 1, 1, 0.1, ys=0.2, zs=0.1, ey=0.2, ez=0.1)
    assert load == approx(euler_columns.critical_load(2, 1))


def test_warping_torsion_has_its_two_limits():
    assert warping_torsion.twist(1, 5, 2, 1e-20, 3) == approx(5 * 3 / 2)
    assert warping_torsion.twist(1, 5, 1e-7, 2, 3) == approx(5 * 3**3 / (3 * 2))
    assert warping_torsion.bimoment([0, 1], 5, 1e-9, 2, 3) == approx([-5 * 3, 0])


def test_fixed_arches_as_timoshenko_and_gere_print_them():
    pressures = arch_buckling.arch_pressure(1, 1, np.radians([30, 60, 90, 120, 150]), "fixed")
    assert np.sqrt(pressures + 1) == approx([8.621, 4.375, 3, 2.364, 2.066], abs=1e-3)


@pytest.mark.parametrize("ends", BETA_L)
def test_beam_frequencies_have_their_textbook_values(ends):
    printed = np.square(BETA_L[ends]) / (2 * math.pi)
    assert beam_vibration.euler_bernoulli_frequency(1, 1, 1, ends, [1, 2, 3]) == approx(printed, rel=2e-8)
    slender = [beam_vibration.timoshenko_frequency(1, 1, 1, np.inf, 0, ends, mode) for mode in (1, 2, 3)]
    assert slender == approx(printed, rel=2e-8)


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        (lambda: restrained_columns.sway_length_factor(np.inf, np.inf), "G_top must be finite"),
        (lambda: lateral_buckling.arc_moment(1, 1, 1, math.pi), "angle must be in"),
        (lambda: lateral_buckling.uniform_load(1, 1, 1, 0), "ECw must be positive"),
        (lambda: lateral_buckling.cantilever_load_rule(1, 1, 1, 2), "height"),
        (lambda: special_columns.tapered_load(1, 1, 2, 2.5), "power must be one of"),
        (lambda: beam_vibration.prestressed_frequency(1, 1, 1, 10), "at most the Euler load"),
        (lambda: beam_vibration.timoshenko_frequency(1, 1, 1, 10, 0.1, mode=5), "beyond the range"),
        (lambda: beam_vibration.ring_in_plane_frequency(1, 1, 1, 1), "waves must be"),
        (lambda: torsional_buckling.flexural_torsional_load(1, 1, 1, 1, 1, 1, ys=math.nan), "ys must be"),
    ],
)
def test_formulas_refuse_what_is_outside_their_range(call, complaint):
    with pytest.raises(ValueError, match=complaint):
        call()
