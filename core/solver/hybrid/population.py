"""One population of the hybrid: who breeds, how, and who survives."""

from statistics import fmean

import numpy as np

from core.solver.candidates import Candidate
from core.solver.hybrid.tuning import T
from core.solver.shop import ANY_VEHICLE, TRIP, Ordering
from core.solver.translation import Translation


def distance(one: Candidate, two: Candidate) -> int:
    """How many events follow another one on their resource."""
    return int(np.count_nonzero(one.before != two.before))


class Population:
    def __init__(self, size: int) -> None:
        self.members: list[Candidate] = []
        self._size, self._spread = size, 0.0

    def admit(self, children: list[Candidate], progress: float) -> None:
        """Keeps the best that stand apart from all better ones; then, if too few do, the most distant.

        The distance asked for shrinks to nothing as the run goes, which turns the search from exploring to
        refining (Constantino and Segura 2022).
        """
        waiting = sorted([*children, *self.members], key=lambda candidate: candidate.cost)
        if len(waiting) <= self._size or not children:
            self.members = waiting
            return
        self._spread = self._spread or fmean(distance(waiting[0], other) for other in waiting[1:])
        spacing = T("spacing", 0.35) * self._spread * max(0.0, 1 - progress / T("spaceend", 1.0))
        rows = np.array([candidate.before for candidate in waiting])
        nearest, self.members = np.full(len(waiting), np.inf), []
        for _ in range(max(2, round(self._size * (1 - T("shrink", 0.7) * progress)))):
            apart = nearest > spacing
            at = int(apart.argmax() if apart.any() else nearest.argmax())
            self.members.append(waiting[at])
            nearest = np.minimum(nearest, np.count_nonzero(rows != rows[at], axis=1))
            nearest[at] = -1


def cross(translation: Translation, one: Candidate, two: Candidate, random: np.random.Generator) -> Ordering:
    """Each event takes its machine from either parent, and starts between its times in the two.

    A whole job leans to one parent by the same amount, which can never break its order.
    """
    shop, events = translation.shop, translation.events
    job = shop.events["job"][events]
    lean = np.full(len(shop.jobs), random.uniform(0.3, 0.7))
    lean = np.clip(lean + T("jobspread", 0.0) * random.uniform(-1, 1, len(lean)), 0, 1)[job]
    times = lean * one.starts[events] + (1 - lean) * two.starts[events]
    choice = two.ordering.choice.copy()
    from_one = events[
        (random.random(len(shop.jobs))[job] if T("byjob", 0) else random.random(len(events))) < lean
    ]
    choice[from_one] = one.ordering.choice[from_one]
    choice[events[shop.events["kind"][events] == TRIP]] = ANY_VEHICLE
    return Ordering(events[np.argsort(times, kind="stable")], choice)
