"""Why a formula differs. A cause is offered only if undoing it would mend every point that was tried."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from compare.case.cases import Case
from compare.case.claims import EXACT, percent
from compare.case.points import show
from compare.diagnose.space import NUDGE, Space
from compare.verdict.comparisons import PointResult, is_zero
from compare.verdict.results import CaseResult, Finding
from fem.arrays import Floats

PI = math.pi
COMMON = {
    "2": 2.0,
    "4": 4.0,
    "10": 10.0,
    "100": 100.0,
    "1000": 1e3,
    "10^6": 1e6,
    "10^9": 1e9,
    "pi": PI,
    "pi^2": PI**2,
    "2 pi": 2 * PI,
    "4 pi^2": 4 * PI**2,
    "sqrt(2)": math.sqrt(2),
    "180/pi": 180 / PI,
}
# These are named only on a match to several digits, since among so many one is always near.
RARE = {
    **{str(n): float(n) for n in (3, 5, 6, 8, 9, 12, 16, 24, 32, 48, 60, 64, 144, 384, 1728)},
    **{f"10^{n}": 10.0**n for n in (4, 5, 7, 8, 12)},
    **{f"{a}/{b}": a / b for a, b in ((3, 2), (4, 3), (5, 4), (6, 5), (9, 4))},
    "pi/2": PI / 2,
    "4/pi": 4 / PI,
    "4 pi": 4 * PI,
    "pi^2/4": PI**2 / 4,
    "pi^3": PI**3,
    "pi^4": PI**4,
    "sqrt(3)": math.sqrt(3),
    "sqrt(1000)": math.sqrt(1000),
    "25.4": 25.4,
    "9.81": 9.81,
    "9.80665": 9.80665,
}
SHARP = 1e-4
# A pattern must stand this many times above the scatter about it.
CLEAR = 10
# A ratio is nearly constant if it stays within this of its middle.
NEARLY = 0.05


def allowance(case: Case) -> float:
    """How far from the solver the formula could be with the mistake undone."""
    return max(case.claim.tolerance, EXACT)


def ratios(result: CaseResult) -> tuple[list[PointResult], Floats, Floats] | None:
    """The points that have a ratio formula / solver, its values and their relative uncertainties.

    None if some point rules out any factor: arrays out of proportion, or a value against a zero.
    """
    kept, values, uncertainties = [], [], []
    for point in result.compared:
        if is_zero(point.pair, point.error):
            continue
        formula, solver = np.atleast_1d(point.formula), np.atleast_1d(point.solver)
        size, peak = np.abs(solver).max(), np.abs(formula).max()
        unit = result.case.error_scale(point.parameters, size)
        uncertainty = point.estimate * unit / size if size else math.inf
        if uncertainty > 0.01 or size < 1e-9 * unit or not peak:
            if point.differs and (not peak or peak > 1e3 * size):
                return None
            continue
        ratio = float((formula / size) @ (solver / size) / np.sum((solver / size) ** 2))
        if not 1e-200 < abs(ratio) < 1e200:
            return None
        uncertainty += result.case.rounding_at(point.parameters).max() / peak
        if np.abs(formula - ratio * solver).max() > 2 * (allowance(result.case) + uncertainty) * peak:
            return None
        kept.append(point)
        values.append(ratio)
        uncertainties.append(uncertainty)
    return (kept, np.array(values), np.array(uncertainties)) if kept else None


def constant_or_power(space: Space) -> Finding | None:
    result = space.experiments.result
    if result.case.measure.norm == "shape" or not (found := ratios(result)):
        return None
    points, ratio, uncertainty = found
    exact = _constant(space, points, ratio, uncertainty) or _power(result.case, points, ratio, uncertainty)
    return exact or _nearly_constant(result.case, ratio, uncertainty)


def _nearly_constant(case: Case, ratio: Floats, uncertainty: Floats) -> Finding | None:
    scatter, factor = _scatter(ratio, uncertainty), _middle(ratio)
    offset = abs(math.log(factor)) if factor > 0 else math.inf
    if len(ratio) < 3 or scatter > NEARLY or offset <= max(CLEAR * scatter, allowance(case)):
        return None
    span = " to ".join(dict.fromkeys(f"{value:.4g}" for value in (ratio.min(), ratio.max())))
    return Finding(
        "ratio", f"The ratio of the formula to the solver's value is nearly constant: {span}.", factor
    )


def _scatter(values: Floats, uncertainty: Floats) -> float:
    """Half the spread of the values' logarithms that their uncertainties do not explain."""
    if values.min() <= 0 <= values.max():
        return math.inf
    logs = np.log(np.abs(values))
    return max(float((logs - uncertainty).max() - (logs + uncertainty).min()) / 2, 0.0)


def _middle(values: Floats) -> float:
    return float(np.median(values))


def _constant(space: Space, points: list[PointResult], ratio: Floats, uncertainty: Floats) -> Finding | None:
    case, factor, scatter = space.case, _middle(ratio), _scatter(ratio, uncertainty)
    offset = math.inf if factor <= 0 else abs(math.log(factor))
    if scatter > allowance(case) or offset <= CLEAR * (scatter + float(np.median(uncertainty))):
        return None
    if offset <= allowance(case):
        return None
    name = _familiar(ratio, uncertainty, allowance(case))
    if not name and (len(points) == 1 or scatter > SHARP):
        return None  # one point is always off by some factor, and a narrow grid always by about one
    size = f"about {factor:.3g}" if scatter > SHARP else f"{factor:.6g}"
    times = f"{size} times the solver's value"
    where = "at every point" if len(points) > 1 else "at the one point checked"
    if name == "-1":
        return Finding("constant", f"The formula has the wrong sign: it is {times} {where}.", factor)
    text = f"The formula is off by a constant factor{f' of {name}' if name else ''}: it is {times} {where}."
    if factor < 0:
        text += " Its sign is wrong as well."
    if lookalike := _fixed_parameter(space, factor, float(uncertainty.min())):
        text += (
            f" That is also {lookalike}, which the grid does not vary; the ratio follows it when it is moved."
        )
    return Finding("constant", text, factor)


