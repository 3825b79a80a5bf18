"""Asks how to split an order into lots, and joins lots again."""

import re
from functools import partial

from PySide6.QtWidgets import QComboBox, QLineEdit, QSpinBox, QWidget

from core.i18n import _
from core.model.instance import Instance, Job
from core.planning.changes.lots import even_quantities
from core.project import events
from fjsp_desktop.common.forms import FormDialog, refusal
from fjsp_desktop.document.document import Document, Performed
from fjsp_desktop.editors.dialogs import check_and_warn

MOST_LOTS = 100


def splittable(instance: Instance) -> list[Job]:
    """Returns the jobs that have enough pieces to be split into lots."""
    return [job for job in instance.jobs if job.quantity > 1 and not job.cancelled]


def split_orders(instance: Instance) -> list[str]:
    """Returns the names of the orders that have been split into lots."""
    return list(dict.fromkeys(job.lot_of for job in instance.jobs if job.lot_of and not job.cancelled))


def ask_to_split(parent: QWidget, document: Document, name: str | None = None) -> str:
    """Asks for the lots of a job, by default of `name`, and splits it as one undo step. Returns the news."""
    instance = document.instance
    if not check_and_warn(parent, instance):
        return ""
    hint = _("Each lot moves on as soon as it is ready. Every lot needs the fixed time of each step again.")
    dialog = FormDialog(parent, _("Split into lots"), _("Split"), hint)
    jobs = {job.name: job for job in instance.jobs}
    job = QComboBox()
    lots = QSpinBox(minimum=2)
    quantities = QLineEdit()
    job.addItems(list(jobs))
    job.setCurrentText(name or next((each.name for each in splittable(instance)), ""))

    def share_evenly() -> None:
        quantity = jobs[job.currentText()].quantity
        lots.setMaximum(max(2, min(int(quantity), MOST_LOTS)))
        quantities.setText(" + ".join(map(str, even_quantities(quantity, lots.value()))))

    def answer() -> Performed:
        typed = re.split(r"[\s+,;，；、]+", quantities.text().strip())
        if not all(re.fullmatch(r"[0-9]{1,10}(\.[0-9]{1,3})?", pieces) for pieces in typed):
            raise refusal(_("Give the pieces of each lot as whole numbers, like 40 + 60."))
        command = partial(
            events.split,
            job=job.currentText(),
            quantities=[float(pieces) if "." in pieces else int(pieces) for pieces in typed],
        )
        return document.perform(_("Split into lots"), command)

    job.currentIndexChanged.connect(share_evenly)
    lots.valueChanged.connect(share_evenly)
    share_evenly()
    dialog.form.addRow(_("Job"), job)
    dialog.form.addRow(_("Lots"), lots)
    dialog.form.addRow(_("Pieces in each"), quantities)
    lots.setFocus()
    lots.selectAll()
    done = dialog.ask(answer)
    return done.outcome.summary() if done else ""


def ask_to_join(parent: QWidget, document: Document, name: str | None = None) -> str:
    """Asks whose lots to join, by default those of the lot `name`, and joins them. Returns the news."""
    instance = document.instance
    if not check_and_warn(parent, instance):
        return ""
    dialog = FormDialog(parent, _("Join lots"), _("Join"), _("The order's lots become one job again."))
    order = QComboBox()
    order.addItems(split_orders(instance))
    order.setCurrentText(next((job.lot_of or "" for job in instance.jobs if job.name == name), ""))
    dialog.form.addRow(_("Lots of"), order)
    done = dialog.ask(
        lambda: document.perform(_("Join lots"), partial(events.join, order=order.currentText()))
    )
    return done.outcome.summary() if done else ""
