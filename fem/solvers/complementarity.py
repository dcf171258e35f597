"""Which of the parts that act only one way are slack: a linear complementarity problem."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from fem.arrays import Flags

# Changing all the wrong bars at once is usually quickest. After so many tries with no gain, change only one.
PATIENCE = 3
# The most guesses: so many, and so many more for each member.
GUESSES, GUESSES_EACH = 20, 4


def find_slack(wrong: Callable[[Flags], Flags], slack: Flags) -> Flags | None:
    """Find which bars are slack, given a test of a guess, by block pivoting (Judice and Pires, 1994)."""
    fewest, patience, tried = np.inf, PATIENCE, set()
    for _ in range(GUESSES + GUESSES_EACH * len(slack)):
        change = wrong(slack)
        if not change.any():
            return slack
        fewest, patience = (change.sum(), PATIENCE) if change.sum() < fewest else (fewest, patience - 1)
        if patience < 0:
            if slack.tobytes() in tried:
                break
            tried.add(slack.tobytes())
            change = np.arange(len(slack)) == change.argmax()
        slack = slack ^ change
    return None
