"""Natural frequencies, in Hz, of uniform beams and rings.

Sources: Blevins (1979), chapters 8 and 9; Timoshenko (1921); Huang (1961). `mass` is per length. `ends`
names the two ends, as in "fixed-free". Modes are counted from the first that bends.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from analytic._ranges import Floats, finite, non_negative, one_of, positive, require, whole
from analytic._roots import root
from analytic._scanning import scanned_root

__all__ = [
    "cross_frequency",
    "euler_bernoulli_frequency",
    "prestressed_frequency",
    "ring_in_plane_frequency",
    "ring_out_of_plane_frequency",
    "timoshenko_frequency",
]


def _sech(x: float) -> float:
    return float(2 * np.exp(-x) / (1 + np.exp(-2 * x)))


# Each frequency equation in x = beta L, and the s for which its roots approach (mode + s) pi.
_EQUATIONS: dict[str, tuple[Callable[[float], float], float]] = {
    "pinned-pinned": (np.sin, 0.0),
    "fixed-free": (lambda x: np.cos(x) + _sech(x), -0.5),
    "fixed-pinned": (lambda x: np.sin(x) - np.cos(x) * np.tanh(x), 0.25),
    "fixed-fixed": (lambda x: np.cos(x) - _sech(x), 0.5),
    "fixed-sliding": (lambda x: np.sin(x) + np.cos(x) * np.tanh(x), -0.25),
}
_EQUATIONS |= {"free-free": _EQUATIONS["fixed-fixed"], "pinned-free": _EQUATIONS["fixed-pinned"]}
# Which of deflection, rotation, moment and shear force vanish at an end.
_ZEROS = {"fixed": [0, 1], "pinned": [0, 2], "sliding": [1, 3], "free": [2, 3]}


def _unit(EI: ArrayLike, mass: ArrayLike, length: ArrayLike, name: str = "length") -> Floats:
    return np.sqrt(positive("EI", EI) / positive("mass", mass)) / (2 * np.pi * positive(name, length) ** 2)


def euler_bernoulli_frequency(
    EI: ArrayLike, mass: ArrayLike, length: ArrayLike, ends: str = "pinned-pinned", mode: ArrayLike = 1
) -> Floats:
    """(beta L)^2 sqrt(EI/mass)/(2 pi L^2), with no shear strain and no rotary inertia."""
    equation, shift = _EQUATIONS[one_of("ends", ends, _EQUATIONS)]
    near = (whole("mode", mode) + shift) * np.pi
    return root(equation, near - 0.5, near + 0.5) ** 2 * _unit(EI, mass, length)


def timoshenko_frequency(
    EI: float,
    mass: float,
    length: float,
    GAs: float,
    rotary_inertia: float,
    ends: str = "pinned-pinned",
    mode: int = 1,
) -> float:
    """The frequency with shear stiffness `GAs` and a `rotary_inertia` per length (density times I).

    The mode must lie below the cut-off, omega^2 = GAs/rotary_inertia, where a second spectrum begins.
    """
    unit, number = float(_unit(EI, mass, length)), int(whole("mode", mode))
    first, last = (_ZEROS[end] for end in one_of("ends", ends, _EQUATIONS).split("-"))
    shear = EI / float(positive("GAs", GAs, infinite=True)) / length**2
    rotary = float(non_negative("rotary_inertia", rotary_inertia)) / (mass * length**2)

    def squared(wave: float) -> float:
        """The squared frequency of a travelling wave, in units of EI/(mass L^4)."""
        middle = 1 + (shear + rotary) * wave**2
        return float(2 * wave**4 / (middle + np.sqrt(middle**2 - 4 * shear * rotary * wave**4)))

    def determinant(wave: float) -> float:
        square = squared(wave)
        decay = np.sqrt(square * (1 - square * shear * rotary)) / wave
        p = np.array([1j * wave, 1j * wave, -decay, decay])
        rotation = p + shear * square / p
        state = np.array([np.ones(4), rotation, p * rotation, square / p]) * [1, -1j, 1, np.exp(-decay)]
        return float(np.linalg.det(np.vstack([state[first], (state * np.exp(p))[last]]).real))

    cut_off = np.sqrt(1 / shear + 1 / rotary) if shear * rotary else np.inf
    top = min((number + 1) * np.pi, cut_off * (1 - 1e-9))
    trials = np.linspace(min(0.1, top / 10), top, 32 * (number + 1))
    return unit * float(np.sqrt(squared(scanned_root(determinant, trials, number))))


def prestressed_frequency(
    EI: ArrayLike, mass: ArrayLike, length: ArrayLike, thrust: ArrayLike, mode: ArrayLike = 1
) -> Floats:
    """A pinned beam under a `thrust` P below its Euler load P_E: f0 sqrt(1 - P/(mode^2 P_E))."""
    unloaded = euler_bernoulli_frequency(EI, mass, length, mode=mode)
    ratio = finite("thrust", thrust) * (positive("length", length) / np.pi) ** 2 / positive("EI", EI)
    require("thrust", thrust, ratio <= 1, "at most the Euler load")
    return unloaded * np.sqrt(1 - ratio / whole("mode", mode) ** 2)


def cross_frequency(EI: ArrayLike, mass: ArrayLike, length: ArrayLike, arms: int, mode: ArrayLike) -> Floats:
    """A star of equal arms that do not stretch, joined rigidly at the centre and pinned at the tips.

    In its plane, the centre turns in one mode, with each arm as if pinned at both ends. In the next
    `arms` - 1, all of one frequency, the centre stays still. Then the pattern repeats.
    """
    family, place = np.divmod(whole("mode", mode) - 1, whole("arms", arms, 3))
    turning, still = (
        euler_bernoulli_frequency(EI, mass, length, ends, family + 1)
        for ends in ("pinned-pinned", "fixed-pinned")
    )
    return np.where(place == 0, turning, still)[()]


def ring_in_plane_frequency(EI: ArrayLike, mass: ArrayLike, radius: ArrayLike, waves: ArrayLike) -> Floats:
    """A free inextensible ring: omega^2 = EI n^2 (n^2 - 1)^2/(m r^4 (n^2 + 1)) (Hoppe, 1871)."""
    return ring_out_of_plane_frequency(EI, EI, mass, radius, waves)


def ring_out_of_plane_frequency(
    EI: ArrayLike, GJ: ArrayLike, mass: ArrayLike, radius: ArrayLike, waves: ArrayLike
) -> Floats:
    """As in the plane, with n^2 + EI/GJ below the line (Michell, 1890). Torsional inertia is neglected."""
    n, unit = whole("waves", waves, 2), _unit(EI, mass, radius, "radius")
    return unit * n * (n**2 - 1) / np.sqrt(n**2 + positive("EI", EI) / positive("GJ", GJ))
