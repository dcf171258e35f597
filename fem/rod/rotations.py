"""Finite rotations, as unit quaternions (w, x, y, z) along the last axis.

A spin is a small further rotation in global axes. Spins are added to a rotation by multiplying quaternions.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.polynomial import polynomial

from fem.arrays import Floats
from fem.model.geometry import cross, norm

IDENTITY = np.array([1.0, 0.0, 0.0, 0.0])
_CONJUGATE = np.array([1.0, -1.0, -1.0, -1.0])
# This near to a whole number of turns, the axis of a rotation is lost in round-off.
NO_AXIS = 1e-7

# The permutation symbol, and from it the bilinear forms of the quaternion product and the rotation matrix.
_PERMUTATION = cross(np.eye(3)[:, None], np.eye(3))
_SKEW = _PERMUTATION.transpose(0, 2, 1).reshape(3, 9)
_PRODUCT = np.zeros((4, 4, 4))
_PRODUCT[0] = _PRODUCT[:, 0] = np.eye(4)
_PRODUCT[1:, 1:, 0], _PRODUCT[1:, 1:, 1:] = -np.eye(3), _PERMUTATION
_CHANGE = np.zeros((4, 4, 9))
_CHANGE[0, 1:] = 2 * _SKEW
_CHANGE[1:, 1:] = 2 * (_SKEW.reshape(3, 1, 3, 3) @ _SKEW.reshape(3, 3, 3)).reshape(3, 3, 9)

# sin a / a, (1 - cos a) / a^2 and (a - sin a) / a^3 as series in a^2, long enough for a whole turn.
_POWERS = np.arange(24)
_SERIES = np.array([[(-1.0) ** k / math.factorial(2 * k + n) for n in (1, 2, 3)] for k in _POWERS.tolist()])


def skew(vectors: Floats) -> Floats:
    """The matrices that do `vectors x`."""
    return (vectors @ _SKEW).reshape(*vectors.shape, 3)


def _bilinear(first: Floats, second: Floats, form: Floats) -> Floats:
    outer = first[..., :, None] * second[..., None, :]
    return outer.reshape(*outer.shape[:-2], 16) @ form.reshape(16, -1)


def product(second: Floats, first: Floats) -> Floats:
    """The rotation `first`, followed by `second`."""
    return _bilinear(second, first, _PRODUCT)


def relative(to: Floats, start: Floats) -> Floats:
    """The rotation that leads from `start` to `to`."""
    return product(to, start * _CONJUGATE)


def change(rotation: Floats) -> Floats:
    """The rotation matrix less the identity, which keeps all the digits of a small rotation."""
    return _bilinear(rotation, rotation, _CHANGE).reshape(*rotation.shape[:-1], 3, 3)


def matrix(rotation: Floats) -> Floats:
    return change(rotation) + np.eye(3)


def normalised(rotation: Floats) -> Floats:
    return rotation / norm(rotation)[..., None]


def from_vector(vectors: Floats) -> Floats:
    angle = np.maximum(norm(vectors), 1e-150)[..., None]
    return np.concatenate([np.cos(angle / 2), vectors * (np.sin(angle / 2) / angle)], axis=-1)


def to_vector(rotation: Floats, near: Floats | None = None) -> Floats:
    """The rotation vector. With `near`, it includes the whole turns that bring it nearest to that."""
    axis = rotation[..., 1:]
    if near is not None:
        lost = (norm(axis) < NO_AXIS) & (norm(near) > np.pi)
        axis = np.where(lost[..., None], near, axis)
    axis = axis / np.maximum(norm(axis), 1e-150)[..., None]
    angle = 2 * np.arctan2((rotation[..., 1:] * axis).sum(-1), rotation[..., 0])
    if near is not None:
        angle += 4 * np.pi * np.round(((near * axis).sum(-1) - angle) / (4 * np.pi))
    vectors: Floats = axis * angle[..., None]
    return vectors


def swing(start: Floats, to: Floats) -> Floats:
    """The least rotation that takes one unit vector to another."""
    return normalised(np.concatenate([1 + (start * to).sum(-1, keepdims=True), cross(start, to)], axis=-1))


def vector_rates(vectors: Floats, moments: Floats) -> tuple[Floats, Floats]:
    """For rotation vectors (count, 3): the spin that a change of each component makes, as columns.

    Also the second derivatives of the work that `moments` do on such changes.
    """
    powers = (vectors * vectors).sum(1, keepdims=True) ** _POWERS
    a, b = (powers @ _SERIES[:, 1:]).T[:, :, None, None]
    da, db = (powers[:, :-1] @ (2 * _POWERS[1:, None] * _SERIES[1:, 1:])).T[:, :, None]
    turn, once = skew(vectors), cross(moments, vectors)
    work = vectors[:, :, None] * (da * once + db * cross(once, vectors))[:, None] - b * (skew(moments) @ turn)
    return np.eye(3) + a * turn + b * (turn @ turn), (work + work.mT) / 2


def derivatives(vectors: Floats) -> tuple[Floats, Floats, Floats]:
    """R - I of rotation vectors, and its first (..., 3, 3, 3) and second derivatives by their components."""
    squares, turn, units = (vectors * vectors).sum(-1), skew(vectors), skew(np.eye(3))
    # Rodrigues's formula is a turn + b turn^2, with a and b as series in the square of the angle.
    (a, b), (da, db), (dda, ddb) = (
        polynomial.polyval(squares, polynomial.polyder(_SERIES[:, :2], order))[..., None, None]
        for order in range(3)
    )
    twice, slope = turn @ turn, 2 * vectors[..., None, None]
    pairs = units @ turn[..., None, :, :] + turn[..., None, :, :] @ units
    by_square = (da * turn + db * twice)[..., None, :, :]
    first = slope * by_square + a[..., None] * units + b[..., None] * pairs
    inner = (
        slope * (dda * turn + ddb * twice)[..., None, :, :] / 2
        + da[..., None] * units
        + db[..., None] * pairs
    )
    half = (
        slope[..., None] * inner[..., None, :, :, :] + np.eye(3)[..., None, None] * by_square[..., None, :, :]
    )
    half += b[..., None, None] * (units[:, None] @ units)
    return a * turn + b * twice, first, half + half.swapaxes(-3, -4)


def gimbal(axes: Floats, angles: Floats) -> tuple[Floats, Floats]:
    """Turn by three `angles` about `axes` (count, 3, 3), each of which is carried by the turns before it.

    Returns the whole rotation, and the carried axes as columns.
    """
    steps = from_vector(axes * angles[:, :, None])
    two = product(steps[:, 0], steps[:, 1])
    carriers = np.stack([steps[:, 0], steps[:, 0], two], axis=1)
    return product(two, steps[:, 2]), (matrix(carriers) @ axes[..., None])[..., 0].mT
