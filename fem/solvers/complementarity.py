"""Which of the parts that act only one way are slack: a linear complementarity problem."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from fem.arrays import Flags, Floats

# Changing all the wrong bars at once is usually quickest. After so many tries with no gain, change only one.
PATIENCE = 3
# The most guesses: so many, and so many more for each member.
GUESSES, GUESSES_EACH = 50, 10
# A slack part keeps this share of its stiffness, and a rigid one of its flexibility, so no guess is singular.
SOFT = 1e-11
# The relative rounding of a force or a play.
ROUNDING = 1e-14


def find_slack(wrong: Callable[[Flags], Flags], slack: Flags) -> Flags | None:
    """Find which bars are slack, given a test of a guess, by block pivoting (Judice and Pires, 1994)."""
    fewest, patience, tried = np.inf, PATIENCE, set[bytes]()
    for _ in range(GUESSES + GUESSES_EACH * len(slack)):
        change = wrong(slack)
        if not change.any():
            return slack
        patience -= 1
        if change.sum() < fewest:
            # Single changes may meet a guess from before this gain again, and that is no cycle.
            fewest, patience, tried = change.sum(), PATIENCE, set()
        if patience < 0:
            if slack.tobytes() in tried:
                break
            tried.add(slack.tobytes())
            change = np.arange(len(slack)) == change.argmax()
        slack = slack ^ change
    return None


def find_play(
    stiffness: Floats, forces: Floats, gaps: Floats, excess: Floats, slack: Flags
) -> tuple[Flags, Floats] | None:
    """Which parts are slack, and the play that each adds, where they carry `forces + stiffness @ play`.

    A slack part carries nothing, and is open by `gaps + play`. An engaged one takes up its gap, and has play
    only to cancel the `excess` share of its flexibility that is not really there.
    """
    excess, play = excess.clip(max=1 - SOFT) * (excess > 0), np.zeros(len(forces))

    def wrong(slack: Flags) -> Flags:
        rows = np.flatnonzero(slack | (excess > 0))
        play[:] = -gaps * ~slack
        weights, diagonal = np.where(slack, 1, -excess)[rows], np.where(slack, SOFT, 1)[rows]
        matrix = weights[:, None] * stiffness[np.ix_(rows, rows)] + np.diag(diagonal)
        play[rows] -= np.linalg.solve(matrix, weights * (forces + stiffness @ play)[rows])
        zero = ROUNDING * (abs(forces).max() + abs(play).max())
        return np.asarray(np.where(slack, gaps + play, forces + stiffness @ play) < -zero)

    found = find_slack(wrong, slack)
    return None if found is None else (found, play)
