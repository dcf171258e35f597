"""Circular beams at the angles where the formulas are singular, and the forms that the paper prints.

The reference is the transfer matrix of Okamoto's differential equations 1-5, in 60 digits.
"""

import mpmath
import numpy as np
import pytest
from pytest import approx

from analytic import circular_beams as cb
from analytic.member_loads import PointLoad, SpreadLoad

PI = np.pi
# The traps, points beside them, and both sides of the edges at which the method of evaluation changes.
ANGLES = [1e-6, 1e-2, 0.3, 0.4, PI - 0.26, PI - 0.24, PI - 1e-7, PI, PI + 1e-4, 2 * PI - 1e-6, 2 * PI]
RATIOS = [0.01, 0.75, 4, 1000]
ARCS = [(angle, RATIOS[(index + shift) % 4]) for index, angle in enumerate(ANGLES) for shift in (0, 2)]


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(60):
        yield


def transfer(angle, k, fraction, inertia=0):
    """For v, slope, twist, S, M, T and a uniform load, along an arc of unit length and EI."""
    rates = mpmath.zeros(7)
    entries = {(0, 1): 1, (1, 2): angle, (1, 4): -1, (2, 1): -angle, (2, 5): k, (3, 0): -inertia, (3, 6): -1}
    for place, value in (entries | {(4, 3): 1, (4, 5): -angle, (5, 4): angle}).items():
        rates[place] = value
    return mpmath.expm(rates * fraction)


def reference(angle, k, start=(0, 0, 0), end=(0, 0, 0), load=0, inertia=0):
    """The state at the fractions 0, 1/4, 1/2, 3/4 and 1."""
    step = transfer(angle, k, 0.25, inertia)
    whole, state = step**4, mpmath.matrix([*start, 0, 0, 0, load])
    state[3:6, 0] = mpmath.lu_solve(whole[:3, 3:6], mpmath.matrix(end) - (whole * state)[:3, 0])
    return np.array([[float(value) for value in (step**count * state)[:6, 0]] for count in range(5)])


QUARTERS = np.linspace(0, 1, 5)


def close(found, expected, tolerance):
    return np.abs(found - expected).max() <= tolerance * np.abs(expected).max()


@pytest.mark.parametrize(("angle", "k"), ARCS)
def test_frequencies_are_roots_to_eleven_digits(angle, k):
    for mode in (1, 2, 7):
        inertia = PI**4 / cb.frequency_root(angle, k, mode)
        below, above = (
            mpmath.det(transfer(angle, k, 1, inertia * f)[:3, 3:6]) for f in (1 - 2e-11, 1 + 2e-11)
        )
        assert below * above < 0


def test_modes_come_in_order():
    x = cb.frequency_root(np.linspace(0.1, 2 * PI, 9)[:, None, None], np.array(RATIOS)[:, None], range(1, 9))
    assert (np.diff(x) < 0).all()


def test_a_high_mode_of_a_flat_arc_is_the_straight_beams():
    assert cb.frequency_root(1e-9, 1, [40, 1000]) ** -0.25 == approx([40.5, 1000.5], rel=1e-10)


@pytest.mark.parametrize(("angle", "k"), [*ARCS, (0, 1), (-2, 1.3), (-PI, 2)])
def test_a_loaded_span_with_moving_ends(angle, k):
    start, end = cb.Movement(0.01, -0.02, 0.03), cb.Movement(-0.015, 0.025, 0.005)
    state = cb.solve_span(cb.Span(1, angle, 1, 1 / k, [SpreadLoad(1)]), start, end)
    expected = reference(angle, k, start, end, load=1)
    assert close(state.movements(QUARTERS), expected[:, :3], 1e-8)
    assert close(state.forces(QUARTERS), expected[:, 3:], 1e-9)


@pytest.mark.parametrize(("angle", "k"), ARCS)
def test_uniform_load(angle, k):
    moment, torque = reference(angle, k, load=1)[:, 4:].T * angle**2
    assert close(cb.clamped_moment(angle, k, QUARTERS), moment, 1e-10)
    assert close(cb.clamped_torque(angle, k, QUARTERS), torque, 1e-9)
    assert cb.clamped_end_torque(angle, k) == approx(torque[0], rel=1e-10, abs=0)


