"""What an operation can have waited for, and the sentence that says so."""

from dataclasses import dataclass
from enum import Enum, auto

from core.analysis.timeline import Timeline
from core.i18n import N_, _
from core.model.instance import Job
from core.model.schedule import ScheduledOperation, Trip

Entry = ScheduledOperation | Trip


class Reason(Enum):
    """The kinds of thing that an operation or a trip can wait for."""

    NOTHING = auto()
    PREVIOUS_STEP = auto()
    FIRST_PIECES = auto()
    LAST_PIECES = auto()
    WAIT = auto()
    OUTSIDE_WORK = auto()
    COMPONENT = auto()
    TRAVEL = auto()
    AGV = auto()
    MACHINE = auto()
    LOAD = auto()
    SETUP = auto()
    WORKER = auto()
    SETTER = auto()
    TOOL = auto()
    REPAIR = auto()
    SHIFT = auto()
    DOWNTIME = auto()
    WORKER_SHIFT = auto()
    ABSENCE = auto()
    RELEASE = auto()
    MATERIAL = auto()
    PRESENT = auto()
    PIN = auto()
    HELD = auto()
    HAPPENED = auto()


@dataclass(frozen=True, slots=True)
class Wait:
    """One wait: for what, until when, and behind which entry of the schedule."""

    reason: Reason
    until: int = 0
    """In ticks."""
    blocker: Entry | None = None
    """The entry just before it on the critical path."""
    name: str = ""
    """The worker, tool, component, outside shop or step of its load that it waited for."""
    first: "Wait | None" = None
    """What it waited for until this wait, a setup or a stop, began."""

    @property
    def origin(self) -> "Wait":
        """The wait that ties it to its blocker."""
        return self.first.origin if self.first else self


_ALONE = {
    Reason.NOTHING: N_("{step} did not have to wait."),
    Reason.PREVIOUS_STEP: N_("{step} waited only for its previous step."),
    Reason.FIRST_PIECES: N_("{step} waited only for the first pieces from {other}."),
    Reason.LAST_PIECES: N_("{step} cannot start sooner, because it would run out of pieces from {other}."),
    Reason.LOAD: N_("{step} waited for {name}, which goes into the same oven load."),
    Reason.MATERIAL: N_("{step} waited for its material."),
    Reason.WAIT: N_("{step} waited out the wait that the routing sets after {other}."),
    Reason.OUTSIDE_WORK: N_("{step} waited for the outside work at {name}."),
    Reason.COMPONENT: N_("{step} waited for component {name}."),
    Reason.TRAVEL: N_("{step} waited only for its trip to {machine}."),
    Reason.AGV: N_("{step} waited for an AGV: {vehicle} could not fetch it sooner."),
    Reason.MACHINE: N_("{step} waited for {machine}, which was busy with {other}."),
    Reason.SETUP: N_("{step} waited for a setup on {machine}."),
    Reason.WORKER: N_("{step} waited for {name}, who was busy with {other}."),
    Reason.SETTER: N_("{step} waited for the setter: {name} was busy with {other}."),
    Reason.TOOL: N_("{step} waited for the tool {name}, which was in use for {other}."),
    Reason.REPAIR: N_("{step} waited for the tool {name}, which was away for repair."),
    Reason.SHIFT: N_("{step} waited for the next shift on {machine}."),
    Reason.DOWNTIME: N_("{step} waited for the end of the downtime on {machine}."),
    Reason.WORKER_SHIFT: N_("{step} waited for the next shift of {name}."),
    Reason.ABSENCE: N_("{step} waited for {name}, who was absent."),
    Reason.RELEASE: N_("{step} waited for the job's earliest start."),
    Reason.PRESENT: N_("{step} could not start in the past or in the frozen part of the plan."),
    Reason.PIN: N_("{step} is pinned to its start."),
    Reason.HELD: N_("{step} could start sooner, but was placed here."),
    Reason.HAPPENED: N_("{step} has begun; this is when it really started."),
}
_AFTER_QUEUE = {
    Reason.SETUP: N_("{step} waited for {other} to leave {machine}, and then for a setup."),
    Reason.SHIFT: N_("{step} waited for {other} to leave {machine}, and then for the next shift."),
    Reason.DOWNTIME: N_("{step} waited for {other} to leave {machine}, and then for the downtime to end."),
}
_AFTERWARDS = {
    Reason.SHIFT: N_("Then it waited for the next shift on {machine}."),
    Reason.DOWNTIME: N_("Then it waited for the end of the downtime on {machine}."),
    Reason.WORKER_SHIFT: N_("Then it waited for the next shift of {name}."),
    Reason.ABSENCE: N_("Then it waited for {name}, who was absent."),
}
_NOT_WORTH_TELLING_FIRST = {
    Reason.NOTHING,
    Reason.PREVIOUS_STEP,
    Reason.FIRST_PIECES,
    Reason.TRAVEL,
    Reason.RELEASE,
    Reason.PRESENT,
    Reason.SETUP,
}


def sentence(wait: Wait, **names: str) -> str:
    """Puts a wait in words.

    `names` has the `step`, its `machine`, the `other` step that held it up, and the `vehicle`.
    """
    first = wait.origin
    if first is wait or first.reason in _NOT_WORTH_TELLING_FIRST:
        return _(_ALONE[wait.reason]).format(name=wait.name, **names)
    if first.reason is Reason.MACHINE and wait.reason in _AFTER_QUEUE:
        return _(_AFTER_QUEUE[wait.reason]).format(**names)
    return f"{sentence(first, **names)} {_(_AFTERWARDS[wait.reason]).format(name=wait.name, **names)}"


def hold_sentence(timeline: Timeline, job: Job) -> str:
    """Says why a job that stops at a hold has no finish."""
    position = timeline.held[job.name]
    operation = job.operations[position]
    step = timeline.step_name(job.name, position + 1)
    awaited = [name for name in (*job.after, *operation.after) if name in timeline.held]
    if awaited and not operation.on_hold:
        text = _("{step} is not planned, because it waits for {other}, which is on hold.")
        return text.format(step=step, other=awaited[0])
    return _("{step} is on hold, so the order has no finish date.").format(step=step)
