"""The machines, workers and tools that running work holds at present."""

from collections import Counter

from core.model.instance import Instance, Job, Operation


class Occupancy:
    """The machines, workers and tools that running work holds. It starts empty, and is filled by `add`."""

    def __init__(self, instance: Instance) -> None:
        self._machines = {machine.name: machine for machine in instance.machines}
        self._copies = {tool.name: tool.count for tool in instance.tools}
        self._running: dict[str, list[tuple[Job, Operation]]] = {name: [] for name in self._machines}
        self._tools = Counter[str]()
        self.workers: set[str] = set()

    def in_the_way(self, job: Job, operation: Operation, machine: str) -> Job | None:
        """Returns a job that keeps the step off this machine. An oven takes one family, as room allows."""
        own = self._machines[machine]
        running = self._running[machine]
        if own.unlimited or not running:
            return None
        if own.capacity is not None:
            size = operation.size + sum(step.size for _job, step in running)
            families = {job.family_of(operation), *(other.family_of(step) for other, step in running)}
            if round(size, 3) <= own.capacity and len(families) == 1:
                return None
        return running[-1][0]

    def lacks_tool(self, operation: Operation) -> bool:
        """Whether all copies of its tool are in use."""
        return operation.tool is not None and self._tools[operation.tool] >= self._copies[operation.tool]

    def add(self, job: Job, operation: Operation, machine: str, worker: str | None) -> None:
        """Enters a running step. `worker` is the one who is still tending it."""
        self._running[machine].append((job, operation))
        if operation.tool:
            self._tools[operation.tool] += 1
        if worker:
            self.workers.add(worker)