@pytest.mark.parametrize(("angle", "k"), ARCS)
def test_point_load_formulas_agree_with_the_general_span(angle, k):
    centre = cb.solve_span(cb.Span(angle, angle, 1, 1 / k, [PointLoad(1, 0.5)]))
    assert cb.centre_flexibility(angle, k) == approx(centre.movements(0.5)[0], rel=1e-8, abs=0)
    pair = cb.solve_span(cb.Span(angle, angle, 1, 1 / k, [PointLoad(1, 0.3), PointLoad(-1, 0.7)]))
    found = cb.antisymmetric_pair(angle, k, 0.3)
    assert close(np.array([found.end_moment, found.end_torque]), [pair.moment, pair.torque], 1e-8)
    expected = [pair.shear, pair.forces(0.3)[1], pair.movements(0.3)[0]]
    assert [found.end_shear, found.load_moment, found.deflection] == approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize(
    ("angle", "k", "y"),
    # y is 1/x. The last three are poles of the paper's series, though not resonances.
    [
        (1e-6, 1, 3),
        (PI, 0.75, 2),
        (PI + 1e-7, 4, 60),
        (2 * PI, 1, 900),
        (PI, 1, 57.6),
        (PI / 2, 1, 0.45),
        (PI, 1, 0),
    ],
)
def test_support_motion(angle, k, y):
    frequency = np.sqrt(y) * PI / 2
    found = cb.support_motion(angle, k, frequency, QUARTERS, radius=1 / angle)
    expected = reference(angle, k, (1, 0, 0), (1, 0, 0), inertia=y * PI**4)
    assert close(np.array(found[:2]).T, expected[:, [0, 2]], 1e-9)
    assert approx(expected[:, 4:], abs=1e-8 * (1 + np.abs(expected[:, 4]).max())) == np.array(found[2:]).T


@pytest.mark.parametrize("angle", [1e-6, 2, PI, 2 * PI])
@pytest.mark.parametrize("mode", [1, 2, 5])
def test_mode_shapes(angle, mode):
    inertia = PI**4 / cb.frequency_root(angle, 2, mode)
    step = transfer(angle, 2, 0.125, inertia)
    forces = np.linalg.svd(np.array((step**8)[:3, 3:6].tolist(), dtype=float))[2][-1]
    state = mpmath.matrix([0, 0, 0, *forces, 0])
    expected = np.array([[float(value) for value in step**count * state] for count in range(5)])[
        :, [0, 2, 4, 5]
    ]
    found = np.transpose(cb.mode_shape(angle, 2, mode, QUARTERS / 2, radius=1 / angle))
    expected *= found[0, 2] / expected[0, 2]
    assert close(found[:, :2], expected[:, :2], 1e-8)
    assert close(found[:, 2:], expected[:, 2:], 1e-8)
    at, weights = np.polynomial.legendre.leggauss(40)
    deflection = cb.mode_shape(angle, 2, mode, (at + 1) / 2).deflection
    assert deflection[0] > 0
    assert weights @ deflection**2 / 2 == approx(1, rel=1e-9)


def test_limits_of_a_flat_arc():
    a = 1e-7
    assert cb.series_constant(a, 3, symmetric=True) == approx(PI**2 / 8, rel=1e-12)
    assert cb.series_constant(a, 3, symmetric=False) == approx(PI**2 / 24, rel=1e-12)
    assert 2 * PI * a**2 * cb.brown_frequency(a, 3) == approx(np.sqrt(512), rel=1e-12)
    assert cb.clamped_end_torque(a, 3) / a**5 == approx(4 / 1440, rel=1e-10)
    assert cb.clamped_reverse_torque(a, 3)[1] == approx(0.5 - np.sqrt(1 / 12), rel=1e-10)
    assert np.array(cb.end_flexibilities(cb.Span(a, a, 1, 1))) / a**2 == approx([1 / 3, 1 / 6], rel=1e-12)


