"""What a chart is made of, in plan time and lanes. No pixels and no Qt, so any thread can build it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from enum import Enum, IntEnum, auto
from functools import cached_property
from itertools import accumulate
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.analysis.chances import OrderChance
from core.analysis.setups import SetupBar
from core.analysis.timeline import Key, Timeline
from core.analysis.tool_changes import ToolChange, tool_changes
from core.model.calendar import Calendar
from core.model.instance import Job, Operation
from core.model.project import Plan
from core.model.schedule import ScheduledOperation, Trip
from core.model.ticks import to_units
from fjsp_desktop.gantt.layout.folds import NO_FOLDS, Folds
from fjsp_desktop.gantt.layout.links import Links
from fjsp_desktop.gantt.layout.tags import job_tags

Mask = NDArray[np.bool_]
NO_JOB = -1


class Kind(IntEnum):
    """What a bar shows. Bars are painted in this order."""

    DOWNTIME = auto()
    FREE = auto()
    """Between the trips of unlimited AGVs, where nothing waits. It only lends its room to a label."""
    WAIT = auto()
    HOLD = auto()
    """In a job's lane, the time after its last planned step while the rest is on hold."""
    OVEN = auto()
    """A load, around the operations that are in it."""
    DWELL = auto()
    """The `wait` that a routing asks for after an operation, such as for cooling."""
    PAUSE = auto()
    SETUP = auto()
    EMPTY = auto()
    LOADED = auto()
    USE = auto()
    """An operation, as it shows in the lane of its worker or its tool."""
    WORK = auto()
    VISIT = auto()
    """An operation of length zero."""
    CHANGE = auto()
    """Lies over the opening of an operation, in which its tool is mounted."""


class Group(Enum):
    """Whose time a lane shows."""

    MACHINE = auto()
    VEHICLE = auto()
    """One AGV of a fleet; or, with unlimited AGVs, any trips that do not overlap."""
    WORKER = auto()
    TOOL = auto()
    JOB = auto()


class Slice(NamedTuple):
    """A part of a level's height, in shares of it."""

    top: float = 0
    height: float = 1


WHOLE = Slice()


class Bar(NamedTuple):
    """One unbroken stretch in a lane. An operation that pauses has several."""

    kind: Kind
    lane: int
    start: float
    end: float
    job: int = NO_JOB
    item: ScheduledOperation | Trip | None = None
    """What it is a part of, or, for a setup or a wait, what it comes before."""
    setup: SetupBar | None = None
    level: int = 0
    """Its place from the top, in a lane where bars are stacked."""
    tended: float = 0
    """Until when a worker is with it."""
    owner: str = ""
    """The machine, worker, tool or AGV, where the item does not say so."""
    slice: Slice = WHOLE
    """Less than its level for an operation in an oven."""


class Outline(NamedTuple):
    """Where an operation is, or would be in another plan."""

    lane: int
    start: float
    end: float
    level: int | None = None
    """None for the lane's whole height."""
    slice: Slice = WHOLE


@dataclass(frozen=True, slots=True)
class Lane:
    """A row of the chart, for a machine, an AGV, a worker, a tool or a job."""

    group: Group
    title: str
    hours: Calendar | None = None
    overlapping: bool = False
    """Its bars lie over each other, so they get no labels."""
    levels: int = 1
    """How many bars it stacks: outside work, the copies of a tool, or the members of a folded section."""
    rows: int = 1
    """Its height, where an ordinary lane has 1."""


SectionKey = tuple[Group, str]


class Section(NamedTuple):
    """Lanes under one heading: a work centre, or all AGVs, workers or tools."""

    key: SectionKey
    title: str
    lanes: range
    foldable: bool
    folded: bool


class Position(NamedTuple):
    """The lane, and the level in it, where a machine's bars lie."""

    lane: int
    level: int


@dataclass(frozen=True, slots=True)
class ChartJob:
    """A job with the figures that the chart shows of it."""

    job: Job
    due: float | None
    finish: float
    lateness: float
    chance: OrderChance | None = None

    @property
    def is_at_risk(self) -> bool:
        return self.chance is not None and self.chance.is_at_risk


