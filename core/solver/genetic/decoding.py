"""Section 3.1.2: the plan that a typed chromosome stands for."""

from collections import Counter
from dataclasses import replace

import numpy as np

from core.i18n import _
from core.model.evolution import Evolution
from core.model.instance import Instance
from core.model.problems import InputError, Problem
from core.model.settings import GeneticSettings, Settings
from core.solver.genetic.encoding import Genes, fixed_order, job_numbers
from core.solver.genetic.notation import read_genes
from core.solver.genetic.population import TRADITIONAL, Population
from core.solver.graph.arrays import ShopArrays
from core.solver.monitor import Monitor
from core.solver.outcome import Result
from core.solver.run import prepare, run


def decode_typed(instance: Instance, settings: Settings, machines: str, jobs: str, terminal: str) -> Result:
    """Decodes the three segments as `iga` and `ga` do, and checks the plan.

    Raises InputError, which names the gene, if they are no chromosome of this shop.
    """
    alone = replace(settings, algorithm="ga", genetic=GeneticSettings(population_size=2), threads=1)
    monitor = prepare(instance, alone)
    if not len(monitor.arrays.operations):
        raise InputError([Problem(_("Shop"), _("no operation is left to plan"))])
    genes = Genes(_machine_genes(monitor.arrays, machines), _job_genes(monitor.arrays, jobs))
    terminal = terminal.strip() or "1"
    if not terminal.isdecimal() or len(terminal) > 9:
        raise InputError(
            [Problem(_("Terminal gene"), _('"{text}" is not a number').format(text=terminal[:20]))]
        )

    def decode_only(monitor: Monitor, start: object) -> None:
        Population(monitor, TRADITIONAL, 0, [genes, genes]).offer_best()

    result = run(decode_only, monitor)
    assert result.chromosome is not None
    chromosome = replace(result.chromosome, terminal=int(terminal))
    evolution = Evolution(algorithm=settings.algorithm, objective=monitor.goal.name, chromosome=chromosome)
    return replace(result, chromosome=chromosome, evolution=evolution)


def _machine_genes(arrays: ShopArrays, text: str) -> np.ndarray:
    """For each operation, the row of the shop's `modes` that has the typed machine."""
    typed = read_genes(_("Machine genes"), text, len(arrays.operations))
    genes = np.zeros(len(typed), np.uint32)
    for position, (at, machine) in enumerate(zip(fixed_order(arrays), typed, strict=True), 1):
        node = int(arrays.operations[at])
        first, count = arrays.shop.events[["first_mode", "mode_count"]][node].tolist()
        able = (arrays.shop.modes["machine"][first : first + count] + 1).tolist()
        if machine not in able:
            job, step = arrays.key(node)
            cause = _("gene {position} is {gene}, but step {step} of {job} can only have {able}").format(
                position=position, gene=machine, step=step, job=job, able=", ".join(map(str, sorted({*able})))
            )
            raise InputError([Problem(_("Machine genes"), cause)])
        genes[at] = first + able.index(machine)
    return genes


def _job_genes(arrays: ShopArrays, text: str) -> np.ndarray:
    typed = read_genes(_("Operation genes"), text, len(arrays.operations))
    numbers = job_numbers(arrays)
    given = Counter(typed)
    needed = Counter(numbers[arrays.problem.tasks.job].tolist())
    for number in sorted(given | needed):
        if given[number] != needed[number]:
            cause = _("job {number} needs {needed} of them, one for each of its operations, but has {given}")
            cause = cause.format(number=number, given=given[number], needed=needed[number])
            raise InputError([Problem(_("Operation genes"), cause)])
    index = {number: at for at, number in enumerate(numbers.tolist())}
    return np.array([index[number] for number in typed], np.uint32)
