"""Progress that the planner types for many steps at once. It is recorded as an export's would be."""

from collections.abc import Mapping
from dataclasses import replace

from core.analysis.timeline import Key
from core.formats.report import State, StepReport
from core.model.project import Project
from core.update.records import Recorder
from core.update.repairs import repaired
from core.update.run import following, line_at
from core.update.steps import Step


def record_progress(project: Project, now: float, entries: Mapping[Key, StepReport]) -> Project:
    """Steps with no entry went by the plan, or are finished if a later one has begun."""
    line = line_at(project, now)
    recorder, jobs = Recorder(project.instance, line, line.instance, overrule=True), []
    for job in line.instance.jobs:
        said = [entries.get((job.name, step)) for step in range(1, len(job.operations) + 1)]
        if not any(said):
            jobs.append(job)
            continue
        steps = [
            Step(
                operation,
                said[at] or StepReport("", state=_implied(said, at, bool(operation.actual))),
                at + 1,
            )
            for at, operation in enumerate(job.operations)
        ]
        jobs.append(recorder.job(job, steps) or job)
    return following(project, repaired(replace(line.instance, jobs=tuple(jobs)), recorder))


def _implied(said: list[StepReport | None], at: int, has_begun: bool) -> State | None:
    if any(earlier and earlier.state != State.FINISHED for earlier in said[:at]):
        return State.OPEN if has_begun else None
    return State.FINISHED if any(later and later.state != State.OPEN for later in said[at + 1 :]) else None