def _familiar(ratio: Floats, uncertainty: Floats, allowed: float) -> str:
    """The name of the one familiar number that the ratio agrees with at every point."""
    for reach, numbers in ((EXACT, COMMON | RARE), (allowed, COMMON)):
        if reach + uncertainty.min() > (SHARP if numbers is not COMMON else 0.05):
            continue
        inverses = {_inverse(name): 1 / value for name, value in numbers.items()}
        fits = [
            name
            for name, value in {"1": 1.0, **numbers, **inverses}.items()
            if np.all(np.abs(np.abs(ratio) / value - 1) <= reach + uncertainty)
        ]
        if len(fits) == 1 and (fits != ["1"] or ratio[0] < 0):
            name = f"-{fits[0]}" if ratio[0] < 0 else fits[0]
            return name if reach <= SHARP or name == "-1" else f"{name}, to within {percent(reach)}"
    return ""


def _inverse(name: str) -> str:
    top, _, bottom = name.partition("/")
    return f"{bottom}/{top}" if bottom else f"1/({name})" if " " in name else f"1/{name}"


def _fixed_parameter(space: Space, factor: float, uncertainty: float) -> str:
    """One whose power is the factor, and still is at another value."""
    for name, (value, highest) in space.spans.items():
        if type(value) in (int, float) and 0 < value == highest:
            for power in (1, -1, 2, -2, 3, -3, 0.5, -0.5):
                fits = abs(math.log(abs(factor)) - power * math.log(value)) <= EXACT + uncertainty < SHARP
                if fits and space.is_continuous(name):
                    (moved,) = space.experiments.compare([space.moved(name, NUDGE)])
                    if np.allclose(moved.formula, factor * NUDGE**power * np.array(moved.solver), SHARP, 0):
                        return f"{name} = {show(value)} to the power {power:g}"
    return ""


def _power(case: Case, points: list[PointResult], ratio: Floats, uncertainty: Floats) -> Finding | None:
    columns = {}
    for name in case.grid.names:
        values = [point.parameters[name] for point in points]
        if len(set(values)) > 1 and not any(isinstance(value, str | bool) or not value for value in values):
            columns[name] = np.array(values, dtype=float)
    for count in range(1, min(len(columns), 3) + 1):
        subsets = itertools.islice(itertools.combinations(columns, count), 200)
        fits = [
            _fit({name: columns[name] for name in names}, ratio, uncertainty, allowance(case))
            for names in subsets
        ]
        if found := [fit for fit in fits if fit]:
            powers, rest = found[0]
            ways = [
                " and ".join(f"{name} to the power {p:.4g}" for name, p in fit.items()) for fit, _ in found
            ]
            text = f"The formula has the wrong power of {' and '.join(powers)}: the ratio goes as {ways[0]}"
            if len(found) > 1:
                text = f"The ratio goes as {', or equally as '.join(ways)}; the grid cannot tell which"
            elif np.any(np.abs(rest - 1) > allowance(case) + uncertainty):
                text += f", times {_familiar(rest, uncertainty, allowance(case)) or f'{_middle(rest):.4g}'}"
            return Finding("power", f"{text}.", powers if len(found) == 1 else None)
    return None


def _fit(
    columns: dict[str, Floats], ratio: Floats, uncertainty: Floats, allowed: float
) -> tuple[dict[str, float], Floats] | None:
    """Powers of these parameters that leave the ratio constant, and what is left of it."""
    values = np.column_stack(list(columns.values()))
    logs = np.log(np.abs(values))
    centred = logs - logs.mean(0)
    fitted, _, rank, _ = np.linalg.lstsq(centred, np.log(np.abs(ratio)), rcond=1e-9)
    if rank < len(columns):
        return None
    tries: list[Sequence[float]] = [[round(2 * power) / 2 for power in fitted]]
    # Any smooth curve passes for a power over a few points or within a loose tolerance.
    if allowed + uncertainty.max() < SHARP:
        tries.append([float(Fraction(power).limit_denominator(4)) for power in fitted])
        if len(columns) == 1 and len(np.unique(values)) >= 5 and np.ptp(logs) > 0.5:
            tries.append(fitted.tolist())
    for powers in tries:
        with np.errstate(all="ignore"):
            rest = ratio / np.prod(values ** np.array(powers), axis=1)
        if not np.isfinite(rest).all() or (scatter := _scatter(rest, uncertainty)) > allowed:
            continue
        effect = (np.abs(powers) * np.ptp(logs, axis=0)).min()
        noise = scatter + float(uncertainty.max())
        # A loose fit is believed only if it also leaves the formula right, with no factor to spare.
        sure = noise < SHARP or np.all(np.abs(rest - 1) <= allowed + uncertainty)
        if sure and effect > max(2 * CLEAR * noise, 1000 * EXACT, 2 * allowed):
            return dict(zip(columns, map(float, powers))), rest
    return None
