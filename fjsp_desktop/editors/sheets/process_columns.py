"""A step's columns for ovens, overlap, unattended work, and for what is true of one order alone."""

from collections.abc import Sequence

from core.formats.sheets.cells import is_mark
from core.i18n import _
from core.model.instance import Instance, Operation
from fjsp_desktop.common.moments import format_moment, parse_moment
from fjsp_desktop.editors.sheets.jobs import families
from fjsp_desktop.editors.sheets.named import field, optional_number, optional_text, tick_field
from fjsp_desktop.editors.sheets.sheet import Column, Kind
from fjsp_desktop.editors.sheets.steps import Step


def offered_processes(
    instance: Instance, steps: Sequence[Operation], of_jobs: bool, everything: bool
) -> set[str]:
    """Returns the columns to show although no step uses them.

    Even with `everything`, it leaves out those that could have no effect in this shop.
    """
    has_ovens = any(machine.capacity is not None for machine in instance.machines)
    offered = {"size"} if has_ovens else set()
    if not everything:
        return offered
    offered.add("send_ahead")
    if any(step.per != 1 for step in steps):
        offered.add("whole_cycles")
    if has_ovens or any(machine.setups for machine in instance.machines):
        offered.add("family")
    if instance.workers or any(machine.shifts for machine in instance.machines):
        offered.add("unattended")
    if of_jobs:
        offered |= {"quantity", "release", "on_hold"}
    return offered


def process_columns(instance: Instance) -> list[Column[Step]]:
    """Returns all of these columns, whether a step uses them or not."""
    return [
        tick_field(
            "whole_cycles",
            _("Whole cycles"),
            _(
                "Each cycle holds the number of pieces under Per, and takes its full time even if it is "
                "not full."
            ),
        ),
        optional_number(
            "size",
            _("Size in the oven"),
            _("How much of an oven's size all of the step's pieces take. Empty means 1."),
            blank=1,
        ),
        optional_text(
            "family",
            _("Step family"),
            hint=_("Replaces the order's family for this step, in setups and in an oven's loads."),
            choices=families(instance),
        ),
        optional_number(
            "send_ahead",
            _("Transfer quantity"),
            _("The next step may start once this many pieces are done. They go by hand or conveyor."),
        ),
        tick_field(
            "unattended",
            _("Unattended"),
            _("It starts in working time, and then runs on outside the shifts, with no worker."),
        ),
        optional_number(
            "quantity", _("Step quantity"), _("Replaces the order's quantity for this step, as after scrap.")
        ),
        field(
            "release",
            _("Material date"),
            lambda moment: "" if moment is None else format_moment(moment, instance),
            lambda text: None if is_mark(text) else parse_moment(text),
            Kind.MOMENT,
            hint=_("The earliest start of this step. The steps before it need not wait."),
        ),
        tick_field(
            "on_hold",
            _("On hold"),
            _("This step, those after it and whatever waits for the order are not planned."),
        ),
    ]
