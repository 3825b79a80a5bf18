"""For a fleet that is not the bottleneck: plan the machines first, as if AGVs were unlimited.

The tabu search is far better at that than the annealer, which then only has to fit the trips in.
"""

import numpy as np

from core.model.instance import UNLIMITED, with_fleet
from core.solver.candidates import Candidate
from core.solver.chance import Dice
from core.solver.hybrid.improvers import AnnealingImprover, Flag, TabuImprover
from core.solver.hybrid.tuning import T
from core.solver.shop import ANY_VEHICLE, TRIP, Ordering, is_plain
from core.solver.translation import Translation, translate

LIGHT_LOAD = 0.7
"""Of the fleet's time, the most that loaded driving may take."""
DRAFTING_SHARE = 0.2


def without_fleet(translation: Translation, plan: Candidate, bound: int) -> Translation | None:
    """The shop with unlimited AGVs, if it is worth drafting in."""
    shop = translation.shop
    if not shop.vehicles or not len(translation.operations) or not is_plain(shop._replace(vehicles=0)):
        return None
    places = shop.choices["machine"][plan.ordering.choice[translation.operations]].astype(np.int64)
    driving = shop.gaps[places[:-1] * shop.places + places[1:]].sum(dtype=np.float64)
    if driving > LIGHT_LOAD * shop.vehicles * (bound - translation.left.begin):
        return None
    relaxed = translate(with_fleet(translation.instance, UNLIMITED), "makespan")
    relaxed.shop.choices["price"] = shop.choices["price"]
    return relaxed


class DraftingImprover(AnnealingImprover):
    def __init__(self, translation: Translation, relaxed: Translation, dice: Dice) -> None:
        super().__init__(translation, dice)
        self._tabu = TabuImprover(relaxed, dice)
        self._tabu.search.state["patience"] *= int(T("dpat", 60))
        self._draft_work: float | None = None
        self._is_drafting = False

    def start(self, child: Candidate, heat: float) -> None:
        super().start(child, heat)
        own, relaxed = self.builder.translation, self._tabu.builder.translation
        choice = np.zeros(len(relaxed.blank), np.uint32)
        choice[relaxed.operations] = child.ordering.choice[own.operations]
        order = relaxed.operations[np.argsort(child.starts[own.operations], kind="stable")]
        self._tabu.start(self._tabu.builder.candidate(Ordering(order, choice)), heat)
        self._draft_work, self._is_drafting = None, True

    def advance(self, work: int, work_left_in_run: float, stop: Flag) -> tuple[int, bool]:
        if not self._is_drafting:
            return super().advance(work, work_left_in_run, stop)
        if self._draft_work is None:
            self._draft_work = DRAFTING_SHARE * min(self.effort, work_left_in_run)
        given = min(work, int(self._draft_work) + 1)
        unused, done = self._tabu.advance(given, work_left_in_run, stop)
        self._draft_work -= given
        if done or self._draft_work <= 0:
            self._is_drafting = False
            super().start(self._with_trips(self._tabu.builder.candidate(self._tabu.best)), T("dheat", 0.3))
        return work - given + unused, False

    def _with_trips(self, draft: Candidate) -> Candidate:
        """Each trip is asked for when its job is ready."""
        own, relaxed = self.builder.translation, self._tabu.builder.translation
        times, ends = np.zeros(len(own.blank), np.int64), own.blank["end"].copy()
        times[own.operations] = draft.starts[relaxed.operations]
        ends[own.operations] = self._tabu.builder.graph.nodes["end"][relaxed.operations]
        trips = own.events[own.shop.events["kind"][own.events] == TRIP]
        times[trips] = ends[trips - 1]
        choice = np.full(len(own.blank), ANY_VEHICLE, np.uint32)
        choice[own.operations] = draft.ordering.choice[relaxed.operations]
        return self.builder.candidate(Ordering(own.events[np.argsort(times[own.events], kind="stable")], choice))
