"""Asks where and when to work overtime, and shows who would come in."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QComboBox, QWidget

from core.i18n import _
from core.model.capabilities import Capabilities
from core.model.instance import Instance
from core.model.problems import ProblemError
from core.model.wording import some_names
from core.planning.changes.overtime import add_overtime, this_saturday
from core.project import events
from fjsp_desktop.common.forms import FormDialog
from fjsp_desktop.common.messages import label
from fjsp_desktop.common.moments import MomentEdit
from fjsp_desktop.document.document import Document, Performed
from fjsp_desktop.editors.dialogs import check_and_warn

OUTCOME_LINES = 5


def has_shifts(instance: Instance) -> bool:
    """Tells whether any machine or worker has shifts, without which overtime means nothing."""
    return any(m.shifts for m in instance.machines) or any(w.shifts for w in instance.workers)


def ask_for_overtime(parent: QWidget, document: Document, machines: Sequence[str] = ()) -> str:
    """Asks for overtime, by default on `machines`, and adds it as one undo step. Returns the news."""
    instance = document.instance
    plan = document.project.plan
    if not check_and_warn(parent, instance):
        return ""
    hint = _("The workers that it needs come in too. For overtime on another day, change the dates.")
    dialog = FormDialog(parent, _("Work this Saturday"), _("Add overtime"), hint)
    scopes = _scopes(instance, machines)
    where = QComboBox()
    outcome = label(hint=True)
    where.addItems([title for title, _names in scopes])
    where.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    outcome.setMinimumHeight(OUTCOME_LINES * outcome.fontMetrics().height())

    def chosen() -> Sequence[str] | None:
        return scopes[where.currentIndex()][1]

    suggested = this_saturday(instance, chosen())
    begin, end = (MomentEdit(instance, moment) for moment in suggested)
    end.follow(begin)
    dialog.form.addRow(_("Where"), where)
    dialog.form.addRow(_("From"), begin)
    dialog.form.addRow(_("To"), end)
    dialog.form.addRow(outcome)

    def answer() -> Performed:
        command = partial(events.add_overtime, where=chosen(), begin=begin.moment(), end=end.moment())
        return document.perform(_("Add overtime"), command)

    def preview() -> None:
        dialog.show_problem("")
        try:
            added = add_overtime(
                instance, chosen(), begin.moment(), end.moment(), plan.schedule if plan else None
            )
            outcome.setText("\n".join(events.describe_overtime(added)))
        except ProblemError as error:
            outcome.setText(str(error.problems[0]))

    def suggest() -> None:
        nonlocal suggested
        if (begin.moment(), end.moment()) == suggested:
            suggested = this_saturday(instance, chosen())
            for field, moment in zip((begin, end), suggested, strict=True):
                field.set_moment(moment)
        preview()

    where.currentIndexChanged.connect(suggest)
    begin.changed.connect(preview)
    end.changed.connect(preview)
    preview()
    if (done := dialog.ask(answer)) is None:
        return ""
    return " ".join([done.outcome.summary(), _("Plan again to use the hours.")])


def _scopes(instance: Instance, machines: Sequence[str]) -> list[tuple[str, Sequence[str] | None]]:
    """Returns the title and the places of each choice, with `machines` or else the whole shop first."""
    shop = Capabilities(instance)
    # The chart may show a machine that the tables no longer have.
    machines = [name for name in machines if name in shop.machines]
    scopes: list[tuple[str, Sequence[str] | None]] = [(some_names(machines), machines)] if machines else []
    scopes.append((_("The whole shop"), None))
    scopes += [
        (_("Work centre {name}").format(name=centre), [centre])
        for centre, members in shop.centres.items()
        if members != [centre]
    ]
    return scopes + [(name, [name]) for name in shop.machines if [name] != list(machines)]
