"""The tables and worked examples of Okamoto (1943).

The paper's arithmetic is by hand, so each table has the tolerance that it attains. A printed value that
misses it is listed with the computed one, and the test shows that the list is complete.
"""

import numpy as np
import pytest
from pytest import approx

from analytic import circular_beams as cb
from analytic.member_loads import PointLoad, SpreadLoad

PI = np.pi
FIFTHS = PI * np.array([0.2, 0.4, 0.6, 0.8, 1.0])


def misses(printed, computed, rel=0.0, abs=0.0):
    """The printed values that the computed ones do not reproduce, each with its computed value."""
    pairs = zip(np.ravel(printed).tolist(), np.ravel(computed).tolist(), strict=True)
    return {given: found for given, found in pairs if given != approx(found, rel=rel, abs=abs)}


def linear_in_k(function):
    one, two = function(1), function(2)
    return np.stack([2 * one - two, two - one], axis=-1)


def test_table_1_and_the_round_bar():
    E, mu = np.array([2.1, 2.2, 2.15, 1.00, 0.675]), np.array([0.81, 0.85, 0.83, 0.38, 0.260])
    I, J = cb.circle_constants(0.7)
    assert E * I / (mu * J) == approx(np.array([2.59, 2.59, 2.59, 2.63, 2.60]) / 2, abs=0.0025)
    assert approx([1.30, 1.1], abs=0.0051) == [2.59 * I / J, 2.2 * I / J]


def test_table_2():
    depths = np.array([1 / 2, 2 / 3, 1, 3 / 2, 2])
    assert cb.rectangle_torsion_factor(depths) == approx([0.229, 0.196, 0.141, 0.196, 0.229], abs=5e-4)
    assert cb.rectangle_torsion_factor(1e9) == approx(0.333, abs=5e-4)
    I, J = cb.rectangle_constants(1, depths)
    assert misses([0.944, 1.10, 1.53, 2.48, 3.95], 2.59 * I / J, rel=3e-3) == approx({3.95: 3.77}, abs=5e-3)
    # The concrete column takes 2.2/12 as 0.18.
    assert approx([0.79, 0.92, 1.3, 2.1, 3.1], rel=0.02) == 12 * 0.18 * I / J
    assert approx([0.80, 0.94, 1.30, 2.11, 3.20], abs=5e-3) == 2.2 * I / J


def test_the_rectangle_is_within_half_a_percent_of_saint_venant():
    t, n = np.linspace(0.02, 1, 50), np.arange(1, 200, 2)[:, None]
    exact = (1 - 192 / PI**5 * t * (np.tanh(n * PI / (2 * t)) / n**5).sum(0)) / 3
    assert cb.rectangle_torsion_factor(t) == approx(exact, rel=5e-3)


def test_the_box_is_close_to_bredt():
    bredt = 2 * (0.975 * 0.55) ** 2 / (0.975 / 0.05 + 0.55 / 0.025)
    assert cb.box_torsion_constant(1, 0.6, 0.05, 0.025) == approx(bredt, rel=3e-3)
    assert cb.box_torsion_constant(1, 0.6, 0.05, 0.025, very_thin=True) == approx(0.01636, abs=5e-6)


def test_table_4():
    printed = {  # A and B over H/2, each as a constant and a coefficient of i
        30: (0.1812, -0.0889, 0.0981, -0.0451),
        60: (0.7092, -0.3270, 0.3953, -0.1730),
        90: (1.5708, -0.6366, 1.0000, -0.3634),
        120: (2.9185, -0.9135, 2.2093, -0.5865),
        150: (6.1020, -1.0570, 5.5346, -0.8090),
        210: (-6.4644, -0.7306, -5.3485, -1.1354),
        240: (-4.3369, -0.2033, -1.4186, -1.2067),
        270: (-4.7124, 0.2122, 1.0000, -1.2122),
        300: (-6.5462, 0.6654, 4.0233, -1.1654),
        330: (-12.3852, 0.9528, 10.9762, -1.0868),
    }
    computed = []
    for angle in np.radians(list(printed)):
        one, three = (
            np.array(cb.end_flexibilities(cb.Span(angle, angle, 1, 1 / k))) * 2 / (1 + k) for k in (1, 3)
        )
        slope = (three - one) / 0.5  # i is 1 and 1.5
        computed.append(np.column_stack([one - slope, slope]))
    wrong = {0.0981: 0.0931, -0.7306: -0.7296, -1.1354: -1.1364, -0.2033: -0.2933}
    assert misses(list(printed.values()), computed, abs=3.5e-4) == approx(wrong, abs=5e-5)


