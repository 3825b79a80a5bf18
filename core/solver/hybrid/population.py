"""One population of the hybrid: who breeds, how, and who survives."""

import numpy as np

from core.solver.candidates import Candidate
from core.solver.hybrid.tuning import T
from core.solver.shop import ANY_VEHICLE, TRIP, Ordering
from core.solver.translation import Translation


def distance(one: Candidate, two: Candidate) -> int:
    """How many events follow another one on their resource."""
    return int(np.count_nonzero(one.before != two.before))


def survivors(candidates: list[Candidate], size: int, spacing: float) -> list[Candidate]:
    """The best that keep their distance from all better ones; then, if too few do, the most distant.

    With a spacing that shrinks as the run goes, the search turns from exploring to refining
    (Constantino and Segura 2022).
    """
    waiting = sorted(reversed(candidates), key=lambda candidate: candidate.cost)
    nearest = [float("inf")] * len(waiting)
    chosen: list[Candidate] = []
    while waiting and len(chosen) < size:
        at = next((at for at, gap in enumerate(nearest) if gap > spacing), None)
        at = nearest.index(max(nearest)) if at is None else at
        chosen.append(waiting.pop(at))
        del nearest[at]
        nearest = [min(gap, distance(other, chosen[-1])) for other, gap in zip(waiting, nearest, strict=True)]
    return chosen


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
