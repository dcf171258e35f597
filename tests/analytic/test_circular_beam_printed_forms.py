"""The rearranged formulas equal those of Okamoto (1943), typed here as printed but for the listed errata."""

import numpy as np
import pytest
from numpy import cos, pi, sin
from pytest import approx

from analytic import circular_beams as cb

pytestmark = pytest.mark.parametrize(("a", "k"), [(0.9, 0.75), (2.4, 4.0), (4.4, 1.3)])
AT = np.array([0.13, 0.3, 0.45, 0.8])


def symbols(a, k, first):
    n = np.arange(first, 40_000, 2.0)
    gamma, t = pi / a, a * AT
    K = (n**2 + k / gamma**2) / (n * (n**2 - 1 / gamma**2) ** 2)
    return n, K, gamma, t, a / 2 - t, sin(a / 2), cos(a / 2)


def test_uniform_load(a, k):
    i, psi, c = 2 * k / (1 + k), a * (0.5 - AT), cos(a / 2)
    MA = (1 - a / sin(a) + (2 - a / np.tan(a / 2)) * i / 2) / (1 + a / sin(a) - i)
    MC = (MA + 1) / c - 1
    TA = (a / 2 * (1 + a / sin(a)) - 2 * np.tan(a / 2)) / (1 + a / sin(a) - i)
    psi0 = np.arccos(sin(a / 2) / (a / 2 - TA))
    assert cb.clamped_moment(a, k, AT) == approx(MA + (MC - MA) * (cos(psi) - c) / (1 - c))
    assert cb.clamped_torque(a, k, AT) == approx((TA - a / 2) * sin(psi) / sin(a / 2) + psi)
    assert cb.clamped_reverse_torque(a, k) == approx((psi0 - np.tan(psi0), 0.5 - psi0 / a))


def test_equations_36_and_37(a, k):
    A, B = np.array(cb.end_flexibilities(cb.Span(a, a, 1, 1 / k))) * 2 / (1 + k)
    i = 2 * k / (1 + k)
    assert approx((1 - cos(a)) * (1 + a / sin(a) - i)) == A + B
    assert approx((1 + cos(a)) * (a / sin(a) - 1 + i * (1 - 2 * np.tan(a / 2) / a))) == A - B


@pytest.mark.parametrize("mode", [1, 2, 3, 4])
def test_frequency_equations_73_and_93_and_shapes_81_and_97(a, k, mode):
    n, K, gamma, t, psi, s, c = symbols(a, k, 2 - mode % 2)
    x = cb.frequency_root(a, k, mode)
    assert np.sum(K**2 / (K / n - x)) == approx(cb.series_constant(a, k, symmetric=mode % 2 == 1), rel=1e-10)
    series = 16 / (pi * gamma**2) * sin(np.outer(t, n * gamma)) @ (K**2 / (n * x - K))
    if mode % 2:
        u = 4 * k * c * (cos(psi) - c) - (1 + k) * ((a - t) * sin(t) + t * sin(a - t)) - c**2 * series
    else:
        u = 4 * k * s * ((1 - 2 * t / a) * s - sin(psi)) + (1 + k) * ((a - t) * sin(t) - t * sin(a - t))
        u += s**2 * series
    found = cb.mode_shape(a, k, mode, AT).deflection
    assert found / found[0] == approx(u / u[0], rel=1e-8)


def test_support_motion_65_to_71(a, k):
    n, K, gamma, t, psi, _, c = symbols(a, k, 1)
    x = 0.08
    W, d, lambda_0 = gamma**4 / x, 1 - K / (n * x), pi**2 * (1 + k + (1 - k) * sin(a) / a)
    share = 16 * c**2 / (lambda_0 * x)
    Z = np.sum(K / (n * d)) / (1 + share * np.sum(K**2 / d))
    Ka = K * (1 / n - share * K * Z) / d
    E = (n**3 * gamma**2 - n - gamma**2 / (n * x)) * Ka - gamma**2 / n
    q, Cq = (a - t) * sin(t) + t * sin(a - t), cos(t) + cos(a - t)
    hs, C0, phase = (
        4 * k * c * (cos(psi) - c) - (1 + k) * q,
        4 * gamma**2 / ((1 + k) * x),
        np.outer(t, n * gamma),
    )

    u = 1 + 4 / x * (sin(phase) @ (Ka / n) / pi + gamma**2 * Z * hs / lambda_0)
    closed = 4 * k * c * (W * c - (1 + k + W) * cos(psi)) + (1 + k) * (1 + k + W) * q + 2 * k * (1 + k) * Cq
    beta = C0 * (sin(phase) @ (E - (1 + k) * n * Ka) / pi + Z / lambda_0 * closed)
    M = -C0 * (Z / lambda_0 * (W * hs + 2 * (1 + k) * Cq) - sin(phase) @ E / pi)
    closed = 4 * k * W * c * (sin(psi) - c * psi) + (1 + k) * W * (t * cos(a - t) - (a - t) * cos(t))
    closed += (1 + k) * (2 + W) * (sin(a - t) - sin(t))
    T = C0 * (Z / lambda_0 * closed - cos(phase) @ (E / (n * gamma)) / pi)

    frequency = np.sqrt(W) / (2 * pi)
    assert np.array(cb.support_motion(a, k, frequency, AT)) == approx(np.array([u, beta, M, T]), rel=1e-7)
    assert cb.support_motion(a, k, frequency, 0).moment == approx(-(gamma**2) * share * Z, rel=1e-8)
