"""Progress that the planner types for many steps at once. It is recorded as an export's would be."""

from collections.abc import Mapping
from dataclasses import replace

from core.analysis.timeline import Key, Timeline
from core.formats.report import State, StepReport
from core.model.instance import Instance, Job
from core.model.project import Project
from core.update.consistency import made_consistent
from core.update.merge import timeline_at
from core.update.questions import Interview
from core.update.recorder import Recorder
from core.update.steps import Step


def record_progress(project: Project, now: float, entries: Mapping[Key, StepReport]) -> Instance:
    """Returns the shop at `now`, with the typed progress.

    Steps with no entry went by the plan, or are finished if a later one has begun.
    """
    timeline = timeline_at(project, now)
    recorder = Recorder(project.instance, timeline, timeline.instance, True, Interview({}))
    typed = {job for job, _step in entries}
    jobs = [
        recorder.job(job, _steps(job, entries, timeline)) if job.name in typed else job
        for job in timeline.instance.jobs
    ]
    return made_consistent(replace(timeline.instance, jobs=tuple(jobs)), recorder)


def _steps(job: Job, entries: Mapping[Key, StepReport], timeline: Timeline) -> list[Step]:
    typed = [entries.get((job.name, step)) for step in range(1, len(job.operations) + 1)]
    steps = []
    for at, operation in enumerate(job.operations):
        report = typed[at] or StepReport("", state=_implied(typed, at, bool(operation.actual)))
        # The table shows each step's machine, so that is the one that is meant.
        shown = operation.actual or timeline.bars.get((job.name, at + 1))
        if report.state == State.STARTED and report.machine is None and shown:
            report = replace(report, machine=shown.machine)
        steps.append(Step(operation, report, at + 1))
    return steps


def _implied(report: list[StepReport | None], at: int, has_begun: bool) -> State | None:
    if any(earlier and earlier.state != State.FINISHED for earlier in report[:at]):
        return State.OPEN if has_begun else None
    return State.FINISHED if any(later and later.state != State.OPEN for later in report[at + 1 :]) else None
