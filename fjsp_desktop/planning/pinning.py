"""Pinning the selected operation, and freezing the opening of the plan."""

from functools import partial

from core.i18n import _
from core.project import by_hand
from fjsp_desktop.common.forms import FormDialog
from fjsp_desktop.common.moments import MomentEdit, moment_units
from fjsp_desktop.planning.context import PlanContext


def pin(context: PlanContext, to_start: bool) -> None:
    """Pins the selected operation to its machine, and with `to_start` also to its start."""
    command = context.on_selected(partial(by_hand.pin, to_start=to_start))
    context.report(context.change(_("Pin {step}").format(step=context.selected_name), command))


def unpin(context: PlanContext) -> None:
    """Removes the selected operation's pin."""
    context.change(_("Unpin {step}").format(step=context.selected_name), context.on_selected(by_hand.unpin))


def ask_to_freeze(context: PlanContext) -> None:
    """Asks for a time, and freezes all that starts before it."""
    project = context.project
    schedule = context.plan.schedule
    item = context.chart.selected
    hint = _(
        "Work and trips that start before this time stay as they are. Solve and Improve plan only the rest."
    )
    dialog = FormDialog(context.chart_area, _("Freeze the plan"), _("Freeze"), hint)
    now = moment_units(project.instance.now or 0, project.instance)
    suggestion = (
        item.end if item else project.instance.frozen_until or round(now + (schedule.makespan - now) / 4)
    )
    field = MomentEdit(project.instance, suggestion)
    dialog.form.addRow(_("Freeze &until"), field)
    context.ask(dialog, lambda: partial(by_hand.freeze, until=field.units()))


def unfreeze(context: PlanContext) -> None:
    """Frees the work that was frozen."""
    context.change(_("Unfreeze the plan"), by_hand.unfreeze)
