"""How much a schedule uses its machines, work centres, workers and tools. Shares run from 0 to 1."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from statistics import fmean

from core.analysis.setups import change_time, fixed_time, setups_on
from core.analysis.timeline import OvenLoad, Timeline
from core.model.schedule import ScheduledOperation
from core.model.ticks import to_ticks, to_units


@dataclass(frozen=True, slots=True)
class MachineFigures:
    """The use of a machine or a work centre. Shares are of its working time up to the makespan."""

    name: str
    operations: int
    available: float = 0
    working: float = 0
    """Running, without the operations' fixed time."""
    setup: float = 0
    """Setups between families, and the operations' fixed time."""
    idle: float = 0
    use: float = 0
    """All time spent on operations, their fixed time included."""
    centre: str | None = None
    most_at_once: int | None = None
    """Only of outside work, which has no capacity, and so neither `available` time nor shares."""
    loads: int | None = None
    """How many loads an oven runs. None for other machines, as is `fullness`."""
    fullness: float | None = None
    """The mean share of its capacity that a load takes."""

    @property
    def outside(self) -> bool:
        """Whether it is outside work."""
        return self.most_at_once is not None


@dataclass(frozen=True, slots=True)
class WorkerFigures:
    """How much a worker is needed."""

    name: str
    operations: int
    available: float
    """Working time between zero and the makespan."""
    use: float
    """The share of it spent tending machines."""


@dataclass(frozen=True, slots=True)
class ToolFigures:
    """How much a tool's copies are needed."""

    name: str
    operations: int
    count: int
    most_at_once: int
    use: float
    """The share of the makespan for which a copy is held, on average."""
    changes: int | None = None
    """How often it is mounted, if that takes time."""


def machine_figures(timeline: Timeline) -> tuple[MachineFigures, ...]:
    """Returns the figures of each machine, in the shop's order."""
    setups: Counter[str] = Counter()
    for setup in setups_on(timeline):
        setups[setup.machine] += to_ticks(setup.length)
    rows = []
    for name, visits in timeline.visits.items():
        machine = timeline.machines[name]
        if machine.unlimited:
            most = most_at_once((visit.start, visit.end) for visit in visits)
            rows.append(MachineFigures(name, len(visits), centre=machine.centre, most_at_once=most))
            continue
        available = timeline.hours[name].worked(to_ticks(timeline.schedule.makespan))
        busy = 0
        fixed = 0
        for position, visit in enumerate(visits):
            if timeline.shares_load(name, position):
                continue
            bar = timeline.bars[visit.key]
            run = timeline.runs[visit.key]
            if not run.is_unbroken and timeline.running_hours(bar) is not timeline.hours[name]:
                available += _outside_shifts(timeline, bar)
            busy += run.worked
            fixed += min(run.worked, fixed_time(timeline, bar))
        rows.append(
            MachineFigures(
                name,
                len(visits),
                to_units(available),
                working=share(busy - fixed, available),
                setup=share(setups[name] + fixed, available),
                idle=max(0, 1 - share(busy + setups[name], available)),
                use=share(busy, available),
                centre=machine.centre,
                loads=len(timeline.loads[name]) if name in timeline.loads else None,
                fullness=_fullness(timeline.loads.get(name, [])),
            )
        )
    return tuple(rows)


def _fullness(loads: list[OvenLoad]) -> float | None:
    return fmean(load.size / load.capacity for load in loads) if loads else None


def _outside_shifts(timeline: Timeline, bar: ScheduledOperation) -> int:
    """The ticks that unattended work gains its machine."""
    start = timeline.tended_until(bar)
    end = to_ticks(bar.end)
    running = timeline.running_hours(bar).worked
    on_shift = timeline.hours[bar.machine].worked
    return running(end) - running(start) - (on_shift(end) - on_shift(start))


def centre_figures(timeline: Timeline, machines: Sequence[MachineFigures]) -> tuple[MachineFigures, ...]:
    """Returns each centre's figures from its machines'. Outside work in it only adds operations."""
    by_name = {row.name: row for row in machines}
    rows = []
    for centre, names in timeline.shop.centres.items():
        members = [by_name[name] for name in names]
        if all(row.outside for row in members):
            spans = [(visit.start, visit.end) for name in names for visit in timeline.visits[name]]
            rows.append(MachineFigures(centre, len(spans), most_at_once=most_at_once(spans)))
        else:
            rows.append(pooled(centre, members))
    return tuple(rows)


def pooled(name: str, rows: Sequence[MachineFigures]) -> MachineFigures:
    """Returns the figures of several machines as one, each counting by its working time."""
    available = sum(row.available for row in rows)

    def mean(field: Callable[[MachineFigures], float]) -> float:
        return share(sum(field(row) * row.available for row in rows), available)

    return MachineFigures(
        name,
        sum(row.operations for row in rows),
        round(available, 3),
        working=mean(lambda row: row.working),
        setup=mean(lambda row: row.setup),
        idle=mean(lambda row: row.idle),
        use=mean(lambda row: row.use),
    )


def worker_figures(timeline: Timeline) -> tuple[WorkerFigures, ...]:
    """Returns the figures of each worker, in the shop's order."""
    rows = []
    for name, visits in timeline.worker_visits.items():
        available = timeline.shop.worker_hours[name].worked(to_ticks(timeline.schedule.makespan))
        tending = sum(timeline.runs[visit.key].tending for visit in visits)
        rows.append(WorkerFigures(name, len(visits), to_units(available), share(tending, available)))
    return tuple(rows)


def tool_figures(timeline: Timeline) -> tuple[ToolFigures, ...]:
    """Returns the figures of each tool, in the shop's order."""
    rows = []
    for tool in timeline.instance.tools:
        spans = [(visit.start, visit.end) for visit in timeline.tool_visits[tool.name]]
        use = share(
            sum(end - start for start, end in spans), to_ticks(timeline.schedule.makespan) * tool.count
        )
        bars = (timeline.bars[visit.key] for visit in timeline.tool_visits[tool.name])
        changes = sum(1 for bar in bars if change_time(timeline, bar)) if tool.change else None
        rows.append(ToolFigures(tool.name, len(spans), tool.count, most_at_once(spans), use, changes))
    return tuple(rows)


def most_at_once(spans: Iterable[tuple[float, float]]) -> int:
    """Returns the largest number of these spans that overlap."""
    edges = sorted(edge for start, end in spans for edge in ((start, 1), (end, -1)))
    return max([0, *accumulate(change for _time, change in edges)])


def share(part: float, whole: float) -> float:
    """Returns `part` as a share of `whole`, or 0 if that is 0."""
    return part / whole if whole else 0.0