class Layout:
    """The bars, with their columns as arrays so that a frame finds the visible ones at once."""

    def __init__(
        self,
        plan: Plan,
        timeline: Timeline,
        jobs: list[ChartJob],
        lanes: list[Lane],
        bars: list[Bar],
        *,
        sections: Sequence[Section] = (),
        positions: dict[str, Position] | None = None,
        folds: Folds = NO_FOLDS,
    ) -> None:
        self.plan = plan
        self.timeline = timeline
        self.lanes = lanes
        self.bars = bars
        self.jobs = jobs
        self.sections = sections
        self.positions = positions or {}
        self.folds = folds
        self.by_job = bool(lanes) and lanes[0].group is Group.JOB
        self.job_index = {entry.job.name: index for index, entry in enumerate(jobs)}
        self.links = Links([entry.job for entry in jobs])
        self.tags = job_tags([entry.job for entry in jobs])
        self.machine_lane = {name: position.lane for name, position in self.positions.items()}
        self.operations = timeline.bars
        self.tops = [0, *accumulate(lane.rows for lane in lanes)]
        """The rows above each lane; the last entry counts them all."""
        self.kind = _column(bars, "kind", np.int8)
        self.lane = _column(bars, "lane", np.int32)
        self.level = _column(bars, "level", np.int32)
        self.start = _column(bars, "start", np.float64)
        self.end = _column(bars, "end", np.float64)
        self.tended = _column(bars, "tended", np.float64)
        self.job = _column(bars, "job", np.int32)
        self.slices = None
        if timeline.loads:
            self.slices = np.array([bar.slice for bar in bars], np.float64).reshape(-1, 2)
        self.widths = folds.place(self.end) - folds.place(self.start)
        """Along the folded axis."""
        self.sorted_widths = np.sort(self.widths)
        self.is_operation = (self.kind == Kind.WORK) | (self.kind == Kind.VISIT)
        # The extra entry is what NO_JOB indexes.
        overdue = [entry.due if entry.lateness and entry.due is not None else np.inf for entry in jobs]
        self.late_from = np.array([*overdue, np.inf])[self.job]
        self.dues = np.array([np.nan if entry.due is None else entry.due for entry in jobs], np.float64)
        by_prominence = sorted(range(len(jobs)), key=lambda at: (jobs[at].lateness > 0, jobs[at].is_at_risk))
        self.late_jobs_last = np.array(by_prominence, np.intp)
        self.finish = float(self.end[self.kind != Kind.DOWNTIME].max(initial=plan.schedule.makespan)) or 1.0
        self.length = folds.place(self.finish)
        """Of the folded axis, up to `finish`."""
        self.kinds = {Kind(kind) for kind in set(self.kind.tolist())}
        self.unlimited = timeline.instance.transport is not None and timeline.travel.fleet is None
        steps = [operation for entry in jobs for operation in entry.job.operations]
        self.has_pins = any(operation.pin for operation in steps)
        self.has_progress = any(operation.actual for operation in steps)
        self.has_tending = bool(self.tended.any())
        self.has_overlaps = any(operation.send_ahead for operation in steps)
        is_stacked = self.level > 0 if self.slices is None else (self.level > 0) | (self.slices[:, 1] < 1)
        self._stacked = {bars[at].item: bars[at] for at in np.flatnonzero(self.is_operation & is_stacked)}

    @cached_property
    def changes(self) -> dict[Key, ToolChange]:
        """The tool change of each operation that begins with one."""
        return tool_changes(self.timeline)

    def routing(self, item: ScheduledOperation) -> Operation:
        """Returns the step of the routing that a planned operation carries out."""
        return self.jobs[self.job_index[item.job]].job.operations[item.step - 1]

    def outline(self, item: ScheduledOperation) -> Outline | None:
        """Returns where an operation of any plan would lie, or None if this chart has no lane for it."""
        if bar := self._stacked.get(item):
            return Outline(bar.lane, item.start, item.end, bar.level, bar.slice)
        if self.by_job:
            lane = self.job_index.get(item.job)
            return None if lane is None else Outline(lane, item.start, item.end, 0)
        position = self.positions.get(item.machine)
        return position and Outline(position.lane, item.start, item.end, position.level)

    def first_sent(self, item: ScheduledOperation) -> float | None:
        """Returns when the pieces that it sends ahead are done, if its next step is planned on those."""
        arrivals = self.timeline.sent_ahead(self.timeline.jobs[item.job], item.step + 1)
        if arrivals is None:
            return None
        first, last = arrivals
        return item.end - to_units(last - first)

    def stops_at_hold(self, item: ScheduledOperation) -> bool:
        """Whether it is the last planned step of a job that is on hold."""
        return self.timeline.held.get(item.job) == item.step

    def dragged_outline(self, item: ScheduledOperation, lane: int, start: float) -> Outline:
        """Returns the outline of a dragged operation, as wide as it was, whichever folds it now crosses."""
        place = self.folds.place
        return Outline(lane, start, self.folds.time(place(start) + place(item.end) - place(item.start)))

    def machine_for(self, item: ScheduledOperation, lane: int) -> str:
        """Returns the machine that a drop on this lane means: in a folded centre, the first able one."""
        if self.by_job or self.machine_lane[item.machine] == lane:
            return item.machine
        machines = [name for name, at in self.machine_lane.items() if at == lane] or [self.lanes[lane].title]
        return next(
            (name for name in machines if self.timeline.shop.can_do(self.routing(item), name)), machines[0]
        )

    def mask(self, items: Collection[ScheduledOperation | Trip]) -> Mask:
        """Returns which bars belong to `items`."""
        wanted = set(items)
        return np.array([bar.kind > Kind.WAIT and bar.item in wanted for bar in self.bars], np.bool_)


def _column(bars: list[Bar], field: str, kind: type[np.generic]) -> NDArray[Any]:
    return np.fromiter(map(attrgetter(field), bars), kind, len(bars))
