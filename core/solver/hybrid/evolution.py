"""The hybrid's generations.

Each nursery is one thread's share of the work. It breeds a child from its population and improves it, for a
fixed amount of work a generation; a child that needs longer goes on in the next. Work is counted, not timed,
and nurseries meet only between generations, so the result does not depend on how threads are scheduled.
"""

from statistics import mean

import numpy as np

from core.solver.candidates import Builder, Candidate
from core.solver.chance import new_dice
from core.solver.hybrid.founders import Founders
from core.solver.hybrid.improvers import new_improver
from core.solver.hybrid.population import cross, distance, survivors
from core.solver.hybrid.tuning import T
from core.solver.monitor import Monitor
from core.solver.shop import Ordering
from core.solver.translation import Translation, set_prices

POPULATIONS = 2
GENERATION_WORK = 60_000_000
"""Per nursery, in units of about a nanosecond."""
REPEATABLE_NURSERIES = 4
"""With a generation limit, the number of nurseries may not depend on the threads."""


class Nursery:
    def __init__(self, monitor: Monitor, founders: Founders, number: int) -> None:
        self._monitor, self._founders, self._translation = monitor, founders, monitor.translation
        self._builder = Builder(self._translation)
        seed = monitor.settings.seed % 2**64
        self._random = np.random.default_rng([seed, number])
        self.improver = new_improver(
            self._translation, founders.mean_length, new_dice(seed, number)
        )
        self.child: Candidate | None = None
        self.seed: Candidate | None = None

    def work(self, members: list[Candidate], vacancies: int, work: int, work_left: float) -> list[Candidate]:
        """The children that it finished."""
        finished: list[Candidate] = []
        while work > 0 and not self._monitor.stop[0]:
            if self.child is None:
                parents = members + finished
                is_founder = len(finished) < vacancies or len(parents) < 2
                self.child = self._found(work_left) if is_founder else self._breed(parents)
                self.improver.start(self.child, is_founder)
                work -= 300_000
            work, done = self.improver.advance(max(work, 1), work_left + work, self._monitor.stop)
            if done or self.improver.best_cost() < min(self.child.cost, self._monitor.cost):
                self.child = self._builder.candidate(Ordering(*map(np.copy, self.improver.best)))
            if done:
                finished.append(self.child)
                self.child = None
        return finished

    def _found(self, work_left: float) -> Candidate:
        tries = T("tries", 6) if self.improver.effort > work_left / 4 else 1
        plans = [self.seed] if self.seed else []
        self.seed = None
        while not plans or (len(plans) < tries and not self._monitor.stop[0]):
            plans.append(self._founders.plan(self._builder, self._random))
        return min(plans, key=lambda plan: plan.cost)

    def _breed(self, parents: list[Candidate]) -> Candidate:
        one, two = self._random.choice(len(parents), 2, replace=False)
        return self._builder.around_pins(cross(self._translation, parents[one], parents[two], self._random))


def hybrid(monitor: Monitor, start: Candidate | None) -> None:
    translation: Translation = monitor.translation
    set_prices(translation)
    founders = Founders(translation)
    first = founders.plan(Builder(translation), np.random.default_rng(0), plain=True)
    monitor.offer(first)
    if not monitor.report(0, [(monitor.objective(monitor.cost),) * 2] * POPULATIONS):
        return

    count = REPEATABLE_NURSERIES if monitor.generations else max(POPULATIONS, monitor.threads)
    slice_work = min(GENERATION_WORK, 2_000_000 + 20_000 * len(translation.events) ** 2)
    if monitor.generations:
        total_work = float(monitor.generations * slice_work)
    else:
        total_work = 1e9 * (monitor.time_limit or 0) * min(1, monitor.threads / count) * T("speed", 1)
    nurseries = [Nursery(monitor, founders, number) for number in range(count)]
    nurseries[0].seed, nurseries[1].seed = start or first, start
    children = count * total_work / nurseries[0].improver.effort
    size = int(np.clip(T("size", 0.5) * children**0.5, 2, T("maxsize", 15)))
    populations: list[list[Candidate]] = [[] for _ in range(POPULATIONS)]
    spread = 0.0

    generation = 0
    while True:
        generation += 1
        fraction = monitor.fraction(generation - 1)
        work_left = total_work - slice_work
        if generation > 3 or monitor.generations:
            work_left = (
                max(0.0, (generation - 1) * slice_work * (1 - fraction) / fraction - slice_work)
                if fraction
                else work_left
            )
        homes = [populations[number % POPULATIONS] for number in range(count)]
        parents = [sum(populations, []) if fraction > T("merge", 0.0) else home for home in homes]
        broods = monitor.in_parallel(
            [
                lambda n=nursery, h=home, p=p: n.work(p, size - len(h), slice_work, work_left)
                for nursery, home, p in zip(nurseries, homes, parents, strict=True)
            ]
        )
        for home, brood, nursery in zip(homes, broods, nurseries, strict=True):
            home += brood
            for candidate in [*brood, *filter(None, [nursery.child])]:
                monitor.offer(candidate)
        everyone = sum(populations, [])
        if len(everyone) > POPULATIONS * size and any(broods):
            spread = spread or mean(distance(everyone[0], other) for other in everyone[1:])
            spacing = T("spacing", 0.5) * spread * max(0.0, 1 - fraction / T("spaceend", 1.0))
            kept = survivors(everyone, POPULATIONS * size, spacing)
            populations = [kept[at::POPULATIONS] for at in range(POPULATIONS)]
        costs = [
            [member.cost for member in members] or [nursery.improver.best_cost()]
            for members, nursery in zip(populations, nurseries, strict=False)
        ]
        if not monitor.report(
            generation, [(min(v), mean(v)) for v in [[monitor.objective(c) for c in cs] for cs in costs]]
        ):
            if T("debug", 0):
                print(
                    size,
                    children,
                    generation,
                    nurseries[0].improver._state,
                    [[c.makespan for c in cs] for cs in costs],
                )
            return
