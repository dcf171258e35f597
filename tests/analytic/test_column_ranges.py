"""Column formulas refuse what they do not cover, by name, and give a number for a number."""

import re

import numpy as np
import pytest

from analytic import beam_columns, column_rules, effective_lengths, euler_columns, imperfect_struts
from analytic import column_curves as curves
from analytic import lattice_columns as lattices
from analytic import lattice_equations as equations


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: euler_columns.critical_load([1, -2], 1), "EI must be positive, not -2"),
        (lambda: euler_columns.critical_load(1, np.nan), "length must be finite, not nan"),
        (lambda: euler_columns.critical_load("1", 1), "EI must be a real number"),
        (lambda: euler_columns.critical_load(1j, 1), "EI must be a real number"),
        (lambda: euler_columns.critical_load(1, 1, "free-free"), "ends must be one of 'pinned-pinned'"),
        (lambda: euler_columns.critical_load(1, 1, mode=1.5), "mode must be a whole number"),
        (lambda: effective_lengths.two_force_strut(1.1), "force_ratio must be in [-1, 1], not 1.1"),
        (lambda: effective_lengths.crossed_strut(-1), "tie_ratio must be zero or positive"),
        (lambda: beam_columns.moment(0.5, 1, 1, [1, 10]), "below Euler's load pi^2 EI/length^2, not 10"),
        (lambda: beam_columns.deflection(2, 1, 1, 1), "at must be in [0, 1]"),
        (lambda: curves.tetmajer(5, unit="MPa"), "slenderness must be in [10, inf)"),
        (lambda: curves.tetmajer(50, unit="bar"), "unit must be one of 'Pa'"),
        (lambda: curves.rankine_mild_steel(91, unit="MPa"), "slenderness must be in [0, 90]"),
        (lambda: curves.johnson_line(173, 2.1e6, 2100), "Euler's formula takes over, not 173"),
        (lambda: curves.johnson_parabola(141, 2.1e6, 2100), "Euler's formula takes over"),
        (lambda: curves.engesser(1, 10, lambda stress: 2), "modulus_ratio must be in [0, 1]"),
        (lambda: column_rules.german_omega(171), "slenderness must be in [0, 170]"),
        (lambda: imperfect_struts.bowed_edge_stress(3, 2150, 100, 2), "stress must be below Euler's stress"),
        (lambda: imperfect_struts.connection_moment(1, 1, 1), "load_ratio must be in [0, 1)"),
        (lambda: lattices.critical_stress(1, 2, 1, 45), "angle must be in (0, 1.57"),
        (
            lambda: lattices.critical_stress(1, 2, 1, 1, mode=4),
            "mode must be less than the number of diagonals",
        ),
        (lambda: lattices.required_modulus_ratio(1, 1, 5, 1, 1), "at most the elastic buckling stress"),
        (lambda: lattices.ratzersdorfer_stress(1, 1, 1, 1), "panels must be a whole number from 2 up"),
        (lambda: equations.deflections(0.06, 3, 1, np.pi / 4), "strain must be below the critical 0.05206"),
        (lambda: equations.determinant(0, [2, 3], 1, 1), "must be single numbers"),
    ],
)
def test_refusal_names_the_argument(call, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        call()


def test_numbers_give_numbers_and_arrays_broadcast():
    values = [
        euler_columns.critical_load(1, 1, "fixed-fixed"),
        euler_columns.mode_shape(0.3, "fixed-pinned"),
        beam_columns.deflection(0.5, 1, 1, 1, centre_load=1),
        curves.tetmajer(50, unit="MPa"),
        column_rules.baden_safety(50),
        lattices.best_angle(5, 1),
    ]
    assert all(isinstance(value, float) for value in values)
    assert lattices.best_angle([[2], [5]], [0.1, 1, 3]).shape == (2, 3)
    assert beam_columns.moment([0, 0.5, 1], 1, 1, [[-100], [1]], uniform_load=1).shape == (2, 3)
