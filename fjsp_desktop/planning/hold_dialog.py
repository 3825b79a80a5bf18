"""The dialog that holds a job, lifts its hold, or cancels it."""

from functools import partial

from PySide6.QtWidgets import QComboBox, QRadioButton, QWidget

from core.i18n import _
from core.model.components import top_orders
from core.model.instance import Instance
from core.planning.changes.events import release_warning, waiting_for
from core.planning.changes.holds import first_to_hold, open_steps
from core.planning.edits import job_named
from core.project import events
from core.project.outcome import Command
from core.update.wording import step_title
from fjsp_desktop.common.forms import FormDialog
from fjsp_desktop.common.messages import label


class HoldDialog(FormDialog):
    """Chooses a job and what to do with it, and says what that will mean."""

    def __init__(self, parent: QWidget, instance: Instance, chosen: str) -> None:
        super().__init__(parent, _("Hold or cancel a job"), _("OK"))
        self._instance = instance
        self.job = QComboBox()
        components = top_orders(instance.jobs)
        live = [job.name for job in instance.jobs if not job.cancelled]
        self.job.addItems(sorted(live, key=components.__contains__))
        self.job.setCurrentText(chosen)
        self.lift = QRadioButton(_("Re&lease it from hold"))
        self.hold = QRadioButton(_("Put it on &hold from"))
        self.step = QComboBox()
        self.step.setAccessibleName(_("Operation"))
        self.drop = QRadioButton(_("&Cancel it"))
        self.effect = label(hint=True)
        self.effect.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        self.form.addRow(_("&Job"), self.job)
        self.form.addRow(self.lift)
        self.form.addRow(self.hold, self.step)
        self.form.addRow(self.drop)
        self.form.addRow(self.effect)
        self.job.currentTextChanged.connect(self._offer)
        for choice in (self.lift, self.hold, self.drop):
            choice.toggled.connect(self._explain)
        self._offer()
        self.job.setFocus()

    def command(self) -> Command:
        """Returns the command that the form asks for."""
        job = self.job.currentText()
        if self.hold.isChecked():
            return partial(events.hold, job=job, step=self.step.currentData())
        return partial(events.lift_hold if self.lift.isChecked() else events.cancel, job=job)

    def _offer(self) -> None:
        self.ok.setEnabled(self.job.count() > 0)
        if not self.job.count():
            return
        job = job_named(self._instance, self.job.currentText())
        self.step.clear()
        for at in open_steps(job):
            title = step_title(job.operations[at - 1], at)
            is_running = job.operations[at - 1].actual is not None
            self.step.addItem(_("{step}, which stops now").format(step=title) if is_running else title, at)
        self.step.setCurrentIndex(self.step.findData(first_to_hold(job)))
        is_held = any(step.on_hold for step in job.operations)
        self.form.setRowVisible(self.lift, is_held)
        if not self.drop.isChecked():
            (self.lift if is_held else self.hold).setChecked(True)
        self._explain()

    def _explain(self) -> None:
        job = self.job.currentText()
        self.step.setEnabled(self.hold.isChecked())
        if self.lift.isChecked():
            lines = [_("The next replan plans it again.")]
        elif self.hold.isChecked():
            lines = [_("It keeps its data and its pins, but is not planned until you release it.")]
            if waiting := waiting_for(self._instance, job):
                lines.append(_("These orders wait for it: {names}.").format(names=", ".join(waiting)))
        else:
            lines = [_("The job finishes its running operation or trip, then leaves the plan.")]
            lines.append(release_warning(self._instance, job))
        self.effect.setText(" ".join(lines).strip())