@pytest.mark.parametrize("a", [0.3, 2.0, 4.5])
def test_table_5(a):
    r, xi, sin, cos = 1.7, 0.27 * a, np.sin, np.cos
    eta, sigma = a - xi, sin(a) / a

    def terms(*loads):
        return cb.load_terms(cb.Span(r * a, a, 1, 1, loads))

    point = [sin(xi) - xi * sigma, sin(eta) - eta * sigma]
    point += [cos(a) / sigma * sin(xi) - xi * cos(xi), cos(a) / sigma * sin(eta) - eta * cos(eta)]
    point += [eta, xi, sin(xi) / sigma - xi, eta - sin(eta) / sigma]
    assert terms(PointLoad(1, 0.27)) / r == approx(point, rel=1e-9)

    L1, L3 = 1 - cos(a) - a * sin(a) / 2, (1 - cos(a)) * (1 - 1 / sigma)
    L7 = (1 - cos(a)) / sigma - a**2 / 2
    assert terms(SpreadLoad(1)) / r**2 == approx([L1, L1, L3, L3, a**2 / 2, a**2 / 2, L7, -L7], rel=1e-9)

    L1, L5 = sin(xi) - sin(eta) + sigma * (a - 2 * xi), a - 2 * xi
    L3 = a / np.tan(a / 2) * sin(xi) - 2 * xi * cos(a / 2) * cos(a / 2 - xi)
    L8 = L5 + (sin(xi) - sin(eta)) / sigma  # The paper has L7 = -L8.
    pair = terms(PointLoad(1, 0.27), PointLoad(-1, 0.73)) / r
    assert pair == approx([L1, -L1, L3, -L3, L5, -L5, L8, L8], rel=1e-9)


def test_the_semicircle_under_uniform_load():
    for k in (0.75, 4):
        MA, MC = cb.clamped_moment(PI, k, [0, 0.5])
        TA, (Tm, _) = cb.clamped_end_torque(PI, k), cb.clamped_reverse_torque(PI, k)
        assert approx([-1, 4 / PI - 1, PI / 2 - 4 / PI], rel=1e-13) == [MA, MC, TA]
        # Against a straight beam as long as the chord, which is 2.
        assert approx([3, 1.64, 3.66], abs=0.005) == [-MA / (4 / 12), MC / (4 / 24), -MA / MC]
        assert -Tm / TA == approx(0.4, abs=0.01)


@pytest.mark.parametrize(("k", "rise"), [(4, 0.22), (0.75, 0.32)])
def test_the_two_torques_are_equal_at_a_rise_of_about_a_quarter(k, rise):
    angles = 4 * np.arctan(2 * (rise + np.array([-0.005, 0.005])))
    assert cb.rise_ratio(angles) == approx([rise - 0.005, rise + 0.005])
    excess = cb.clamped_end_torque(angles, k) + cb.clamped_reverse_torque(angles, k)[0]
    assert excess[0] < 0 < excess[1]


