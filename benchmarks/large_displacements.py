"""Large displacements beside corotational OpenSeesPy: agreement on random frames, and CPU time.

Run `python benchmarks/large_displacements.py`, or name some of its parts: frames, classics, dome, steel,
space, tested. `space 50` runs one size. `calibrate` runs only if named: it finds `SPACE` anew.
"""

import argparse
import ctypes.util
import os
import platform
import resource
import sys
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

import flexible_frames
import numpy as np
from run import STEELWORK, heading, row

import compare
import fem
from fem.analysis.buckling import buckle_batch
from models.dome import ribbed_dome
from models.general.curved import arch
from models.general.frames import portal_frame

ACCURACY = 1e-6
FRAMES = 12
# OpenSees's error falls as 1/n^2, and then as 1/n^4, with n elements a member.
MESHES = (8, 16, 32)
# A random frame is loaded until linear theory would move it by this many member lengths, or to this share
# of its first critical load if that is less.
TRAVEL, SHARE_OF_CRITICAL = 1.0, 0.8
DIRECTIONS = ("ux", "uy", "uz", "rx", "ry", "rz")
STEEL_FILES = Path(__file__).parents[1] / "tests/fem/analysis/faults"
# Programs take at least the first number of turns, and up to the second within so many seconds.
TURNS, PATIENCE = (2, 5), 10
# The accuracy of the space frames, and that of the answers against which it is judged.
ROUGH, CONVERGED = 1e-3, 1e-6


class Peer(NamedTuple):
    """OpenSees's elements a member, its steps to the load or to about the peak, and its linear solver."""

    elements: int
    steps: int
    system: str


# By about the number of members: the grid, and OpenSees's settings for statics and for the limit load.
SPACE = {
    50: ((4, 5), Peer(16, 1, "SparseSYM"), Peer(12, 2, "Mumps")),
    200: ((9, 10), Peer(9, 1, "SparseSYM"), Peer(7, 4, "SparseSYM")),
    1000: ((22, 22), Peer(6, 1, "Mumps"), Peer(4, 3, "Mumps")),
}


def as_model(frame):
    E, G, A, Iy, Iz, J = frame.section
    model = fem.Model(plane="xy" if frame.plane else None)
    section, material = fem.Section(A, Iy, Iz, J), fem.Material(E=E, G=G)
    model.add_nodes(range(len(frame.points)), frame.points)
    for member in frame.members:
        through = frame.along(member, [0.5])[0] if member.angle else None
        model.add_member(member.start, member.end, section, material, y_axis=member.y_axis, through=through)
    for node, fixed in frame.supports.items():
        model.add_support(node, [direction for direction, flag in zip(DIRECTIONS, fixed) if flag])
    for node, force in frame.loads.items():
        model.add_load(node=node, force=force)
    return model


def translations(result):
    return np.array(list(result.displacements.values()))[:, :3]


def apart(values, reference):
    return np.abs(np.subtract(values, reference)).max() / np.abs(reference).max()


def timed(work):
    """The answer, and the least CPU time of up to five runs within three seconds."""
    times = []
    while len(times) < 5 and sum(times) < 3:
        start = time.process_time()
        answer = work()
        times.append(time.process_time() - start)
    return answer, min(times)


def in_turns(*works):
    """The answers, and the least CPU time of each work. They take turns, since a machine's speed swings."""
    times = []
    while len(times) < TURNS[0] or (len(times) < TURNS[1] and np.sum(times) < PATIENCE):
        answers, clock = [], [time.process_time()]
        for work in works:
            answers.append(work())
            clock.append(time.process_time())
        times.append(np.diff(clock))
    return answers, np.min(times, axis=0)


def seconds(times):
    """Two times, and the ratio of the second to the first."""
    return *(f"{each:.3g} s" for each in times), f"{times[1] / times[0]:.3g}"


def loaded(frame, factor=1.0, tol=ACCURACY):
    """OpenSees has no Wagner term, so here and for the limit loads femcheck leaves it out."""
    return fem.path(as_model(frame), to=factor, plain_rod=True, tol=tol).at(factor)


def frames(wrong):
    import corotational

    heading(
        "Random frame",
        "Members",
        "Largest turn, radians",
        "Linear theory is out by",
        f"OpenSeesPy, {MESHES[-1]} elements a member",
        "Extrapolated",
    )
    for seed in range(FRAMES):
        frame = flexible_frames.random_frame(seed)
        linear = translations(fem.static(as_model(frame)))
        factor = TRAVEL / np.abs(linear).max()
        for point in fem.path(as_model(frame), 1, to=factor / SHARE_OF_CRITICAL).critical_points:
            factor = SHARE_OF_CRITICAL * point.load_factor
        state = loaded(frame, factor)
        ours = translations(state)
        meshes = np.array([corotational.converged_displacements(frame, n, factor) for n in MESHES])
        once = (4 * meshes[1:] - meshes[:-1]) / 3
        twice = (16 * once[1] - once[0]) / 15
        gap = apart(twice, ours)
        turn = max(np.linalg.norm(six[3:]) for six in state.displacements.values())
        gaps = (f"{each:.0e}" for each in (apart(meshes[-1], ours), gap))
        row(seed, len(frame.members), f"{turn:.2f}", f"{apart(factor * linear, ours):.0%}", *gaps)
        if not gap <= ACCURACY:
            wrong.append(f"random frame {seed} is {gap:.1e} from OpenSeesPy")


