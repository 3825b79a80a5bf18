"""The times that dialogs suggest before the planner types any."""

from datetime import datetime

from core.model.instance import SECONDS_PER_UNIT, Instance
from core.project.present import present
from fjsp_desktop.common.moments import moment_units
from fjsp_desktop.planning.context import PlanContext

USUAL_LEAD_SECONDS = 48 * 3600


def likely_present(context: PlanContext, days_after: int = 0) -> float:
    """Returns the computer's time if that falls within the plan, or else the present on record.

    The plan counts as lasting `days_after` days longer than it does.
    """
    instance = context.project.instance
    clock = moment_units(datetime.now().replace(second=0, microsecond=0), instance) if instance.start else 0
    plan = context.project.plan
    grace = days_after * 86_400 / SECONDS_PER_UNIT[instance.time_unit]
    is_running = plan and present(instance) < clock <= plan.schedule.makespan + grace
    return clock if is_running else present(instance)


def usual_length(instance: Instance, seconds: int, otherwise: float) -> int:
    """Returns `seconds` in the shop's unit, or `otherwise` for a shop with no calendar."""
    return seconds // SECONDS_PER_UNIT[instance.time_unit] if instance.start else max(1, round(otherwise))


def usual_due_date(context: PlanContext) -> float:
    """Returns a due date to suggest for an urgent order."""
    instance = context.project.instance
    now = likely_present(context)
    return now + usual_length(instance, USUAL_LEAD_SECONDS, (context.plan.schedule.makespan - now) / 2)
