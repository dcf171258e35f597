"""What can go wrong, in words meant for the user."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Mapping

from fem.arrays import Floats


class FemError(Exception):
    """The base of every error whose message is fit to show without a traceback."""


class ModelError(FemError, ValueError):
    """The input is wrong. The message names the cause and the place."""


class SolveError(FemError):
    """The input is well formed, but the structure has no answer that can be trusted."""


class MechanismError(SolveError):
    """The structure can move without straining. `motion` holds six numbers a node."""

    def __init__(self, message: str, motion: Mapping[str, Floats] | None = None) -> None:
        super().__init__(message)
        self.motion = dict(motion or {})


class UnstableError(SolveError):
    """The load is past the critical load, which is `load_factor` times it."""

    def __init__(self, message: str, load_factor: float = float("nan")) -> None:
        super().__init__(message)
        self.load_factor = load_factor


class AccuracyWarning(UserWarning):
    """The accuracy asked for was out of reach. The result's error estimate says how near it got."""


class OutOfReach(str):
    """A result's warning that it is less accurate than was asked for."""


class BeyondLinearTheory(str):
    """A result's warning that the deformation which linear theory neglects changes the answer."""

    OPENING = "linear theory fails here"


class Untested(str):
    """A result's warning that its buckling factor could not be tested with the nonlinear equations."""


# What other programs and books call things. No likeness of spelling leads from those words to these.
SYNONYMS = {
    "kind": "type element",
    "nodes": "ends connectivity joints points vertices",
    "node": "joint point",
    "members": "elements beams bars",
    "member": "element beam bar",
    "supports": "restraints fixities boundary boundaries bcs",
    "loads": "forces actions",
    "parameters": "variables constants params",
    "section": "profile property",
    "shape": "type kind profile name",
    "releases": "hinge hinges pins",
    "roll": "angle rotation beta twist",
    "directions": "dofs dof fix fixed held",
    "stiffness": "k",
    "uniform": "udl distributed q w",
    "force": "load p f",
    "displacement": "settlement",
    "at": "position location",
    "case": "loadcase load_case pattern",
    "axes": "system frame",
    "e": "young youngs_modulus modulus elastic_modulus",
    "g": "shear_modulus",
    "nu": "poisson poissons_ratio v mu",
    "density": "rho",
    "expansion": "alpha",
    "a": "area",
    "iz": "i inertia",
    "j": "it ix ixx",
    "cw": "iw",
    "depth": "height h",
    "width": "breadth b",
    "diameter": "d",
    "thickness": "t",
    "flange": "tf",
    "web": "tw",
    "from": "start first",
    "to": "stop end last",
    "truss": "bar rod tie strut link",
    "beam": "frame column",
    "fixed": "clamped encastre built-in",
    "pinned": "hinged hinge",
    "tube": "pipe",
    **{f"u{axis}": f"{axis} d{axis} t{axis} f{axis}" for axis in "xyz"},
    **{f"r{axis}": f"m{axis} rot{axis} theta{axis}" for axis in "xyz"},
}


def unknown(what: str, name: object, known: Iterable[str]) -> str:
    """Word the complaint about a name that is not known, with the likeliest repair."""
    choices = list(known)
    folded = {choice.lower(): choice for choice in choices[:2000]}
    word = str(name).lower()
    close = [own for own, others in SYNONYMS.items() if own in folded and word in others.split()]
    if what not in ("key", "kind", "support", "direction", "shape") or word in folded or not close:
        close = difflib.get_close_matches(word, folded, n=1)
    if close:
        return f"unknown {what} {name!r}; did you mean {folded[close[0]]!r}?"
    if 0 < len(choices) <= 20:
        return f"unknown {what} {name!r}; choose from {', '.join(choices)}"
    return f"unknown {what} {name!r}"
