"""The parts that act only one way: bars that go slack, and then contacts. A linear structure has them frozen.

A slack bar has no stiffness between its ends. A closed contact is a spring or, if it is rigid, a constraint.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fem.arrays import Flags, Floats, Ints
from fem.model.parts import Parts
from fem.model.records import Constraint, Contact, MemberProperties, Terms


class Frozen(NamedTuple):
    """Which parts are `released`: slack or open. The others are engaged, with this length of `play` taken up.

    compliance: what each contact is taken to have.
    """

    released: Flags
    play: Floats
    compliance: Floats


class OneWayParts:
    """Unless they are `frozen` otherwise, the bars are engaged and the contacts are open.

    bars: the members' numbers. sense: 1 for each that takes only tension, and -1 for only compression.
    elastic, rigid: the numbers of the closed contacts, which are the structure's last springs and last links.
    """

    def __init__(
        self, model: Parts, details: Sequence[MemberProperties], detail: Ints, frozen: Frozen | None
    ) -> None:
        sense = np.array([each.tension_only - each.compression_only for each in details], dtype=int)[detail]
        self.bars, self.contacts = np.flatnonzero(sense), model.contacts
        self.sense = sense[self.bars]
        count = len(self.bars) + len(self.contacts)
        self.released, self.play, self.compliance = frozen or Frozen(
            np.arange(count) >= len(self.bars), np.zeros(count), np.zeros(len(self.contacts))
        )
        self.slack = self.bars[self.released[: len(self.bars)]]
        closed = np.flatnonzero(~self.released[len(self.bars) :])
        self.elastic, self.rigid = closed[self.compliance[closed] > 0], closed[self.compliance[closed] == 0]

    def __len__(self) -> int:
        return len(self.released)

    def springs(self) -> list[tuple[Terms, float]]:
        """The terms and the stiffness of each closed contact that is elastic."""
        return [(_opening(self.contacts[row]), 1 / self.compliance[row]) for row in self.elastic.tolist()]

    def links(self) -> list[tuple[str, Constraint]]:
        """How a message speaks of each closed contact that is rigid, and its constraint."""
        closed = [self.contacts[row] for row in self.rigid.tolist()]
        return [(f"the contact at {each.node!r}", Constraint(_opening(each), True)) for each in closed]


def _opening(contact: Contact) -> Terms:
    along = np.pad(contact.direction, (0, 3)) / np.linalg.norm(contact.direction)
    pushed = ((contact.node, tuple(along)),)
    return pushed if contact.to is None else (*pushed, (contact.to, tuple(-along)))
