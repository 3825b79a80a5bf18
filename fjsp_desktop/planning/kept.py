"""Keeping named plans, and going back to one."""

from collections.abc import Container
from dataclasses import replace
from itertools import count

from PySide6.QtWidgets import QLineEdit, QWidget

from core.i18n import _
from core.model.project import Plan
from core.update.digests import within
from fjsp_desktop.common.forms import FormDialog, refusal
from fjsp_desktop.document.document import Document


def free_name(template: str, taken: Container[str]) -> str:
    return next(name for number in count(1) if (name := template.format(number=number)) not in taken)


def keep(document: Document, plan: Plan, name: str) -> Plan:
    project, kept = document.project, replace(plan, name=name)
    document.apply(
        _("Keep “{plan}”").format(plan=name), replace(project, kept_plans=(*project.kept_plans, kept))
    )
    return kept


def ask_to_keep(parent: QWidget, document: Document) -> None:
    hint = _(
        "The plan is kept in the file with the data that it was made for, to compare with or go back to."
    )
    dialog = FormDialog(parent, _("Keep this plan"), _("Keep"), hint)
    plan = document.project.plan
    suggestion = free_name(_("Plan {number}"), {kept.name for kept in document.project.kept_plans})
    if plan and (name := _ask_name(dialog, document, suggestion, None)):
        keep(document, plan, name)


def ask_to_rename(parent: QWidget, document: Document, plan: Plan) -> None:
    if name := _ask_name(FormDialog(parent, _("Rename plan"), _("Rename")), document, plan.name, plan):
        plans = tuple(
            replace(kept, name=name) if kept is plan else kept for kept in document.project.kept_plans
        )
        document.apply(_("Rename plan"), replace(document.project, kept_plans=plans))


def discard(document: Document, plan: Plan) -> None:
    plans = tuple(kept for kept in document.project.kept_plans if kept is not plan)
    document.apply(_("Delete “{plan}”").format(plan=plan.name), replace(document.project, kept_plans=plans))


def go_back(document: Document, plan: Plan) -> None:
    """To its data too, so that the plan is not out of date."""
    project = replace(document.project, instance=plan.instance, plan=replace(plan, name=""))
    if plan.instance != document.instance:
        project = replace(project, export_digests=within(project.export_digests, plan.instance))
    document.apply(_("Go back to “{plan}”").format(plan=plan.name), project)


def _ask_name(dialog: FormDialog, document: Document, suggestion: str, own: Plan | None) -> str | None:
    field = QLineEdit(suggestion, maxLength=80)
    field.selectAll()
    dialog.form.addRow(_("&Name"), field)
    field.setFocus()

    def name() -> str:
        text = field.text().strip()
        if not text:
            raise refusal(_("Give the plan a name."))
        if any(plan.name == text and plan is not own for plan in document.project.kept_plans):
            raise refusal(_("Another plan is already named “{plan}”.").format(plan=text))
        return text

    return dialog.ask(name)
