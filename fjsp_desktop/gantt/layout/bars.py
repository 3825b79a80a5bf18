"""What a chart is made of, in plan time and lanes. No pixels and no Qt, so any thread can build it."""

from collections.abc import Collection
from dataclasses import dataclass
from enum import Enum, IntEnum, auto
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.analysis.setups import SetupBar
from core.model.calendar import Calendar
from core.model.instance import Job, Operation, with_fleet
from core.model.project import Plan
from core.model.schedule import ScheduledOperation, Trip
from fjsp_desktop.gantt.layout.tags import job_tags

Mask = NDArray[np.bool_]
NO_JOB = -1


class Kind(IntEnum):
    """In painting order, the operations last."""

    DOWNTIME = auto()
    FREE = auto()
    """Between the trips of unlimited AGVs, where nothing waits. It only lends its room to a label."""
    WAIT = auto()
    PAUSE = auto()
    SETUP = auto()
    EMPTY = auto()
    LOADED = auto()
    WORK = auto()
    VISIT = auto()
    """An operation of length zero."""


class Group(Enum):
    MACHINE = auto()
    VEHICLE = auto()
    """One AGV of a fleet; or, with unlimited AGVs, any trips that do not overlap."""
    JOB = auto()


class Bar(NamedTuple):
    kind: Kind
    lane: int
    start: float
    end: float
    job: int = NO_JOB
    item: ScheduledOperation | Trip | None = None
    """What it is a part of, or, for a setup or a wait, what it comes before."""
    setup: SetupBar | None = None


class Outline(NamedTuple):
    """Where an operation is in another plan."""

    lane: int
    start: float
    end: float


@dataclass(frozen=True, slots=True)
class Lane:
    group: Group
    title: str
    hours: Calendar | None = None
    overlapping: bool = False
    """Its bars lie over each other, so they get no labels."""


@dataclass(frozen=True, slots=True)
class ChartJob:
    job: Job
    due: float | None
    finish: float
    lateness: float


class Layout:
    """The bars, with their columns as arrays so that a frame finds the visible ones at once."""

    def __init__(self, plan: Plan, lanes: list[Lane], bars: list[Bar], jobs: list[ChartJob]) -> None:
        self.plan, self.lanes, self.bars, self.jobs = plan, lanes, bars, jobs
        self.by_job = bool(lanes) and lanes[0].group is Group.JOB
        self.job_index = {entry.job.name: index for index, entry in enumerate(jobs)}
        self.tags = job_tags([entry.job.name for entry in jobs])
        self.machine_lane = {lane.title: n for n, lane in enumerate(lanes) if lane.group is Group.MACHINE}
        self.operations = {(item.job, item.step): item for item in plan.schedule.operations}
        self.kind = np.array([bar.kind for bar in bars], np.int8)
        self.lane = np.array([bar.lane for bar in bars], np.int32)
        self.start = np.array([bar.start for bar in bars], np.float64)
        self.end = np.array([bar.end for bar in bars], np.float64)
        self.job = np.array([bar.job for bar in bars], np.int32)
        self.lengths = np.sort(self.end - self.start)
        self.is_operation = self.kind >= Kind.WORK
        # The extra entry is what NO_JOB indexes.
        overdue = [entry.due if entry.lateness and entry.due is not None else np.inf for entry in jobs]
        self.late_from = np.array([*overdue, np.inf])[self.job]
        self.dues = np.array([np.nan if entry.due is None else entry.due for entry in jobs], np.float64)
        self.finish = float(self.end[self.kind != Kind.DOWNTIME].max(initial=plan.schedule.makespan)) or 1.0
        self.kinds = {Kind(kind) for kind in set(self.kind.tolist())}
        transport = with_fleet(plan.instance, plan.schedule.vehicles).transport
        self.unlimited = transport is not None and transport.vehicles is None
        steps = [operation for entry in jobs for operation in entry.job.operations]
        self.has_pins = any(operation.pin for operation in steps)
        self.has_progress = any(operation.actual for operation in steps)

    def routing(self, item: ScheduledOperation) -> Operation:
        return self.jobs[self.job_index[item.job]].job.operations[item.step - 1]

    def outline(self, item: ScheduledOperation) -> Outline | None:
        """Where an operation of any plan would lie; None if this chart has no lane for it."""
        lane = self.job_index.get(item.job) if self.by_job else self.machine_lane.get(item.machine)
        return None if lane is None else Outline(lane, item.start, item.end)

    def mask(self, items: Collection[ScheduledOperation | Trip]) -> Mask:
        """Which bars belong to `items`."""
        wanted = set(items)
        return np.array([bar.kind > Kind.WAIT and bar.item in wanted for bar in self.bars], np.bool_)
