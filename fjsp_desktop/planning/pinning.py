"""Pinning the selected operation, and freezing the opening of the plan."""

from collections.abc import Callable

from core.analysis.timeline import step_name
from core.i18n import _
from core.model.project import Project
from core.planning import pins
from core.planning.edits import adopt
from fjsp_desktop.forms import FormDialog
from fjsp_desktop.moments import MomentEdit, moment_units
from fjsp_desktop.planning.desk import Desk


def pin(desk: Desk, to_start: bool) -> None:
    project, schedule, item = desk.project, desk.plan.schedule, desk.selected
    name = step_name(item.job, item.step)
    if desk.change(
        _("Pin {step}").format(step=name),
        lambda: adopt(project, pins.pin(project.instance, schedule, item.job, item.step, to_start)),
    ):
        text = (
            _("{step} is pinned to {machine} and to its start.")
            if to_start
            else _("{step} is pinned to {machine}.")
        )
        desk.centre.say(text.format(step=name, machine=item.machine))


def unpin(desk: Desk) -> None:
    project, item = desk.project, desk.selected
    text = _("Unpin {step}").format(step=step_name(item.job, item.step))
    desk.change(text, lambda: adopt(project, pins.unpin(project.instance, item.job, item.step)))


def ask_to_freeze(desk: Desk) -> None:
    project, schedule, item = desk.project, desk.plan.schedule, desk.chart.selected
    hint = _("All that starts before this time is pinned, trips included. Solve and Improve plan the rest.")
    dialog = FormDialog(desk.centre, _("Freeze the plan"), _("Freeze"), hint)
    now = moment_units(project.instance.now or 0, project.instance)
    suggestion = (
        item.end if item else project.instance.frozen_until or round(now + (schedule.makespan - now) / 4)
    )
    field = MomentEdit(project.instance, suggestion)
    dialog.form.addRow(_("Freeze &until"), field)

    def read() -> Callable[[], Project]:
        until = field.units()
        return lambda: adopt(project, pins.freeze(project.instance, schedule, until))

    desk.ask(dialog, read)


def unfreeze(desk: Desk) -> None:
    project = desk.project
    desk.change(_("Unfreeze the plan"), lambda: adopt(project, pins.unfreeze(project.instance)))
