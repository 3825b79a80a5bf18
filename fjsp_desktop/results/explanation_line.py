"""The line under the chart: why the selection is where it is, or else what the chart shows."""

from core.i18n import _
from core.model.schedule import ScheduledOperation
from fjsp_desktop.gantt.layout.times import Times
from fjsp_desktop.gantt.widget.tooltips import chance_sentence
from fjsp_desktop.results.presenter import Presenter


def sentence(presenter: Presenter, job: str | None, item: ScheduledOperation | None) -> str:
    """Explains the selected operation or job. With nothing selected, it says what to do next."""
    study = presenter.study
    if study is None:
        return ""
    if study.explanation is None:
        return _("Solving: this is the best plan so far.")
    if item:
        return study.explanation.why(item.job, item.step)
    if job:
        entry = study.layout.jobs[study.layout.job_index[job]]
        if entry.lateness or job in study.layout.timeline.held:
            return study.explanation.why_late(job)
        if entry.job.cancelled:
            return _("{job} is cancelled.").format(job=job)
        times = Times(study.plan.instance)
        ends = _("{job} ends at {time}.").format(job=job, time=times.moment(entry.finish))
        return (
            f"{ends} {chance_sentence(entry.chance, times)}"
            if entry.chance and entry.chance.is_open
            else ends
        )
    if presenter.out_of_date and presenter.document.instance.now is not None:
        return _("Replan (F7) brings this plan up to date, changing as little as it can.")
    if presenter.out_of_date:
        return _("Improve (F6) adapts this plan to the new data. Solve (F5) makes a new plan.")
    if study.emphasis:
        return study.emphasis.caption
    return _("Click a bar to see its job's route and what it waited for. Drag it to move it.")
