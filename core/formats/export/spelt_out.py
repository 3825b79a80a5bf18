"""A shop's steps as formats without work centres and operation numbers need them."""

from itertools import pairwise

from core.model.capabilities import Capabilities
from core.model.instance import Job, Operation


def choices(operation: Operation, can: Capabilities) -> list[tuple[str, str]]:
    """Each machine that can do it, after the key of `times` that holds its time: its own or its centre's."""
    return [
        (place, machine)
        for place in operation.times
        for machine in can.members(place)
        if machine == place or machine not in operation.times
    ]


def numbers_give_the_order(job: Job) -> bool:
    """Whether its operation numbers can stand in a column of steps, which is read in their order."""
    numbers = [operation.number for operation in job.operations]
    plain = all(number.isascii() and number.isdecimal() and len(number) < 10 for number in numbers)
    return plain and all(int(first) < int(second) for first, second in pairwise(numbers))
