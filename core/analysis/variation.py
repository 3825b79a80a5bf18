"""How much a shop's reported times differ from the planned ones."""

from dataclasses import replace
from math import exp, expm1, log, sqrt
from statistics import quantiles
from typing import NamedTuple

from core.model.calendar import Clock
from core.model.capabilities import Capabilities
from core.model.instance import Instance
from core.model.limits import MAX_VARIATION

FEWEST_REPORTS = 20
QUARTILES_APART = 1.349
"""Of a normal distribution, in standard deviations."""


class Measured(NamedTuple):
    """The variation that a shop's reports show, and how many reports that rests on."""

    variation: float
    ratio: float
    """The mean of real over planned length. Far from 1, the planned times themselves need mending."""
    reports: int


def measured_variation(instance: Instance) -> Measured | None:
    """Fits the variation to the reported starts and ends. It is None if there are too few.

    The fit is to the quartiles, so a few bookings that were forgotten overnight change little.
    """
    clock = Clock(instance)
    shop = Capabilities(instance)
    logarithms = []
    for job in instance.jobs:
        for operation in job.operations:
            actual = operation.actual
            if not actual or actual.assumed or actual.end is None or actual.machine in shop.ovens:
                continue
            work = shop.work(job, replace(operation, pieces_done=0), actual.machine, actual.worker)
            hours = shop.running_hours(actual.machine, shop.is_unattended(operation, actual.machine))
            if work.tended and work.tended == work.length and actual.worker:
                hours = shop.hours(actual.machine, actual.worker)
            real = hours.worked(clock.ticks(actual.end)) - hours.worked(clock.ticks(actual.start))
            # Work that was only reported as finished has just its planned length, which tells nothing.
            if work.length and real > 0 and real != work.length:
                logarithms.append(log(real / work.length))
    if len(logarithms) < FEWEST_REPORTS:
        return None
    low, middle, high = quantiles(logarithms, n=4)
    variance = ((high - low) / QUARTILES_APART) ** 2
    return Measured(min(MAX_VARIATION, sqrt(expm1(variance))), exp(middle + variance / 2), len(logarithms))