def limit_load(frame, tol=ACCURACY):
    return fem.path(as_model(frame), plain_rod=True, tol=tol).critical_points[0].load_factor


def tip(frame, tol=ACCURACY):
    return translations(loaded(frame, tol=tol))


def classics(wrong):
    import corotational

    lee, deep, bend = flexible_frames.lee_frame(), flexible_frames.deep_arch(), flexible_frames.bend()
    # OpenSees has the coarsest mesh that reaches the accuracy, and the longest step tried that converges.
    problems = [
        (
            "Lee's frame, limit load",
            lee,
            limit_load,
            partial(corotational.limit_load, step=-2.5),
            [750, 150, 600],
        ),
        (
            "Deep arch, limit load",
            deep,
            limit_load,
            partial(corotational.limit_load, step=-4.0),
            [1400, 1400],
        ),
        ("45-degree bend, tip", bend, tip, partial(corotational.displacements, steps=70), [300]),
    ]
    heading("Problem", "femcheck", "Error", "OpenSeesPy", "Elements", "Error", "Ratio")
    for name, frame, solve, peer, counts in problems:
        converged = solve(frame, tol=1e-10)
        ours, our_time = timed(partial(solve, frame))
        theirs, their_time = timed(partial(peer, frame, counts))
        errors = apart(ours, converged), apart(theirs, converged)
        own = f"{our_time:.3g} s", f"{errors[0]:.0e}"
        row(
            name,
            *own,
            f"{their_time:.3g} s",
            f"{sum(counts):,}",
            f"{errors[1]:.1e}",
            f"{their_time / our_time:.3g}",
        )
        if not max(errors) <= ACCURACY:
            wrong.append(f"{name}: an error of {max(errors):.1e}")


def dome(wrong):
    model = ribbed_dome()
    linear, linear_time = timed(lambda: fem.buckle(model))
    path, path_time = timed(lambda: fem.path(model))
    (point,) = path.critical_points
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    heading("Ribbed dome", "Load factor", "Error", "Time", "Ratio", "Peak memory")
    row("`buckle`", f"{linear.load_factors[0]:.7g}", f"{linear.errors[0]:.0e}", f"{linear_time:.3g} s", 1, "")
    costs = f"{path_time:.3g} s", f"{path_time / linear_time:.3g}", f"{peak / 1e9:.2f} GB"
    row(f"`path`, to its first {point.kind}", f"{point.load_factor:.7g}", f"{point.error:.0e}", *costs)
    if not path.converged:
        wrong.append("the dome's critical point did not converge")


def steelwork():
    return {name: fem.load(STEEL_FILES / f"{name}.toml") for name in STEELWORK}


def untested(model, count=1):
    """`buckle`, but for its judgement of linear theory."""
    return buckle_batch([model], count, None, None, False, False, 1e-6, None, 1, judge_theory=False).result(0)


def steel(wrong):
    heading("Steelwork", "Linear factor", "Critical point", "Five linear factors", "`path`", "Ratio")
    for name, model in steelwork().items():
        (linear, path), times = in_turns(partial(untested, model, 5), partial(fem.path, model))
        first = ", ".join(f"{point.load_factor:.7g}" for point in path.critical_points) or "none"
        row(name, f"{linear.load_factors[0]:.7g}", first, *seconds(times))
        if not (path.converged and path.critical_points):
            wrong.append(f"{name}: the path has no converged critical point")


def tested(wrong):
    small = {
        "portal": portal_frame(),
        "arch": arch(),
        "portal in space": portal_frame(plane=False, feet="fixed"),
    }
    heading("`buckle`", "Untested", "Tested", "Ratio")
    for name, model in (small | steelwork()).items():
        results, times = in_turns(partial(untested, model), partial(fem.buckle, model, 1))
        row(name, *seconds(times))
        if not apart(*(each.load_factors for each in results)) <= ACCURACY:
            wrong.append(f"{name}: the test changes the linear factor")

    def sweep(linear_theory):
        case = compare.Case(
            formula=lambda: 0.0,
            model=portal_frame,
            measure=compare.load_factor(),
            grid=compare.Grid(span=np.linspace(6, 20, 20).tolist(), height=np.linspace(3, 7, 10).tolist()),
            claim=compare.Claim.measured(),
            linear_theory=linear_theory,
        )
        return compare.check(case, workers=1)

    results, times = in_turns(partial(sweep, True), partial(sweep, False))
    row("sweep of 200 portals", *seconds(times))
    if not apart(*([point.solver for point in each.points] for each in results)) <= ACCURACY:
        wrong.append("the sweep's factors change with the test")


