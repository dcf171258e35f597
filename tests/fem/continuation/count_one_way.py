"""Count the seeded one-way structures that femcheck gets right: count_one_way.py [first] [last] [--path]."""

import argparse
import time
from collections import Counter, defaultdict

from minimum_energy import equilibrium
from one_way_structures import TOLERANCE, difference, family, model_of, motion_of, structure

import fem

VERDICTS = ["agrees", "rightly refused", "wrongly refused", "wrong"]


def solve(model, by_path):
    if not by_path:
        return fem.static(model, nonlinear=True)
    result = fem.path(model, to=1)
    if not result.complete:
        raise fem.SolveError(result.stopped)
    return result.at(1)


def judge(seed, by_path=False):
    """The verdict on one seed, its reason, and the seconds that femcheck took."""
    s = structure(seed)
    reference, model = equilibrium(s), model_of(s)
    start = time.process_time()
    try:
        state = solve(model, by_path)
    except fem.SolveError as error:
        return "wrongly refused" if reference else "rightly refused", str(error), time.process_time() - start
    except Exception as error:
        # These models are well formed, so any other error is a fault, even where the structure falls.
        return "wrong", repr(error), time.process_time() - start
    seconds, motion = time.process_time() - start, motion_of(s, state)
    if reference is None:
        return "wrong", f"it falls, but moves {abs(motion).max():.3g} (stable: {state.stable})", seconds
    error = difference(s, motion, reference)
    verdict = "agrees" if error <= TOLERANCE and state.stable else "wrong"
    return verdict, f"error {error:.1e} (stable: {state.stable})", seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int, nargs="?", default=0)
    parser.add_argument("last", type=int, nargs="?", default=219, help="the last seed, which is included")
    parser.add_argument("--path", action="store_true", help="follow the path to the load factor 1")
    parser.add_argument("--family", help="only the seeds of families with this in their name", default="")
    options = parser.parse_args()
    counts = defaultdict(Counter)
    for seed in range(options.first, options.last + 1):
        if options.family in (name := family(seed).__name__):
            verdict, reason, seconds = judge(seed, options.path)
            counts[name][verdict] += 1
            if verdict.startswith("wrong"):
                print(f"{seed} {name}: {verdict}: {reason} [{seconds:.1f} s]", flush=True)
    print(f"{'':22}", *(f"{verdict:>16}" for verdict in VERDICTS))
    for name, count in [*counts.items(), ("all", sum(counts.values(), Counter()))]:
        print(f"{name:22}", *(f"{count[verdict]:16}" for verdict in VERDICTS))


if __name__ == "__main__":
    main()
