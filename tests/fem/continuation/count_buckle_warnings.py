"""Count how well `buckle` warns on the seeded frames: count_buckle_warnings.py [first] [last] [--cache FILE].

The truth is the first critical point of `path`, up to 1.05 times the linear factor. Only that is cached, so
`buckle` is always run afresh. Delete the cache when the frames or `path` change.
"""

import argparse
import json
import warnings
from collections import defaultdict
from pathlib import Path

from ordinary_frames import frame

import fem
from fem.errors import BeyondLinearTheory

HIGH, CLOSE, BETWEEN = "over 5% too high", "within 1.5%", "between those, or too low"
NONE, STOPPED = "no critical point", "path stopped short"


def first_critical_point(model, factor):
    result = fem.path(model, to=1.05 * factor, points=1, tol=1e-4)
    points = result.critical_points
    critical = points[0].load_factor if points else None
    return {"linear": factor, "critical": critical, "stopped": None if result.complete else result.stopped}


def group(factor, truth):
    if truth["critical"] is None:
        return STOPPED if truth["stopped"] else NONE
    excess = factor / truth["critical"] - 1
    return HIGH if excess > 0.05 else CLOSE if abs(excess) <= 0.015 else BETWEEN


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int, nargs="?", default=0)
    parser.add_argument("last", type=int, nargs="?", default=311, help="the last seed, which is included")
    parser.add_argument("--cache", type=Path, help="a JSON file that keeps the critical points")
    parser.add_argument("--verbose", action="store_true", help="print a line for every seed")
    options = parser.parse_args()
    warnings.simplefilter("ignore", fem.AccuracyWarning)
    cache = json.loads(options.cache.read_text()) if options.cache and options.cache.exists() else {}
    seeds, failed = defaultdict(list), []
    for seed in range(options.first, options.last + 1):
        model = frame(seed)
        try:
            result = fem.buckle(model)
            factor, truth = float(result.load_factors[0]), cache.get(str(seed))
            if truth is None or abs(truth["linear"] / factor - 1) > 1e-4:
                truth = cache[str(seed)] = first_critical_point(model, factor)
                if options.cache:
                    options.cache.write_text(json.dumps(cache, indent=1))
        except Exception as error:
            print(f"{seed} {model.title}: {error!r}", flush=True)
            failed.append(seed)
            continue
        warned = any(isinstance(each, BeyondLinearTheory) for each in result.warnings)
        name = group(factor, truth)
        seeds[name, warned].append(seed)
        if options.verbose or name == STOPPED or (name, warned) in ((HIGH, False), (CLOSE, True)):
            found = truth["critical"] or truth["stopped"]
            print(f"{seed} {model.title}: {name}; linear {factor:.5g}, path {found}, {warned=}", flush=True)
    for name in HIGH, CLOSE, BETWEEN, NONE, STOPPED:
        loud, quiet = seeds[name, True], seeds[name, False]
        print(f"{name:26}{len(loud) + len(quiet):4}, of which {len(loud)} warned and {len(quiet)} not")
    print("too high and unwarned:", seeds[HIGH, False])
    print("within 1.5% and warned:", seeds[CLOSE, True])
    print("no critical point and unwarned:", seeds[NONE, False])
    print("failed:", failed)


if __name__ == "__main__":
    main()
