"""How far an order has got."""

from collections.abc import Iterable
from enum import Enum

from core.analysis.timeline import Timeline
from core.i18n import N_, _
from core.model.instance import Job


class OrderState(Enum):
    """How far an order has got. The least advanced states come first."""

    ON_HOLD = N_("On hold")
    IN_PROGRESS = N_("In progress")
    NOT_STARTED = N_("Not started")
    FINISHED_BY_PLAN = N_("Finished by the plan")
    """Its end was only assumed, when the present moved on."""
    FINISHED = N_("Finished")
    UNLISTED = N_("No longer listed")
    """It left the plan because an export lacked it. Nothing reported why."""
    CANCELLED = N_("Cancelled")

    @property
    def title(self) -> str:
        """The state as the user reads it."""
        return _(self.value)

    @property
    def is_finished(self) -> bool:
        """Whether the order is finished, by a report or only by the plan."""
        return self in (OrderState.FINISHED, OrderState.FINISHED_BY_PLAN)


def state_of(timeline: Timeline, job: Job) -> OrderState:
    """Returns the job's state. One that still has to cool, or to travel home, is not finished."""
    if job.cancelled:
        return state_of_cancelled(job)
    if job.name in timeline.held:
        return OrderState.ON_HOLD
    last = job.operations[-1].actual
    if last and last.end is not None and (timeline.completion(job) or 0) <= timeline.now:
        return OrderState.FINISHED_BY_PLAN if last.assumed else OrderState.FINISHED
    if any(step.actual or step.pieces_done for step in job.operations):
        return OrderState.IN_PROGRESS
    return OrderState.NOT_STARTED


def state_of_cancelled(job: Job) -> OrderState:
    """Returns why a cancelled job has left the plan."""
    return OrderState.UNLISTED if job.unlisted else OrderState.CANCELLED


def state_of_lots(states: Iterable[OrderState]) -> OrderState:
    """Returns an order's state: that of its least advanced lot, but in progress once any has begun."""
    own = set(states)
    least = min(own, key=list(OrderState).index)
    if least is OrderState.NOT_STARTED and any(state.is_finished for state in own):
        return OrderState.IN_PROGRESS
    return least
