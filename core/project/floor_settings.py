"""The commands that fit a plan to the floor: how much its times vary, and working just in time."""

from dataclasses import replace

from core.analysis.figures import figures
from core.i18n import _
from core.model.project import Project
from core.project.outcome import Outcome
from core.project.plans import with_changed_plan, with_data


def set_variation(project: Project, variation: float) -> Outcome:
    """Sets the variation. The plan stays current, and the next search plans for it."""
    return Outcome(with_data(project, replace(project.instance, variation=variation)))


def set_just_in_time(project: Project, margin: float | None) -> Outcome:
    """Sets the margin for later searches, and shifts a current plan to it. None starts work early again."""
    from core.planning.retiming.just_in_time import just_in_time, with_margin

    changed = replace(project, settings=replace(project.settings, just_in_time=margin))
    plan = project.plan
    if plan is None or project.plan_is_out_of_date or margin == project.settings.just_in_time:
        return Outcome(changed)
    if margin is not None and project.settings.just_in_time is None:
        schedule = just_in_time(plan.instance, plan.schedule, margin)  # what was put off by hand stays so
    else:
        schedule = with_margin(plan.instance, plan.schedule, margin)
    before = figures(plan.instance, plan.schedule).stock_days
    after = figures(plan.instance, schedule).stock_days
    text = _("Early orders now lie in stock for {after:,.0f} days in all, and did for {before:,.0f}.")
    outcome = Outcome(with_changed_plan(changed, replace(plan, schedule=schedule)))
    return outcome.with_news(text.format(before=before, after=after))
