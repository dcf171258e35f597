"""What a rod asks of its cross-sections. The element does not know what they are made of.

As in OpenSees, a section is given trial strains and its committed history. It returns a trial history, which
is committed only when the path accepts the step. So no section keeps any state of its own.

The seven strains are the stretch, two shears, the twist rate, two curvatures and the slope of the twist rate,
in the section's axes. Arrays are (elements, stations, ...).
"""

from __future__ import annotations

from typing import NamedTuple, Protocol

import numpy as np

from fem.arrays import Floats
from fem.element import energies
from fem.element.fields import AXIAL
from fem.element.properties import Properties

# What sections remember, such as plastic strains. None before any load, and for a material with no memory.
History = Floats | None


class Response(NamedTuple):
    """The resultants that do work on the strains, and their `tangent`: None while that is elastic."""

    resultants: Floats
    tangent: Floats | None = None
    history: History = None


class Sections(Protocol):
    stiffness: Floats

    def respond(self, strains: Floats, committed: History) -> Response: ...


class ElasticSections:
    def __init__(self, properties: Properties) -> None:
        ones = np.ones(properties.A.shape)
        self.stiffness: Floats = np.zeros((*ones.shape, 7, 7))
        for (i, j), coefficient in energies.elastic(properties, ones).terms.items():
            self.stiffness[..., i - AXIAL, j - AXIAL] += coefficient / 2
            self.stiffness[..., j - AXIAL, i - AXIAL] += coefficient / 2

    def respond(self, strains: Floats, committed: History) -> Response:
        return Response((self.stiffness @ strains[..., None])[..., 0])
