"""One population of the paper's algorithm, seen from Python."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.model.settings import Settings
from core.solver.genetic.encoding import Chromosomes, Genes, new_code, random_chromosomes, written_out
from core.solver.genetic.fitness import one_machine_time, total_time
from core.solver.genetic.generation import METHOD, RECORD, STEP, PopulationArrays, advance
from core.solver.graph.arrays import ShopArrays
from core.solver.graph.candidates import Builder, blank_ordering
from core.solver.graph.random import new_rng
from core.solver.graph.shop import NEVER, Cost, Ordering, Records, table
from core.solver.monitor import Monitor


class Selection(NamedTuple):
    """Which of section 3.2's steps are taken. With neither, it is the traditional GA's plain roulette."""

    elite: bool
    terminal_gene: bool


IMPROVED = Selection(True, True)
TRADITIONAL = Selection(False, False)


def steps_at(rates: list[tuple[float, float]]) -> Records:
    """Makes the table of generations to breed, from each one's pc and pm."""
    return table(
        STEP, len(rates), crossover_rate=[pc for pc, _pm in rates], mutation_rate=[pm for _pc, pm in rates]
    )


def new_population_arrays(
    arrays: ShopArrays, settings: Settings, selection: Selection, stream: int
) -> PopulationArrays:
    """Makes a population of random individuals, which are not decoded yet."""
    size = settings.genetic.population_size
    seed = settings.seed % 2**64
    young = random_chromosomes(arrays, size, np.random.default_rng([seed, stream]))
    tenth = max(1, size // 10)
    scaled = settings.genetic.scaled_fitness or arrays.objective.counts_tardiness
    method = table(
        METHOD,
        1,
        elite=tenth if selection.elite else 0,
        dropped=tenth if selection.terminal_gene else 0,
        scaled=scaled,
        ceiling=one_machine_time(arrays),
        total_time=total_time(arrays),
    )
    return PopulationArrays(
        method=method,
        living=Chromosomes(*(segment.copy() for segment in young)),
        young=young,
        best=blank_ordering(arrays),
        record=table(RECORD, 1, missed=NEVER, makespan=NEVER),
        fittest=Chromosomes(*(segment[:1].copy() for segment in young)),
        ranking=np.zeros(size, np.uint32),
        drawn=np.zeros(size + tenth, np.uint32),
        wheel=np.zeros(size),
        kept=np.zeros(len(arrays.shop.jobs), np.uint32),
        spare=np.zeros(2 * len(arrays.operations) + 2, np.uint32),
        rng=new_rng(seed, stream),
    )


class Population:
    """Holds a population's arrays, and calls the kernel that breeds it."""

    def __init__(
        self, monitor: Monitor, selection: Selection, stream: int, founders: Sequence[Genes] = ()
    ) -> None:
        """The `founders` and random individuals, decoded. Each population has its own random `stream`."""
        arrays = monitor.arrays
        settings = monitor.settings
        self._monitor = monitor
        self._builder = Builder(arrays)
        self._code = new_code(arrays)
        self.members = new_population_arrays(arrays, settings, selection, stream)
        young = self.members.young
        for row, genes in enumerate(founders):
            young.machines[row], young.jobs[row] = genes
        self.first = self.advance(steps_at([(0, 0)]), first_born=True)
        # With few choices of machine, or further rules, Cmax can be so low that nobody has any fitness.
        method = self.members.method
        method["ceiling"] = max(method["ceiling"][0], young.scores["value"].max())

    def advance(self, steps: Records, first_born: bool = False) -> Records:
        """Breeds a generation per step.

        Gives the steps that were done before any stop, with their results.
        """
        steps = steps.copy()
        builder = self._builder
        stop = self._monitor.stop
        done = advance(builder.shop, builder.graph, self._code, self.members, steps, first_born, stop)
        return steps[:done]

    def offer_best(self) -> None:
        """Gives the monitor the best plan and chromosome so far, where they beat those it has."""
        monitor = self._monitor
        record = self.members.record[0]
        cost = Cost(int(record["missed"]), float(record["tardiness"]), int(record["makespan"]))
        if cost < monitor.cost:
            monitor.offer(self._builder.around_pins(Ordering(*map(np.copy, self.members.best))))
        if cost < monitor.chromosome_cost:
            monitor.chromosome_cost = cost
            monitor.chromosome = written_out(monitor.arrays, self.members.fittest, monitor.value(cost))

    def best_tenth(self) -> float:
        """Gives the mean value of the best tenth of the individuals."""
        values = np.sort(self.members.living.scores["value"])
        return float(values[: max(1, len(values) // 10)].mean())

    def become(self, chromosomes: Chromosomes) -> None:
        """Replaces all individuals with copies of these."""
        for own, other in zip(self.members.living, chromosomes, strict=True):
            own[:] = other

    def emigrant(self) -> list[np.ndarray]:
        """Copies the segments of the best individual."""
        best = self.members.living.scores["value"].argmin()
        return [segment[best].copy() for segment in self.members.living]

    def take_in(self, individual: list[np.ndarray]) -> None:
        """Replaces the worst individual with this one."""
        worst = self.members.living.scores["value"].argmax()
        for segment, genes in zip(self.members.living, individual, strict=True):
            segment[worst] = genes
