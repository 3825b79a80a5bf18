"""What an operation can have waited for, and the sentence that says so."""

from enum import Enum, auto

from core.i18n import _


class Reason(Enum):
    NOTHING = auto()
    PREVIOUS_STEP = auto()
    TRAVEL = auto()
    AGV = auto()
    MACHINE = auto()
    SETUP = auto()
    SHIFT = auto()
    DOWNTIME = auto()
    RELEASE = auto()
    PRESENT = auto()
    PIN = auto()
    HELD = auto()
    HAPPENED = auto()


def sentence(reason: Reason, queued: bool) -> str:
    """With fields to fill in. If `queued`, the job first waited for other work on the machine."""
    after_queue = {
        Reason.SETUP: _("{step} waited for {other} to leave {machine}, and then for a setup."),
        Reason.SHIFT: _("{step} waited for {other} to leave {machine}, and then for the next shift."),
        Reason.DOWNTIME: _("{step} waited for {other} to leave {machine}, and then for the downtime to end."),
    }
    if queued and reason in after_queue:
        return after_queue[reason]
    return {
        Reason.NOTHING: _("{step} waited for nothing."),
        Reason.PREVIOUS_STEP: _("{step} waited only for its previous step."),
        Reason.TRAVEL: _("{step} waited only for its trip to {machine}."),
        Reason.AGV: _("{step} waited for an AGV: {vehicle} could not fetch it sooner."),
        Reason.MACHINE: _("{step} waited for {machine}, which was busy with {other}."),
        Reason.SETUP: _("{step} waited for a setup on {machine}."),
        Reason.SHIFT: _("{step} waited for the next shift on {machine}."),
        Reason.DOWNTIME: _("{step} waited for the end of the downtime on {machine}."),
        Reason.RELEASE: _("{step} waited for the job's release."),
        Reason.PRESENT: _("{step} could not start in the past or in the frozen part of the plan."),
        Reason.PIN: _("{step} is pinned to its start."),
        Reason.HELD: _("{step} could start sooner, but was placed here."),
        Reason.HAPPENED: _("{step} has begun; this is when it really started."),
    }[reason]
