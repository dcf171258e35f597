"""Printed values: Bleich, section 32. Exercises 15-6 to 15-9 against 60-digit arithmetic."""

import mpmath
import numpy as np
import pytest
from pytest import approx

from analytic import beam_columns, column_curves, euler_columns
from analytic import imperfect_struts as struts


def tetmajer(slenderness):
    return column_curves.tetmajer(slenderness, unit="t/cm2")


def beta_0(slenderness):
    return struts.limiting_edge_ratio(tetmajer(slenderness), 2150, slenderness, 2.4)


def test_table_of_bows():
    assert 1 / struts.initial_bow(1, [20, 50, 100, 150, 200]) == approx([1500, 600, 300, 200, 150])


def test_table_15():
    printed = [5.72, 4.81, 4.05, 3.54, 3.07, 2.63, 2.34, 2.05, 1.80, 1.58, 1.39, 1.22, 1.97, 1.35, 1.43, 1.49]
    printed += [1.55, 1.60, 1.65, 1.69, 1.73, 1.76, 1.80, 1.83, 1.85, 1.87, 1.89, 1.91, 1.93, 1.95, 1.96]
    table = dict(zip(range(50, 205, 5), printed, strict=True))
    discrepancies = {60: 4.12, 75: 2.68, 110: 1.27}
    assert beta_0(list(discrepancies)) == approx(list(discrepancies.values()), abs=0.005)
    assert beta_0(list(table)) == approx(list((table | discrepancies).values()), abs=0.02)


def test_example_32a_two_channels():
    assert beta_0([89.4, 81.1]) == approx([1.83, 2.28], abs=0.015)  # interpolated in table 15
    assert 117.6 * euler_columns.critical_stress(2150, 81.1) == approx(379.5, abs=0.15)
    stresses = [0.6 * 3.5 * 68 / 117.6, 0.6 * tetmajer(81.1)]
    # Printed 2.39, which needs the strut's full allowable load in place of the stated 68 t.
    assert struts.bowed_edge_stress(stresses, 2150, 81.1, 11.6 / 5.18) == approx([2.17, 2.38], abs=0.005)


TABLE_15A = {
    1: [1.04, 1.01, 0.98, 0.94, 0.90, 0.85, 0.80, 0.76, 0.72, 0.67, 0.62, 0.58, 0.54, 0.50],
    3: [0.93, 0.91, 0.88, 0.86, 0.83, 0.79, 0.75, 0.70, 0.66, 0.62, 0.58, 0.55, 0.51, 0.48],
    4: [1.18, 1.15, 1.12, 1.09, 1.05, 0.97, 0.91, 0.85, 0.80, 0.74, 0.69, 0.64, 0.60, 0.55],  # 1.18 for 1.13
}


@pytest.mark.parametrize("section", TABLE_15A)
def test_table_15a(section):
    stresses = struts.connection_yield_stress(range(30, 170, 10), section, unit="t/cm2")
    assert stresses == approx(TABLE_15A[section], abs=0.03)


def test_table_15a_buckling_column():
    printed = [1.66, 1.59, 1.52, 1.45, 1.38, 1.31, 1.24, 1.18, 1.05, 0.88, 0.75, 0.65, 0.57, 0.50]
    assert 0.6 * tetmajer(range(30, 170, 10)) == approx(printed, abs=0.0055)


def test_example_32b_two_angles():
    assert struts.connection_yield_stress(95, unit="t/cm2") == approx(0.78, abs=0.01)
    load = 0.6 * 3.5 * 17.9
    assert euler_columns.critical_load(2150 * 414, 260) == approx(130.0, abs=0.05)  # printed 129.8
    assert struts.connection_edge_stress(load, 3.4, load / 129.8, 45.4, 142.8) == approx(2.19, abs=0.005)


def test_connection_moment_is_just_above_the_secant_formula():
    ratios = np.linspace(0.1, 0.8, 15)
    excess = struts.connection_moment(1, 1, ratios) * np.cos(np.pi / 2 * np.sqrt(ratios)) - 1
    assert (excess.min(), excess.max()) == approx((0.004, 0.009), abs=0.001)


def printed_curves(x, EI, l, P, Q, w, e):
    """Eqs 15-Q' and 15-Y' added, and the moment of 15-O and 15-U; k is imaginary in tension."""
    with mpmath.workdps(60):
        x, EI, l, P, Q, w, e = map(mpmath.mpf, (min(x, l - x), EI, l, P, Q, w, e))
        k, sin, cos = mpmath.sqrt(P / EI), mpmath.sin, mpmath.cos
        y = Q * sin(k * x) / (2 * P * k * cos(k * l / 2)) - Q * x / (2 * P)
        y += (w / (P * k**2) + e) * (cos(k * (x - l / 2)) / cos(k * l / 2) - 1) + w * x * (x - l) / (2 * P)
        return float(y.real), float((P * (y + e) + Q * x / 2 + w * x * (l - x) / 2).real)


@pytest.mark.parametrize("loads", [(2, 0, 0), (0, 3, 0), (2, 0, 0.1), (0, 3, 0.1)])
@pytest.mark.parametrize("ratio", [0.999, 0.5, 1e-3, 1e-14, -1e-14, -1, -1.62, -1.63, -50, -1e7])
def test_beam_columns_keep_their_digits(ratio, loads):
    at, force = np.array([0.03, 0.25, 0.5, 0.8]), ratio * np.pi**2 * 7 / 9
    sags, moments = zip(*(printed_curves(3 * x, 7, 3, force, *loads) for x in at))
    named = dict(zip(("centre_load", "uniform_load", "eccentricity"), loads))
    assert beam_columns.deflection(at, 7, 3, force, **named) == approx(sags, rel=1e-11, abs=0)
    assert beam_columns.moment(at, 7, 3, force, **named) == approx(moments, rel=1e-11, abs=1e-15 * abs(force))


def test_beam_column_without_axial_force_is_a_beam():
    loads = {"centre_load": [2, 0], "uniform_load": [0, 2]}
    assert beam_columns.deflection(0.5, 7, 3, 0, **loads) == approx([2 * 27 / 48 / 7, 10 * 81 / 384 / 7])
    assert beam_columns.moment(0.5, 7, 3, 0, **loads) == approx([2 * 3 / 4, 2 * 9 / 8])
