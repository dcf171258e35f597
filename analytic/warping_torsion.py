"""A thin-walled cantilever under a torque at its tip, with warping held at the root and free at the tip.

Source: Vlasov (1961). The torque is about the shear centre, and k^2 = GJ/ECw.
"""

import numpy as np
from numpy.typing import ArrayLike

from analytic._ranges import Floats, between, finite, positive

__all__ = ["bimoment", "twist", "warping_torque"]


def _decay(at: ArrayLike, GJ: ArrayLike, ECw: ArrayLike, length: ArrayLike) -> tuple[Floats, Floats, Floats]:
    """k, x and sinh k(L - x)/cosh kL, the last in a form that cannot overflow."""
    k, length = np.sqrt(positive("GJ", GJ) / positive("ECw", ECw)), positive("length", length)
    x = between("at", at, 0, 1) * length
    return k, x, -np.exp(-k * x) * np.expm1(-2 * k * (length - x)) / (1 + np.exp(-2 * k * length))


def twist(at: ArrayLike, torque: ArrayLike, GJ: ArrayLike, ECw: ArrayLike, length: ArrayLike) -> Floats:
    """The twist at fractions `at` of the length: (T/GJ)(x - (tanh kL - sinh k(L - x)/cosh kL)/k)."""
    k, x, decay = _decay(at, GJ, ECw, length)
    lag = (np.tanh(k * positive("length", length)) - decay) / k
    return finite("torque", torque) / positive("GJ", GJ) * (x - lag)


def bimoment(at: ArrayLike, torque: ArrayLike, GJ: ArrayLike, ECw: ArrayLike, length: ArrayLike) -> Floats:
    """-ECw twist'' at fractions `at` of the length: -(T/k) sinh k(L - x)/cosh kL."""
    k, _, decay = _decay(at, GJ, ECw, length)
    return -finite("torque", torque) * decay / k


def warping_torque(
    at: ArrayLike, torque: ArrayLike, GJ: ArrayLike, ECw: ArrayLike, length: ArrayLike
) -> Floats:
    """The bimoment's slope at fractions `at` of the length: T cosh k(L - x)/cosh kL."""
    k, x, _ = _decay(at, GJ, ECw, length)
    far = np.exp(-2 * k * positive("length", length))
    share = (np.exp(-k * x) + np.exp(k * (x - 2 * positive("length", length)))) / (1 + far)
    return np.asarray(finite("torque", torque) * share)
