"""Choose where to look from."""

from __future__ import annotations

import numpy as np

from fem.arrays import Floats
from fem.model.geometry import cross, norm
from fem.model.upward import upward as model_upward
from fem.views.meshes import unit
from fem.views.structure import DrawnStructure

X, Y, Z = np.eye(3)
# Views to choose from, in degrees. The first is kept unless another is clearly better.
OBLIQUE = [(azimuth, 25) for azimuth in (-58, -32, -70, -122, -148)]
OBLIQUE += [(azimuth, 36) for azimuth, _ in OBLIQUE]
# Thinner than this, beside its other dimensions, a shape counts as flat.
FLAT = 1e-4
NAMED = {"xy": (Z, Y), "xz": (-Y, Z), "yz": (X, Z)}


def upward(structure: DrawnStructure) -> Floats:
    return model_upward(structure.model).direction


def choose(
    structure: DrawnStructure, motion: Floats | None, named: str | None, twists: bool = False
) -> Floats:
    """The camera's right, up and towards-the-eye axes, to show the structure and the vectors `motion`.

    What lies in one plane is seen face on. All else is seen from the side where most of it shows.
    """
    if named in NAMED:
        return _looking(*NAMED[named])
    if structure.model.plane and not named:
        return _looking(*NAMED[structure.model.plane])
    up = upward(structure)
    step = max(len(structure.members) // 1000, 1)
    weights = structure.weights[::step].reshape(-1, 1)
    tangents = structure.rest.axes[::step, :, 0].reshape(-1, 3)
    if (
        structure.members
        and not named
        and not twists
        and (normal := _common_plane(structure, motion, up)) is not None
    ):
        return _looking(normal, up if abs(normal @ up) < 0.9 else Y if abs(normal[1]) < 0.9 else Z)
    east = unit(X - X @ up * up) if abs(up[0]) < 0.9 else unit(Y - Y @ up * up)
    azimuth, elevation = np.radians(OBLIQUE).T[..., None]
    level = np.cos(azimuth) * east + np.sin(azimuth) * cross(up, east)
    eyes = np.cos(elevation) * level + np.sin(elevation) * up
    if not structure.members:
        return _looking(eyes[0], up)
    lengths = np.sqrt(np.maximum(1 - (tangents @ eyes.T) ** 2, 1e-6))
    score = (weights * lengths).sum(0) ** 0.3
    # A flat structure must not be seen edge on: reward the area that it covers.
    seen = structure.rest.points[::step].reshape(-1, 3) - structure.centre
    spread = np.cov(seen.T) / structure.size**2 + 1e-3 * np.eye(3)
    score *= np.einsum("vi,ij,vj->v", eyes, np.linalg.inv(spread), eyes) ** 0.1
    if motion is not None:
        # Only the motion across a member, as it appears on the screen, shows.
        swept = cross(tangents, motion[::step].reshape(-1, 3))
        shown = (weights * np.abs(swept @ eyes.T) / lengths).sum(0)
        score *= shown if shown.max() > 0 else 1
        # A curve that points at the eye somewhere looks kinked there.
        moved = structure.rest.points[::step] + motion[::step] * 0.07 * structure.size / (
            norm(motion).max() or 1
        )
        slants = 1 - (unit(np.gradient(moved, axis=1)).reshape(-1, 3) @ eyes.T) ** 2
        score *= np.minimum(np.quantile(slants, 0.05, axis=0) / 0.15, 1).clip(0.01) ** 0.5
    # A structure with depth keeps one view from mode to mode, unless that would hide the motion.
    score[0] *= 1.5 if np.linalg.eigvalsh(spread)[0] > 1.1e-3 else 1.12
    return _looking(eyes[score.argmax()], up)


def _common_plane(structure: DrawnStructure, motion: Floats | None, up: Floats) -> Floats | None:
    """The normal of the plane in which the structure lies and moves, if there is one."""
    if motion is None:
        return None
    points = structure.rest.points.reshape(-1, 3)
    vectors = np.concatenate([(points - points[0]) / structure.size, motion.reshape(-1, 3)])
    vectors[len(points) :] /= norm(motion).max() or 1
    fitted = np.linalg.eigh(vectors.T @ vectors)[1][:, 0]
    front = np.array([0.3, -1.0, 0.1]) if up[2] > 0.9 else np.array([0.3, 0.1, 1.0])
    for normal in (-Y, X, Z, fitted) if up[2] > 0.9 else (Z, X, Y, fitted):
        if np.abs(vectors @ normal).max() < FLAT:
            return np.array(normal if normal @ front >= 0 else -normal)
    return None


def _looking(eye: Floats, up: Floats) -> Floats:
    right = unit(cross(up, eye))
    return np.array([right, cross(eye, right), eye])
