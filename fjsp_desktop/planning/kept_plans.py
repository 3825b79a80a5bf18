"""Keeping named plans, and going back to one."""

from collections.abc import Container
from functools import partial
from itertools import count

from PySide6.QtWidgets import QLineEdit, QWidget

from core.i18n import _
from core.model.project import Plan, Project
from core.project import kept_plans
from core.project.outcome import Outcome
from fjsp_desktop.common.forms import FormDialog
from fjsp_desktop.document.document import Document


def free_name(template: str, taken: Container[str]) -> str:
    """Fills the template's `{number}` with the lowest number that gives a name which is not taken."""
    return next(name for number in count(1) if (name := template.format(number=number)) not in taken)


def ask_to_keep(parent: QWidget, document: Document) -> None:
    """Asks for a name, and keeps the current plan under it."""
    hint = _(
        "A copy of this plan and its data is kept in the file. You can compare with it, or go back to it."
    )
    dialog = FormDialog(parent, _("Keep this plan"), _("Keep"), hint)
    suggestion = free_name(_("Plan {number}"), {plan.name for plan in document.project.kept_plans})
    field = _name_field(dialog, suggestion)

    def keep() -> object:
        name = field.text().strip()
        return document.perform(_("Keep “{plan}”").format(plan=name), partial(kept_plans.keep, name=name))

    dialog.ask(keep)


def ask_to_rename(parent: QWidget, document: Document, plan: Plan) -> None:
    """Asks for a kept plan's new name, and gives it that."""
    dialog = FormDialog(parent, _("Rename plan"), _("Rename"))
    field = _name_field(dialog, plan.name)

    def rename(project: Project) -> Outcome:
        return kept_plans.rename(project, plan.name, field.text().strip())

    dialog.ask(lambda: document.perform(_("Rename plan"), rename))


def discard(document: Document, plan: Plan) -> None:
    """Deletes a kept plan, as an undo step."""
    document.perform(_("Delete “{plan}”").format(plan=plan.name), partial(kept_plans.discard, name=plan.name))


def go_back(document: Document, plan: Plan) -> None:
    """Makes a kept plan and its data the current ones, as an undo step."""
    document.perform(
        _("Go back to “{plan}”").format(plan=plan.name), partial(kept_plans.go_back, name=plan.name)
    )


def _name_field(dialog: FormDialog, suggestion: str) -> QLineEdit:
    field = QLineEdit(suggestion, maxLength=80)
    field.selectAll()
    dialog.form.addRow(_("&Name"), field)
    field.setFocus()
    return field