def space_problems(size):
    """For statics and for the limit load: the name, the converged answer, and each program's work."""
    import corotational

    frame = flexible_frames.grid_shell(*SPACE[size][0])
    path = fem.path(as_model(frame), plain_rod=True, tol=CONVERGED)
    (point,) = path.critical_points
    assert point.kind == "limit" and path.converged
    factor, moved = SHARE_OF_CRITICAL * point.load_factor, translations(point.state)
    # OpenSees is told which displacement to control, and about how far away the peak is.
    control = tuple(map(int, np.unravel_index(abs(moved).argmax(), moved.shape)))

    def statics(peer):
        counts = [peer.elements] * len(frame.members)
        return corotational.displacements(frame, counts, peer.steps, factor, peer.system)

    def limit(peer):
        counts, step = [peer.elements] * len(frame.members), float(f"{moved[control] / peer.steps:.2g}")
        return corotational.limit_load(frame, counts, step, control, peer.system)

    name = f"{len(frame.members):,} members"
    state = translations(path.at(factor))
    return [
        (f"{name}, statics", state, lambda: translations(loaded(frame, factor, ROUGH)), statics),
        (f"{name}, limit load", point.load_factor, partial(limit_load, frame, ROUGH), limit),
    ]


def space(wrong, sizes):
    heading(
        "Space frame", "Error", "OpenSeesPy's", "Elements, steps, solver", "femcheck", "OpenSeesPy", "Ratio"
    )
    for size in sizes:
        for (name, converged, ours, theirs), peer in zip(space_problems(size), SPACE[size][1:]):
            answers, times = in_turns(ours, partial(theirs, peer))
            errors = [apart(answer, converged) for answer in answers]
            row(name, *(f"{each:.1e}" for each in errors), ", ".join(map(str, peer)), *seconds(times))
            if not max(errors) <= ROUGH:
                wrong.append(f"{name}: an error of {max(errors):.1e}")


def calibrate(wrong, sizes):
    for size in sizes:
        for name, converged, _, theirs in space_problems(size):
            print(name, cheapest(theirs, converged, size), flush=True)


def cheapest(solve, converged, size):
    """The coarsest mesh that is accurate, in the fewest steps that converge, by the quickest solver."""
    import corotational

    def attempt(elements, fewest=4, within=None):
        for steps in range(fewest, 21):
            with suppress(RuntimeError):
                peer = Peer(elements, steps, "SparseSYM")
                # A greater error is that of a step onto another branch.
                if (error := apart(solve(peer), converged)) < (within or 1 / elements**2):
                    return peer, error
        raise RuntimeError(f"OpenSees does not converge with {elements} elements a member")

    # The error falls about as 1/n^2, which gives the mesh to start from.
    peer, error = attempt(max(int(4 * np.sqrt(attempt(4)[1] / ROUGH)), 2))
    while error <= ROUGH and peer.elements > 1:
        peer, error = attempt(peer.elements - 1)
    while error > ROUGH:
        peer, error = attempt(peer.elements + 1)
    # The steps are cut last, since a peak that long steps miss could cancel the error of too coarse a mesh.
    peer, _ = attempt(peer.elements, 1, ROUGH)
    # The band solver falls behind by 200 members.
    peers = [peer._replace(system=each) for each in corotational.SYSTEMS if size <= 200 or "Band" not in each]
    return peers[in_turns(*(partial(solve, each) for each in peers))[1].argmin()]


def main():
    # The dome comes first, so that the process's peak memory is its own.
    parts = {part.__name__: part for part in (dome, classics, frames, steel, space, tested, calibrate)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; and sizes for space")
    words = parser.parse_args().parts
    sizes = [size for size in SPACE if str(size) in words]
    chosen = set(words) - set(map(str, sizes)) or ({"space"} if sizes else parts.keys() - {"calibrate"})
    if strays := chosen - set(parts):
        parser.error(f"unknown part {strays.pop()!r}")
    if "LD_PRELOAD" not in os.environ and (openblas := ctypes.util.find_library("openblas")):
        # OpenSees's wheel would use the slow reference LAPACK. One thread makes CPU time a fair measure.
        settings = {"LD_PRELOAD": openblas, "OPENBLAS_NUM_THREADS": "1"}
        os.execve(sys.executable, [sys.executable, *sys.argv], os.environ | settings)
    print(f"{platform.machine()}, Python {platform.python_version()}; times are CPU seconds")
    wrong = []
    for name, part in parts.items():
        if name in chosen:
            part(wrong, sizes or SPACE) if part in (space, calibrate) else part(wrong)
    sys.exit("\n".join(wrong) or None)


if __name__ == "__main__":
    main()
