"""One population of the hybrid: who breeds, how, and who survives."""

from statistics import fmean

import numpy as np

from core.solver.graph.arrays import ShopArrays
from core.solver.graph.candidates import Candidate
from core.solver.graph.shop import ANY, Ordering

SPACING = 0.35
"""The distance asked of members at first, as a share of that between the initial plans."""
SHRINKING = 0.7
"""The share of its members that a population loses over the run."""


def distance(one: Candidate, two: Candidate) -> int:
    """Counts the events whose predecessor on their resource differs between two plans."""
    return int(np.count_nonzero(one.before != two.before))


class Population:
    """The plans that may breed, best first."""

    def __init__(self, size: int) -> None:
        self.members: list[Candidate] = []
        self._size = size
        self._spread = 0.0
        self._is_full = False

    @property
    def vacancies(self) -> int:
        """How many more initial plans it needs."""
        return 0 if self._is_full else self._size - len(self.members)

    def admit(self, children: list[Candidate], progress: float) -> None:
        """Keeps the best that stand apart from all better ones; then, if too few do, the most distant.

        The distance asked for shrinks to nothing as the run goes, which turns the search from exploring to
        refining (Constantino and Segura 2022).
        """
        waiting = sorted([*children, *self.members], key=lambda candidate: candidate.cost)
        if len(waiting) <= self._size or not children:
            self.members = waiting
            return
        self._is_full = True
        self._spread = self._spread or fmean(distance(waiting[0], other) for other in waiting[1:])
        spacing = SPACING * self._spread * (1 - progress)
        rows = np.array([candidate.before for candidate in waiting])
        nearest = np.full(len(waiting), np.inf)
        self.members = []
        for _ in range(max(2, round(self._size * (1 - SHRINKING * progress)))):
            apart = nearest > spacing
            at = int(apart.argmax() if apart.any() else nearest.argmax())
            self.members.append(waiting[at])
            nearest = np.minimum(nearest, np.count_nonzero(rows != rows[at], axis=1))
            nearest[at] = -1


def splice(arrays: ShopArrays, one: Candidate, two: Candidate, random: np.random.Generator) -> Ordering:
    """Breeds a child by cutting the first parent at a random time.

    The child keeps one side of the cut whole, with its machines, workers and AGVs. The other events keep the
    order and the resources that they have in the second parent. So a tightly packed stretch is inherited as
    it is, and only the seam needs repair.
    """
    begin = arrays.problem.past.begin
    cut = begin + random.uniform(0.15, 0.85) * (one.cost.makespan - begin)
    is_early = one.starts < cut
    from_one = is_early if random.random() < 0.5 else ~is_early
    if len(arrays.shop.side_constraints):
        from_one = from_one[arrays.shop.side_constraints["owner"]]
    starts = np.where(from_one, one.starts, two.starts)
    events = arrays.events
    order = events[np.lexsort((starts[events], ~is_early[events]))]
    return Ordering(order, np.where(from_one, one.ordering.mode, two.ordering.mode))


def blend(arrays: ShopArrays, one: Candidate, two: Candidate, random: np.random.Generator) -> Ordering:
    """Breeds a child that lies between its parents throughout.

    An operation takes its machine and worker from either parent, and starts between its two times. That can
    never break a job's order. Trips take whichever AGV can come soonest. For due dates, a job keeps one
    parent's times whole, since a job halfway between being early and being given up is no use.
    """
    events = arrays.events
    lean = random.uniform(0.3, 0.7)
    share = np.full(len(arrays.shop.jobs), lean)
    if arrays.objective.counts_tardiness and not len(arrays.problem.links.job):
        share = (random.random(len(share)) < lean).astype(np.float64)
    share = share[arrays.shop.events["job"][events]]
    times = share * one.starts[events] + (1 - share) * two.starts[events]
    mode = np.full_like(one.ordering.mode, ANY)
    operations = arrays.operations
    from_one = random.random(len(operations)) < lean
    mode[operations] = np.where(from_one, one.ordering.mode[operations], two.ordering.mode[operations])
    if len(arrays.shop.side_constraints):
        bookings = arrays.shop.side_constraints["worker_booking"][operations]
        mode[bookings] = np.where(from_one, one.ordering.mode[bookings], two.ordering.mode[bookings])
    return Ordering(events[np.argsort(times, kind="stable")], mode)
