"""How much work each thread does in a generation, and how much it has left.

Work is counted, in units of about a nanosecond, and not timed, and threads meet only between generations. So
with a generation limit the result does not depend on how threads are scheduled.
"""

from core.solver.monitor import Monitor

GENERATION_WORK = 60_000_000
REPEATABLE_THREADS = 4
"""With a generation limit, the number of searches may not depend on the cores."""


class WorkBudget:
    """The number of searches in a run, and the work that each does in a generation."""

    def __init__(self, monitor: Monitor) -> None:
        self._monitor = monitor
        self.threads = REPEATABLE_THREADS if monitor.generations else max(2, monitor.threads)
        self.work = min(GENERATION_WORK, 2_000_000 + 20_000 * len(monitor.arrays.events) ** 2)
        self._nominal = 1e9 * min(1, monitor.threads / self.threads)
        self._recent: list[float] = []

    def work_left(self, generation: int) -> float:
        """Estimates the work that each search has left, so that the annealer can cool in time."""
        monitor = self._monitor
        if monitor.generations:
            fraction = monitor.fraction(generation)
            return self.work * (generation * (1 - fraction) / fraction if generation else monitor.generations)
        now = monitor.seconds()
        self._recent[generation:] = [now]
        # The phases of a run count their work differently, so only the latest generations tell the rate.
        since = max(0, generation - 12)
        rate = (
            (generation - since) * self.work / (now - self._recent[since])
            if generation > 2
            else self._nominal
        )
        return rate * max(0.0, (monitor.time_limit or 0) - now)
