"""The iterative search for the lowest values of one model, and the proof that none is missed.

The search iterates until the Ritz values converge, and then makes a Sturm sequence check (Bathe, 1996,
section 11.4.3): the negative pivots of K - shift B must be as many as the values found below the shift.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from fem import progress
from fem.arrays import Flags, Floats
from fem.solvers import shifts
from fem.solvers.davidson import BlockDavidson
from fem.solvers.spectrum import CLUSTER, RANGE, Spectrum

# A mode's shape is as good as its residual, whose square must be this much smaller than the value's error.
SHAPE_MARGIN = 1e3
# The most steps of the iteration; those after which a slow one gets help; and those without gain that end it.
STEPS, SLOW_STEPS, PATIENCE = 400, 8, 25
# A dense solution is only polished, which gains at once or never.
POLISHING_PATIENCE = 3
# After this many steps, modes that have not appeared may not exist, so they are counted.
STEPS_BEFORE_COUNTING = 4
# The most Sturm checks, and the most vectors added after one that fails.
CHECKS, MOST_MISSED = 6, 20
# The block may grow by this many vectors to hold a crowd of values, and to this many numbers in all.
WIDEST, BLOCK_NUMBERS = 250, 10_000_000
# A finer mesh lowers the values, so the shift that it starts from is at most this share of the lowest.
NEXT_SHIFT = 0.93


class Search:
    """`wanted` is the number of modes to converge. It falls if a count shows that there are fewer.

    kept: how many rows of the vectors a finer mesh can start from.
    """

    def __init__(
        self, block: BlockDavidson, count: int, accuracy: float, ceiling: float = np.inf, kept: int = 0
    ) -> None:
        self._kept = kept
        self.block, self.accuracy, self.ceiling = block, accuracy, ceiling
        self.asked = self.wanted = count
        self.counted = False

    def run(self, worth_counting: Callable[[Floats], bool] = lambda values: True) -> Spectrum:
        confirmed = False
        for attempt in range(CHECKS):
            self._converge()
            values, check_shift = self._polish()
            if not worth_counting(values):
                break
            missed = self._sturm_check(values, check_shift)
            if missed <= 0 or self.block.complete:
                confirmed = missed == 0 or self._confirmed_in_mid_gap(values, check_shift)
                break
            if attempt < CHECKS - 1:
                self._look_for_missed(values, check_shift, missed)
        errors = self._errors(len(values), check_shift)
        return self._spectrum(values, errors + np.where(values > check_shift, self.accuracy, 0), confirmed)

    @property
    def _top(self) -> float:
        """Only values below this are sought."""
        return min(self.ceiling, self.block.pencil.shift + RANGE / self.block.spectral_radius)

    def _check_shift(self) -> tuple[int, float]:
        """How many Ritz values to converge, and the shift for the Sturm check, in a gap above them.

        If their cluster fills the block, the shift lies just below the last one that is wanted.
        """
        block, top = self.block, self._top
        values = np.append(block.values(), np.inf)
        count = min(self.wanted, int(np.argmin(values < top)))
        if not count:
            return 0, top
        last = count
        while values[last] < min(values[last - 1] * (1 + CLUSTER), top):
            last += 1
        if last == block.block_size < block.pencil.size:
            return count, values[count - 1] * (1 - self.accuracy)
        gap = min(values[last] - values[last - 1], 0.2 * values[last - 1])
        return last, min(values[last - 1] + gap / 3, top)

    def _errors(self, count: int, check_shift: float) -> Floats:
        """Kato and Temple's bound where the shift leaves a gap; otherwise the residual itself."""
        block = self.block
        mu, residual = block.mu[:count], block.residual_norms[:count]
        gap = mu - 1 / (check_shift - block.pencil.shift)
        with np.errstate(over="ignore"):
            bound = np.minimum(residual, 2 * residual**2 / np.where(gap > 0, gap, 1e-300))
        errors: Floats = (bound + block.coupling_bounds[:count]) / mu / (1 + block.pencil.shift * mu)
        return errors

    def _converge(self) -> None:
        """Iterate until the wanted modes are all there and accurate, or until nothing more is gained."""
        converged = np.zeros(0, dtype=bool)
        best, waited, helped, history = np.inf, 0, 0, list[float]()
        for step in range(1, STEPS):
            block = self.block
            count, missing = self._found()
            active = np.ones(len(block.mu), dtype=bool)
            active[: min(len(converged), count)] = ~converged[:count]
            directions = block.corrections(active)
            errors = np.where(active[:count], self._convergence_errors(), 0)
            converged = errors <= self.accuracy
            progress.report(
                f"iteration {step}: {converged.sum()} of {max(count, self.wanted)} modes have converged"
            )
            if converged.all() and not missing:
                return
            worst = float(errors.max(initial=0))
            best, waited = (worst, 0) if worst < 0.8 * best else (best, waited + 1)
            if waited > (POLISHING_PATIENCE if block.complete else PATIENCE):
                return
            unconverged = ~np.pad(converged, (0, len(active) - count))
            directions = directions[:, unconverged[active]]
            extended = block.extend(directions)
            del directions  # A large model has no room for these beside the next ones.
            if not extended:
                if self.counted or not missing:
                    return
                block.steps += STEPS_BEFORE_COUNTING
            # The rate may show early that a shift will be needed.
            history.append(worst)
            if step == SLOW_STEPS // 2 and self._too_slow(history) and self._shift_closer():
                converged, best = np.zeros(0, dtype=bool), np.inf
            slow = step % SLOW_STEPS == 0 and (missing or waited or self._far_from_done(history))
            if slow and helped < self.wanted + CHECKS and self._accelerate(count, converged):
                converged, best, helped = np.zeros(0, dtype=bool), np.inf, helped + 1

    def _found(self) -> tuple[int, bool]:
        """How many Ritz values there are to converge, and whether more are still to appear."""
        block, count = self.block, self._check_shift()[0]
        if block.complete or count >= self.wanted:
            return count, False
        if not self.counted and block.steps >= STEPS_BEFORE_COUNTING:
            self.wanted = min(self.wanted, max(block.pencil.sturm_count(self._top), 0))
            self.counted = True
            count = self._check_shift()[0]
        return count, count < self.wanted

    def _convergence_errors(self) -> Floats:
        count, check_shift = self._check_shift()
        with np.errstate(over="ignore"):
            shapes = SHAPE_MARGIN * (self.block.residual_norms[:count] / self.block.mu[:count]) ** 2
        return np.maximum(self._errors(count, check_shift), shapes)

    def _accelerate(self, count: int, converged: Flags) -> bool:
        """Help an iteration that close values have slowed, in the cheapest way that suits them."""
        block = self.block
        if count and (self._shift_closer() or self._widen(count)):
            return True
        if block.pencil.free or block.complete:
            return False
        values = np.append(block.values(), np.inf)
        first = int(np.argmin(np.append(converged, False)))
        self._aim(values[:first], min(values[first], self._top))
        return True

    def _too_slow(self, errors: list[float]) -> bool:
        """Whether, at the rate of the last two steps, SLOW_STEPS more would not be enough."""
        if self.block.complete or not errors[-3] or not np.isfinite(errors[-3:]).all():
            return False
        return bool(errors[-1] * min(errors[-1] / errors[-3], 1) ** (SLOW_STEPS / 2) > self.accuracy)

    def _far_from_done(self, errors: list[float]) -> bool:
        """Help takes another factor, which is not worth its time and memory if a few steps will do."""
        return errors[-1] > 30 * self.accuracy and (self.block.complete or self._too_slow(errors))

    def _shift_closer(self) -> bool:
        closer = shifts.just_below_the_block(self.block)
        self.block = closer or self.block
        return closer is not None

    def _widen(self, count: int) -> bool:
        """Many like members make a crowd of close values, which part once the block holds them all."""
        block, values = self.block, self.block.values()
        reach = values[count - 1] + 0.1 * (values[count - 1] - block.pencil.shift)
        if values[-1] > reach or reach > self._top:
            return False
        most = min(self.asked + WIDEST, BLOCK_NUMBERS // block.pencil.size)
        needed = block.pencil.sturm_count(reach) + 3
        if needed > most and not block.pencil.free:
            return False
        if (more := min(needed, most) - block.block_size) <= 0:
            return False
        block.widen(more)
        return True

    def _aim(self, known: Floats, above: float) -> None:
        """Precondition with a shift beside the lowest value that is not `known`, which is below `above`."""
        crowd = max(min(float(self.block.values()[-1]), self._top), above) * (1 + self.accuracy)
        shift = shifts.beside_next_value(self.block.pencil, known, above, crowd)
        self.block.preconditioner = None  # to make room
        self.block.preconditioner = self.block.pencil.shifted(shift).factor

    def _polish(self) -> tuple[Floats, float]:
        """The Ritz values without the rounding that the iteration has gathered, and their check shift."""
        block = self.block
        if block.steps > 1:
            block.restart(block.vectors)
            block.corrections(np.arange(len(block.mu)) < self._check_shift()[0])
        count, check_shift = self._check_shift()
        return block.values()[:count], check_shift

    def _sturm_check(self, values: Floats, check_shift: float) -> int:
        """How many more values exist than were found."""
        if len(values) < self.wanted and not self.block.complete:
            # Too few will do only if there are no more.
            return self.block.pencil.sturm_count(self._top) - len(values)
        if not len(values):
            return 0
        return self.block.pencil.sturm_count(check_shift) - int((values < check_shift).sum())

    def _confirmed_in_mid_gap(self, values: Floats, check_shift: float) -> bool:
        """Round-off in the assembled matrix may have moved a value across the shift; try further off."""
        if len(values) < (0 if self.block.complete else self.wanted) or not len(values):
            return False
        beyond = np.append(self.block.values(), np.inf)[len(values)]
        wider = min(np.sqrt(values[-1] * beyond), 2 * values[-1], self._top)
        return bool(wider > check_shift and self.block.pencil.sturm_count(wider) == len(values))

    def _look_for_missed(self, values: Floats, check_shift: float, missed: int) -> None:
        self.wanted = max(self.wanted, len(values))
        self.block.widen(min(missed, MOST_MISSED))
        if not self.block.pencil.free:
            self._aim(values, self._top if len(values) < self.wanted else check_shift)
        self.block.iterate(STEPS_BEFORE_COUNTING)

    def _spectrum(self, values: Floats, errors: Floats, confirmed: bool) -> Spectrum:
        block, order = self.block, np.argsort(values, kind="stable")[: self.asked]
        shift = min(block.pencil.shift, NEXT_SHIFT * values.min(initial=np.inf))
        vectors = block.take_vectors()
        start = vectors[: self._kept].copy(), shift
        return Spectrum(values[None, order], vectors[:, order], errors[None, order], confirmed, start)
