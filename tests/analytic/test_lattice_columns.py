"""Printed values: Ataka (1938). The diagonals are at 45 degrees and E is 2.1e6 kgf/cm2 unless stated."""

import numpy as np
import pytest
from pytest import approx

from analytic import column_curves
from analytic import lattice_columns as columns
from analytic import lattice_equations as equations

E, ANGLE = 2.1e6, np.pi / 4
K, THETA = 0.3, 0.9  # an ordinary lattice, at which sines and cosines differ
A, B = K * np.sin(THETA) ** 2 * np.cos(THETA), K * np.cos(THETA) ** 3


def test_two_panels():
    root = 2**0.5
    eq_29 = [(4 - 2 * root) * A / (2 + (4 + 2 * root) * B), (4 + 2 * root) * A / (2 + (4 - 2 * root) * B)]
    assert columns.critical_stress(1, 2, K, THETA, mode=[1, 3]) == approx(eq_29)
    assert columns.critical_stress(1, 2, K, THETA) == approx(A / (1.707 + 5.828 * B), rel=1e-4)  # eq 30
    assert columns.ratzersdorfer_stress(1, 2, K, THETA) == approx(A / (1 + 3 * B))


def test_three_panels():
    assert columns.critical_stress(1, 3, 1, ANGLE) == approx(0.052067, abs=5e-7)  # printed 0.05206 and 0.0521
    assert columns.critical_stress(1, 3, K, THETA, mode=3) == approx(A / (1 + B))


def test_expanded_determinants():
    x = np.array([0, 0.02, 0.1, 0.7])
    eq_28 = (4 * A - (2 + 4 * B) * x) ** 2 - 2 * (2 * A + 2 * B * x) ** 2
    assert 2 * equations.determinant(x, 2, K, THETA) == approx(eq_28)
    eq_32 = np.polyval([-11.71745, 29.6668, -8.30325, 0.35355], x)
    assert equations.determinant(x, 3, 1, ANGLE) == approx(eq_32, abs=3e-4)


def test_eq_52_has_8_b_squared_for_4():
    x = np.array([0, 0.02, 0.1, 0.7])
    corrected = (5 + 10 * B + 4 * B**2) * x**2 - (30 * A + 40 * A * B) * x + 20 * A**2
    assert equations.determinant(x, 2, K, THETA, "II") == approx(corrected)
    assert min(np.roots([9.5355, -15.6065, 2.5])) == approx(0.1800, abs=5e-5)  # the printed quadratic
    assert equations.determinant_stresses(1, 2, 1, ANGLE, "II")[0] == approx(0.179, abs=5e-4)


@pytest.mark.parametrize("panels", [1, 2, 3, 8, 25])
@pytest.mark.parametrize(("lattice", "first"), [("I", 1), ("II", 2)])
def test_determinants_and_closed_form_agree(panels, lattice, first):
    closed = columns.critical_stress(E, panels, K, THETA, lattice, first + 2 * np.arange(panels))
    assert equations.determinant_stresses(E, panels, K, THETA, lattice) == approx(closed, rel=1e-10)


@pytest.mark.parametrize(
    ("ratio", "printed", "computed"),
    [
        (
            1,
            [46274, 12570, 5680, 3215, 2060, 1435],
            [46274, 12570, 5680, 3214, 2062, 1434],
        ),  # 46274 for 43270
        (0.1, [22070, 9640, 5000, 3000, 1960, 1385], [22094, 9648, 4994, 2982, 1964, 1386]),
        (np.inf, [52680, 13000, 5765, 3240, 2070, 1440], [52680, 13007, 5768, 3242, 2074, 1440]),
    ],
)
def test_table_2(ratio, printed, computed):
    stresses = columns.critical_stress(E, range(5, 35, 5), ratio, ANGLE)
    assert stresses == approx(printed, rel=0.0061)
    assert stresses == approx(computed, abs=0.5)


def test_table_2_euler_row():
    printed = [51815, 12955, 5760, 3240, 2070, 1440]
    assert columns.euler_stress(E, range(5, 35, 5), ANGLE) == approx(printed, rel=0.0015)


def test_table_4_is_the_second_mode():
    stresses = columns.critical_stress(1, [15, 20, 25, 50], 1, ANGLE, "II", mode=2)
    assert stresses[:3] == approx([0.00978, 0.00571, 0.00373], abs=1e-5)
    assert stresses[3] == approx(0.000963, abs=5e-7)  # printed 0.000941
    euler = columns.euler_stress(1, [15, 20, 25, 50], ANGLE, "II", mode=2)
    assert euler[:3] == approx([0.01027, 0.00587, 0.00379], abs=5e-6)  # the first is printed 0.0107
    assert euler[3] == approx(0.000967, abs=1e-6)


def test_type_two_is_weaker_than_type_one():
    assert columns.critical_stress(1, [2, 25], 1, ANGLE, "II") == approx([0.0685, 0.000944], rel=7e-4)
    panels = np.arange(1, 60)
    assert np.all(
        columns.critical_stress(1, panels, K, THETA, "II") < columns.critical_stress(1, panels, K, THETA)
    )


def test_many_panels_reach_euler_without_cancelling():
    assert columns.critical_stress(1, 10**9, K, THETA) / columns.euler_stress(1, 10**9, THETA) == approx(
        1, rel=1e-14
    )


def test_best_angle():
    assert np.degrees(columns.best_angle(5, [0.1, 0.5])) == approx([63.01, 71.17], abs=0.005)
    around = columns.best_angle(5, 0.1) + np.array([-1e-4, 0, 1e-4])
    assert columns.critical_stress(1, 5, 0.1, around).argmax() == 1


def test_printed_best_angles_solve_the_wrong_equation():
    cosines, c = np.array([0.5537, 0.3503]), 0.0489435
    assert 2 * np.array([0.1, 0.5]) * cosines**3 + c * cosines**2 - c == approx([0, 0], abs=5e-5)
    assert np.degrees(np.arccos(cosines)) == approx(
        [56 + 23 / 60, 69 + 30 / 60], abs=0.01
    )  # printed 69 deg 20


def test_modulus_ratios():
    assert columns.required_modulus_ratio([2500, 2600], E, 10, 1, ANGLE) == approx([0.193, 0.201], abs=7e-4)
    second = columns.required_modulus_ratio([2500, 2600], E, 25, 1, ANGLE, "II", mode=2)
    assert second == approx([0.315, 0.328], abs=5e-4)  # printed 0.314 and 0.326


def test_inelastic_stresses_with_bleichs_tau():
    """Ataka reads 2570 and 2530 off a drawing of the same curve."""

    def tau(stress):
        return column_curves.tetmajer_modulus_ratio(stress, unit="kgf/cm2")

    assert columns.inelastic_stress(E, 10, 1, ANGLE, modulus_ratio=tau) == approx(2638, abs=0.5)
    assert columns.inelastic_stress(E, 25, 1, ANGLE, "II", 2, modulus_ratio=tau) == approx(2511, abs=0.5)
    assert columns.inelastic_stress(E, 30, 1, ANGLE, modulus_ratio=tau) == approx(1434, abs=0.5)


def test_rigid_lacing_takes_the_whole_load():
    assert 2 * columns.lacing_force(10, np.inf, THETA) * np.cos(THETA) == approx(10)


def test_a_small_load_only_widens_the_lattice():
    widening = 1e-9 / 2 / np.tan(THETA)  # the diagonals keep their length as the chords shorten
    assert equations.deflections(1e-9, 3, K, THETA) / widening == approx([0, 1, 0, 1, 0, 1, 0], abs=1e-6)