@pytest.mark.parametrize(("mode", "trap"), [(1, PI), (2, 2 * PI)])
def test_approximations_pass_smoothly_through_the_traps(mode, trap):
    angles = trap - np.array([0, 1e-12, 1e-9])
    for root in (cb.approximate_root(angles, 2, mode), cb.truncated_root(angles, 2, mode)):
        assert root == approx(root[0], rel=1e-8)
    assert cb.series_constant(trap, 2, symmetric=mode == 1) == np.inf


def test_the_limits_for_a_straight_span_and_a_semicircle():
    loads = [PointLoad(2, 0.3), SpreadLoad(1, -3, (0.2, 0.9))]
    ends = cb.Movement(0.1, -0.2, 0.3), cb.Movement(-0.15, 0.25, 0.05)
    for angle, limit in ((0, cb.straight_moments), (PI, cb.semicircle_moments)):
        span = cb.Span(2.5, angle, 3, 2, loads)
        assert limit(span, *ends) == approx(cb.solve_span(span, *ends).forces([0, 1])[:, 1], rel=1e-11)


def test_a_continuous_straight_beam_has_the_textbook_moment():
    span = cb.Span(2, 0, 1, 1, [SpreadLoad(3)])
    first, second = cb.continuous_beam([span, span], ["fork", "prop", "prop"])
    assert [first.shear, second.moment] == approx([3 * 3 * 2 / 8, -3 * 2**2 / 8])


def test_a_quarter_circle_cantilever_has_the_textbook_deflection():
    (state,) = cb.continuous_beam([cb.Span(PI / 2, PI / 2, 1, 0.5, [PointLoad(1, 1)])], ["clamp", "free"])
    assert state.movements(1)[0] == approx(PI / 4 + 2 * (3 * PI / 4 - 2))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cb.natural_frequency(0, 1), "angle must be in"),
        (lambda: cb.natural_frequency(120, 1), "angle must be in"),
        (lambda: cb.natural_frequency(1, [1, -1]), "k must be positive, not -1"),
        (lambda: cb.natural_frequency(1, 1, 1.5), "mode must be a whole number"),
        (lambda: cb.natural_frequency(1, 1, mass=0), "mass must be positive"),
        (lambda: cb.truncated_root(1, 1, 3, terms=2), "terms must be enough"),
        (lambda: cb.approximate_root(1, 1, 2, 3), "step must be one of 1, 2"),
        (lambda: cb.mode_shape(1, 1, 1, 1.2), "at must be in"),
        (lambda: cb.support_motion(2, 1, cb.natural_frequency(2, 1, 3), 0.5), "away from resonance"),
        (lambda: cb.clamped_reverse_torque(np.radians(335), 0.75), "no torque is reversed"),
        (lambda: cb.end_flexibilities(cb.Span(1, PI, 1, 1)), "no multiple of pi"),
        (lambda: cb.load_terms(cb.Span(1, 2 * PI, 1, 1)), "no multiple of pi"),
        (lambda: cb.solve_span(cb.Span(1, PI, 1, 1)).movements(1, as_published=True), "no multiple of pi"),
        (lambda: cb.Span(1, 1, 1, 1, SpreadLoad(1)), "loads must be a list"),
        (lambda: SpreadLoad(1, span=(0.6, 0.2)), "the smaller first"),
        (lambda: cb.box_torsion_constant(1, 1, 0.5, 0.1), "less than half the depth"),
        (lambda: cb.continuous_beam([cb.Span(1, PI, 1, 1)], ["fork", "fork"]), "mechanism"),
        (lambda: cb.continuous_beam([cb.Span(1, 1, 1, 1)], ["prop", "prop"]), "mechanism"),
        (lambda: cb.continuous_beam([cb.Span(1, 1, 1, 1)], ["clamp"]), "supports must be 2 names"),
        (
            lambda: cb.continuous_beam([cb.Span(1, 1, 1, 1)], ["clamp", "free"], [0, 1]),
            "where the beam is free",
        ),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
