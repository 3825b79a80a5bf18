"""A shop's steps as formats without work centres and operation numbers need them."""

from itertools import pairwise

from core.model.capabilities import Capabilities
from core.model.instance import Job, Operation


def choices(operation: Operation, shop: Capabilities) -> list[tuple[str, str]]:
    """Returns each machine that can do the step, after the key of `times` that it goes by."""
    return [
        (place, machine)
        for place in operation.times
        for machine in shop.members(place)
        if machine == place or machine not in operation.times
    ]


def numbers_give_the_order(job: Job) -> bool:
    """Whether its operation numbers can stand in a column of steps, which is read in their order."""
    numbers = [operation.number for operation in job.operations]
    plain = all(number.isascii() and number.isdecimal() and len(number) < 10 for number in numbers)
    return plain and all(int(first) < int(second) for first, second in pairwise(numbers))
