"""Whether a step is behind the plan or ahead of it."""

from dataclasses import replace

from core.analysis.timeline import Timeline
from core.formats.report import State
from core.i18n import _
from core.model.capabilities import Capabilities
from core.model.instance import Job, Operation
from core.model.news import News, Topic
from core.model.schedule import ScheduledOperation
from core.model.ticks import to_ticks
from core.update.orders import has_ended
from core.update.steps import Step
from core.update.wording import progress_text, step_title

NOTICEABLE = 0.1
"""Running work is behind or ahead once it differs from the plan by this share of its length."""
_WAITING, _RUNNING, _FINISHED = range(3)


def deviation(
    timeline: Timeline,
    shop: Capabilities,
    job: Job,
    position: int,
    step: Step,
    real: Operation,
    planned: Operation,
) -> News | None:
    """Returns news if the step is noticeably behind the plan or ahead of it.

    `real` has the progress that is now on record, and `planned` that of the plan in `timeline`.
    """
    bar = timeline.bars.get((job.name, step.position or 0))
    has_more = real.pieces_done > planned.pieces_done
    stage = max(_stage(real), _RUNNING if has_more else _WAITING)
    if not planned.actual and real.pieces_done and not has_more and stage != _FINISHED:
        return None
    lead = stage - _stage(planned)
    if stage == _RUNNING and not lead and bar and step.report.pieces_done is not None:
        lead = _lead_in_pieces(timeline, shop, job, real, bar)
    # A lot that was split off after the plan was made has no bar to lag behind.
    if not lead or (bar is None and lead < 0):
        return None
    is_started = step.report.state == State.STARTED and not real.actual and not real.pieces_done
    if bar is None:
        by_plan = _("not started")
    elif planned.actual:
        by_plan = _("it ends at {time}").format(time=timeline.when(to_ticks(bar.end)))
    else:
        by_plan = _("it starts at {time}").format(time=timeline.when(to_ticks(bar.start)))
    text = _("{step}: {real}; in the plan {planned}").format(
        step=step_title(real, position),
        real=_("running") if is_started else progress_text(real, job.quantity),
        planned=by_plan,
    )
    return News(Topic.AHEAD if lead > 0 else Topic.BEHIND, job.name, text)


def _stage(operation: Operation) -> int:
    if has_ended(operation):
        return _FINISHED
    return _RUNNING if operation.actual else _WAITING


def _lead_in_pieces(
    timeline: Timeline, shop: Capabilities, job: Job, real: Operation, bar: ScheduledOperation
) -> int:
    """The ticks of work by which a running step is ahead, or 0 if that is not noticeable."""
    if real.actual is None or job.quantity == 1:
        return 0
    hours = timeline.shop.hours(
        bar.machine, bar.worker if timeline.machines[bar.machine].tending == "all" else None
    )
    planned_left = hours.worked(to_ticks(bar.end)) - hours.worked(timeline.now)
    lead = planned_left - shop.work(job, real, real.actual.machine, real.actual.worker).length
    whole = shop.work(job, replace(real, pieces_done=0), real.actual.machine, real.actual.worker).length
    return lead if abs(lead) > NOTICEABLE * whole else 0
