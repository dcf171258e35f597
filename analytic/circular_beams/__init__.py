"""Circular beams loaded and vibrating out of their plane, after Okamoto (1943).

The section is uniform, with bending stiffness EI, torsional stiffness GJ and k = EI/GJ. There is no shear
strain, warping, damping or rotary inertia. `angle` is the angle that the arc subtends, in radians; `at` is
a fraction of its length from end A; `mass` is per length. Load and deflection v are positive the same way.
A positive moment sags, the slope is dv/ds, and a positive twist moves the inner edge along v. A clamp holds
deflection, slope and twist; a fork holds deflection and twist. Numbers in brackets are the paper's equations.
"""

from analytic.circular_beams.continuous import continuous_beam
from analytic.circular_beams.energy import (
    antisymmetric_pair,
    brown_frequency,
    centre_flexibility,
    equivalent_mass,
    point_mass_frequency,
    rayleigh_second_frequency,
    second_frequency,
    second_shape_peak,
)
from analytic.circular_beams.frequencies import (
    approximate_root,
    chord_coefficient,
    frequency_from_root,
    frequency_root,
    natural_frequency,
    rise_ratio,
    series_coefficient,
    series_constant,
    truncated_root,
)
from analytic.circular_beams.sections import (
    box_torsion_constant,
    circle_constants,
    rectangle_constants,
    rectangle_torsion_factor,
)
from analytic.circular_beams.shapes import Profile, mode_shape, support_motion
from analytic.circular_beams.slope_deflection import (
    Movement,
    Span,
    SpanState,
    end_flexibilities,
    load_terms,
    semicircle_moments,
    solve_span,
    straight_moments,
)
from analytic.circular_beams.uniform_load import (
    clamped_end_torque,
    clamped_moment,
    clamped_reverse_torque,
    clamped_torque,
)

__all__ = [
    "Movement",
    "Profile",
    "Span",
    "SpanState",
    "antisymmetric_pair",
    "approximate_root",
    "box_torsion_constant",
    "brown_frequency",
    "centre_flexibility",
    "chord_coefficient",
    "circle_constants",
    "clamped_end_torque",
    "clamped_moment",
    "clamped_reverse_torque",
    "clamped_torque",
    "continuous_beam",
    "end_flexibilities",
    "equivalent_mass",
    "frequency_from_root",
    "frequency_root",
    "load_terms",
    "mode_shape",
    "natural_frequency",
    "point_mass_frequency",
    "rayleigh_second_frequency",
    "rectangle_constants",
    "rectangle_torsion_factor",
    "rise_ratio",
    "second_frequency",
    "second_shape_peak",
    "semicircle_moments",
    "series_coefficient",
    "series_constant",
    "solve_span",
    "straight_moments",
    "support_motion",
    "truncated_root",
]