def test_tables_6_and_11():
    printed = {
        1: [1.0851, 0.01340, 1.4172, 0.22675, 2.4414, 0.87890, 7.7161, 4.93830],
        2: [0.12754, 0.001275, 0.13563, 0.005425, 0.15095, 0.013585, 0.17715, 0.028345, 0.22222, 0.055556],
        3: [
            0.037368,
            1.611e-4,
            0.038390,
            6.825e-4,
            0.040188,
            1.6075e-3,
            0.042925,
            3.0595e-3,
            0.046875,
            5.2084e-3,
        ],
        4: [
            0.015703,
            3.98e-5,
            0.015942,
            1.594e-4,
            0.016353,
            3.679e-4,
            0.016954,
            6.782e-4,
            0.017778,
            1.1111e-3,
        ],
        5: [
            8.0257e-3,
            1.284e-5,
            8.0969e-3,
            5.182e-5,
            8.2355e-3,
            1.1872e-4,
            8.4259e-3,
            2.157e-4,
            8.6806e-3,
            3.4722e-4,
        ],
        6: [
            4.6399e-3,
            5.16e-6,
            4.6711e-3,
            2.076e-5,
            4.7236e-3,
            4.724e-5,
            4.7987e-3,
            8.531e-5,
            4.898e-3,
            1.3606e-4,
        ],
        7: [
            2.9202e-3,
            2.38e-6,
            2.9346e-3,
            9.58e-6,
            2.9588e-3,
            2.174e-5,
            2.9931e-3,
            3.9e-5,
            3.0382e-3,
            6.2e-5,
        ],
    }
    found = {}
    for n, row in printed.items():
        computed = linear_in_k(lambda k, n=n, row=row: cb.series_coefficient(FIFTHS[: len(row) // 2], k, n))
        found |= misses(row, computed, rel=5e-4, abs=5e-9)
    wrong = {0.01340: 0.04340, 1.611e-4: 1.661e-4, 3.0595e-3: 3.0524e-3, 3.98e-5: 3.926e-5}
    wrong |= {8.0969e-3: 8.1034e-3, 5.182e-5: 5.186e-5, 1.1872e-4: 1.1859e-4, 3.9e-5: 3.909e-5}
    assert found == approx(wrong, rel=2e-4)
    assert cb.series_coefficient(PI, 1, 1) == np.inf


def test_tables_7_and_12():
    odd = linear_in_k(lambda k: cb.series_constant(FIFTHS[:4], k, symmetric=True))
    assert odd[:, 0] == approx([1.3199, 1.6557, 2.6863, 7.9705], abs=1e-4)
    assert odd[:, 1] == approx([0.04399, 0.22919, 0.88459, 4.94900], abs=2e-5)
    even = linear_in_k(lambda k: cb.series_constant(FIFTHS, k, symmetric=False))
    assert even[:, 0] == approx([0.4167, 0.4342, 0.4669, 0.5225, 0.6169], abs=1e-4)
    slopes = [0.00278, 0.01170, 0.02910, 0.06022, 0.11454]
    assert misses(slopes, even[:, 1], abs=2e-5) == approx({0.00278: 0.00276, 0.11454: 0.11685}, abs=5e-6)


def test_table_8_first_mode():
    x = cb.frequency_root(FIFTHS, np.array([[0.75], [1], [1.5], [2.5], [4]]))
    printed_x = [
        [0.1997, 0.2140, 0.2374, 0.2643, 0.2917],
        [0.2001, 0.2160, 0.2398, 0.2655, 0.2966],
        [0.02010, 0.2185, 0.2446, 0.2735, 0.3004],
        [0.02027, 0.2240, 0.2529, 0.2862, 0.3261],
        [0.02077, 0.2310, 0.2645, 0.3049, 0.3553],
    ]
    printed_n0 = [
        [3.461, 2.172, 2.376, 1.750, 1.179],
        [3.398, 2.953, 2.364, 1.737, 1.167],
        [3.390, 2.938, 2.341, 1.720, 1.150],
        [3.376, 2.905, 2.302, 1.682, 1.115],
        [3.335, 2.860, 2.250, 1.630, 1.068],
    ]
    wrong = {0.2655: 0.2680, 0.3004: 0.3060, 0.02010: 0.2011, 0.02027: 0.2028, 0.02077: 0.2052}
    assert misses(printed_x, x, rel=4e-3) == approx(wrong, abs=5e-5)
    wrong = {3.461: 3.401, 2.172: 2.967, 3.335: 3.355}
    assert misses(printed_n0, cb.chord_coefficient(x, FIFTHS), rel=2.5e-3) == approx(wrong, abs=5e-4)


def test_table_8_second_and_third_modes():
    x = cb.frequency_root(FIFTHS, np.array([[0.75], [1], [1.5], [2.5], [4]]), 2)
    printed_x = [
        [0.02093, 0.02694, 0.02813, 0.03153, 0.03451],
        [0.02097, 0.02710, 0.02900, 0.03179, 0.03515],
        [0.02664, 0.02734, 0.02954, 0.03265, 0.03633],
        [0.02616, 0.02781, 0.03051, 0.03632, 0.03893],
        [0.02633, 0.02845, 0.03192, 0.03855, 0.04065],
    ]
    wrong = {0.02093: 0.02595, 0.02813: 0.02874, 0.03153: 0.03132, 0.02097: 0.02598, 0.02664: 0.02604}
    wrong |= {0.03632: 0.03430, 0.03855: 0.03656}
    # The whole column for pi is low, as the wrong coefficient of table 12 would make it.
    wrong |= {0.03451: 0.03480, 0.03515: 0.03548, 0.03633: 0.03678, 0.03893: 0.03916, 0.04065: 0.04241}
    assert misses(printed_x, x, rel=2e-3) == approx(wrong, abs=5e-6)
    # Most of the row for n0 is illegible. These are the entries that are not.
    assert cb.chord_coefficient(x[1:4, 3], FIFTHS[3]) == approx([5.047, 4.979, 4.857], abs=1.5e-3)

    third = cb.chord_coefficient(cb.frequency_root(FIFTHS, 1, 3), FIFTHS)
    assert misses([18.56, 16.59, 13.69, 10.28, 7.68], third, rel=7e-3) == approx({7.68: 7.076}, abs=5e-4)


def test_the_semicircle_against_the_straight_beam():
    straight, semicircle = (cb.chord_coefficient(cb.frequency_root(a, 1, [1, 2, 3]), a) for a in (1e-9, PI))
    assert straight == approx([3.561, 9.816, 19.242], abs=5e-4)
    # The text says 30% for the first two, which is right for k = 4.
    assert semicircle / straight == approx([0.328, 0.344, 0.368], abs=5e-4)
    assert cb.chord_coefficient(cb.frequency_root(PI, 4, [1, 2]), PI) / straight[:2] == approx(0.3, abs=0.015)


def test_table_9():
    at = np.array([0.1, 0.2, 0.3, 0.4, 0.5])
    printed = [
        [0.119, 0.389, 0.687, 0.918, 1],
        [0.116, 0.385, 0.686, 0.917, 1],
        [0.112, 0.381, 0.686, 0.916, 1],
        [0.110, 0.372, 0.675, 0.909, 1],
    ]
    for angle, row in zip(FIFTHS, printed):
        shape = cb.mode_shape(angle, 1, 1, at).deflection
        assert shape / shape[-1] == approx(row, abs=0.004)
    brown = (1 - np.cos(2 * PI * at)) / 2
    assert misses([0.086, 0.346, 0.655, 0.905, 1], brown, abs=6e-4) == approx({0.086: 0.0955}, abs=5e-5)


def test_table_10():
    angles = np.radians([60, 120, 180, 240, 300])
    curved = angles[[0, 1, 3, 4]]
    K1, a = cb.series_coefficient(curved, 1.25, 1), 1 / cb.series_constant(curved, 1.25, symmetric=True)
    assert misses([1.4414, 5.0400, 5.3244, 1.4150], K1, abs=2e-4) == approx({5.3244: 5.3265}, abs=5e-5)
    assert a == approx([0.5951, 0.1888, 0.1760, 0.5307], abs=1.5e-4)
    assert misses([1.2364, 4.7450, 4.9946, 1.0627], a * K1**2, rel=3e-4) == approx({4.7450: 4.7958}, abs=5e-5)
    K3, K5 = cb.series_coefficient(angles, 1.25, [[3], [5]])
    wrong = {0.0375: 0.03855, 0.0386: 0.04351}
    assert misses([0.0375, 0.0386, 0.0534, 0.0717, 0.1074], K3, abs=1e-4) == approx(wrong, abs=5e-6)
    wrong = {0.0084: 0.00812, 0.0142: 0.01153}
    assert misses([0.0084, 0.0085, 0.0091, 0.0100, 0.0142], K5, abs=1e-4) == approx(wrong, abs=5e-6)


def test_browns_rod():
    angles = np.radians([60, 120, 180, 240, 300])
    assert cb.frequency_from_root(1, 1, EI=5.37**2) == approx(8.4352, abs=5e-5)
    first, second, third = (
        8.4352 / np.sqrt(cb.approximate_root(angles, 1.25, 1, step)) for step in (1, 2, 3)
    )
    assert first == approx([18.6, 17.0, 15.6, 14.6, 14.2], abs=0.1)
    for found in (second, third, cb.natural_frequency(angles, 1.25, radius=1 / angles, EI=5.37**2)):
        assert found == approx([18.4, 16.8, 15.4, 14.3, 13.8], abs=0.06)
    assert cb.approximate_root(angles[[0, 2]], 1.25, 1, 1) == approx([0.2050, 0.2908], abs=1e-4)
    assert cb.approximate_root(PI, 1.25, 1, 2) == approx(0.3012, abs=5e-5)
    # The paper's 0.2103 comes of its wrong K_3.
    assert cb.approximate_root(PI / 3, 1.25, 1, 2) == approx(0.2108, abs=5e-5)
    assert linear_in_k(lambda k: cb.approximate_root(PI, k, 1, 1)) == approx([0.2681, 0.01812], rel=2e-4)


def test_table_13():
    n0 = cb.brown_frequency(FIFTHS, 1) * (2 * np.sin(FIFTHS / 2)) ** 2
    assert misses([3.43, 2.93, 2.38, 1.74, 1.16], n0, abs=0.01) == approx({2.93: 2.987}, abs=5e-4)


def test_the_second_mode_of_a_straight_beam():
    tiny = {"angle": 1e-8, "k": 1, "radius": 1e8}
    exact, rayleigh = (
        2 * PI * cb.natural_frequency(mode=2, **tiny),
        2 * PI * cb.rayleigh_second_frequency(1, 1, 1),
    )
    assert [exact, rayleigh] == approx([61.67, 62.56], abs=0.005)
    assert rayleigh / exact - 1 == approx(0.0144, abs=1e-4)
    assert 2 * PI * cb.second_frequency(**tiny, as_published=True) == approx(61.63, abs=0.015)
    assert 2 * PI * cb.second_frequency(**tiny) == approx(61.93, abs=0.005)
    nu = 0.3883
    delta = cb.antisymmetric_pair(1e-8, 1, (1 - nu) / 2).deflection * 1e24
    assert delta == approx(nu**2 * (1 - nu) ** 3 * (3 + nu) / 96, rel=1e-12)
    assert delta == approx(0.001218, abs=5e-7)


def test_the_constants_of_the_second_shape():
    z = np.linspace(0, 1, 100_001)
    shape = np.sin(4.493409 * z) - z * np.sin(4.493409)
    assert cb.second_shape_peak() == approx((z[shape.argmax()], shape.max()), abs=1e-5)
    share = cb.equivalent_mass(2, as_published=True)
    assert [1 / share, share] == approx([4.6256, 0.2162], rel=1e-4)


def test_the_example_at_120_degrees():
    angle, k = 2 * PI / 3, 1.3
    assert cb.series_coefficient(angle, k, [2, 4]) == approx([0.1810, 0.01713], rel=5e-4)
    constant = cb.series_constant(angle, k, symmetric=False)
    assert [constant, constant * 16 * np.sin(angle / 2) ** 2] == approx([0.5313, 6.3748], rel=5e-4)
    assert cb.frequency_root(angle, k, 2) == approx(0.0302, abs=5e-5)
    exact = 2 * PI * cb.natural_frequency(angle, k, 2)
    assert exact == approx(12.95, rel=5e-4)

    pair = cb.antisymmetric_pair(angle, k, (1 - 0.3883) / 2)
    estimate = 2 * PI * cb.second_frequency(angle, k, as_published=True)
    wrong = {
        -0.1975: -0.19844,
        0.0060: 0.006527,
        0.5769: 0.5778,
        0.1828: 0.18232,
        0.01345: 0.013229,
        12.81: 12.921,
    }
    assert misses(list(wrong), [*pair, estimate], rel=1e-3) == approx(wrong, rel=1e-4)
    assert 1 - estimate / exact == approx(0.0019, abs=5e-5)  # The paper says 1.8%.
