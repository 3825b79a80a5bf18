"""Says which machines work from one dispatch list, and the rule by which they use it."""

from collections import defaultdict

from core.model.instance import Instance

CHANGEOVER_SECONDS = 4 * 3600
"""On a list, a job that needs a changeover counts as planned so much working time later."""


def dispatch_groups(instance: Instance) -> dict[str, str]:
    """Returns the name of each machine's list: its work centre, or else the machine itself.

    Machines with no centre form one if they can do just the same operations, in the same times.
    """
    work: dict[str, list[tuple[int, float, float]]] = {
        machine.name: [] for machine in instance.machines if not machine.centre and not machine.unlimited
    }
    operations = [operation for job in instance.jobs for operation in job.operations] if work else []
    for number, operation in enumerate(operations):
        for name, time in operation.times.items():
            if name in work:
                work[name].append((number, time, operation.fixed_by_machine.get(name, operation.fixed)))
    alike = defaultdict(list)
    for name, own in work.items():
        alike[tuple(own) or name].append(name)
    joined = {name: _joined(names) for names in alike.values() for name in names}
    return {own.name: own.centre or joined.get(own.name, own.name) for own in instance.machines}


def _joined(names: list[str]) -> str:
    return ", ".join(names) if len(names) <= 2 else f"{names[0]} … {names[-1]}"
