"""The breakdown dialog's offer to let the running operation go to another machine."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QCheckBox

from core.analysis.timeline import step_name_in
from core.i18n import _
from core.model.problems import ProblemError
from core.model.project import Project
from core.planning.changes.interruption import Stranded, stranded_steps
from core.planning.edits import job_named, operation_at
from core.project.events import take_off
from core.project.outcome import Command, Outcome
from fjsp_desktop.common.forms import FormDialog, NumberBox, refusal
from fjsp_desktop.planning.context import PlanContext
from fjsp_desktop.results.latest_task import LatestTask


class TakeOffOffer(QObject):
    """Adds rows to the breakdown dialog, shown only if another machine could do the running operation."""

    def __init__(
        self,
        context: PlanContext,
        dialog: FormDialog,
        read: Callable[[], Command],
        machine: Callable[[], str],
    ) -> None:
        """`read` makes the command that records the breakdown of `machine`."""
        super().__init__(dialog)
        self._context = context
        self._dialog = dialog
        self._form = dialog.form
        self._read = read
        self._machine = machine
        self._stranded: Stranded | None = None
        self._is_chosen_by_hand = False
        self.leave = QCheckBox()
        self.pieces = NumberBox(0, 0)
        self._form.addRow(self.leave)
        self._form.addRow(_("&Pieces done"), self.pieces)
        self.leave.toggled.connect(self.pieces.setEnabled)
        self.leave.clicked.connect(self._note_choice)
        self._trials = LatestTask(self)
        self._trials.done.connect(self._show)
        dialog.finished.connect(self._trials.cancel)
        self._show(None)

    def refresh(self) -> None:
        """Looks again for such an operation. Call it after each edit of the breakdown."""
        trial = partial(_stranded_on, self._machine(), self._read(), self._context.project)
        self._trials.ask_instead(trial, self._context.quick)

    def command(self) -> Command:
        """Returns the command to run after the breakdown's. It changes nothing unless the box is ticked."""
        if self._trials.busy:
            self._trials.cancel()
            trial = partial(_stranded_on, self._machine(), self._read(), self._context.project)
            shown = self._stranded
            self._show(self._context.work(trial))
            if self._stranded and self._stranded != shown:
                raise refusal(_("An operation is running there. Please check what should become of it."))
        if self._stranded is None or not self.leave.isChecked():
            return Outcome
        return partial(
            take_off, step=(self._stranded.job, self._stranded.step), pieces_done=self.pieces.value()
        )

    def _note_choice(self) -> None:
        self._is_chosen_by_hand = True

    def _show(self, stranded: Stranded | None) -> None:
        before = self._stranded
        self._stranded = stranded
        self._form.setRowVisible(self.leave, stranded is not None)
        if stranded is None:
            self._form.setRowVisible(self.pieces, False)
            return
        instance = self._context.project.instance
        step = stranded.job, stranded.step
        quantity = job_named(instance, stranded.job).quantity_of(operation_at(instance, *step))
        text = _("&Let the rest of {step} go to another machine, with a new setup")
        self.leave.setText(text.format(step=step_name_in(instance, *step).replace("&", "&&")))
        if not self._is_chosen_by_hand:
            self.leave.setChecked(stranded.is_worth_moving)
        self.pieces.setEnabled(self.leave.isChecked())
        self._form.setRowVisible(self.pieces, quantity > 1)
        # A count that was typed stays while only the end of the repair is edited.
        if before is None or before._replace(is_worth_moving=stranded.is_worth_moving) != stranded:
            self.pieces.setMaximum(quantity)
            self.pieces.setSuffix(" " + _("of {quantity:,}").format(quantity=quantity))
            self.pieces.setValue(stranded.pieces_done)
        if self._dialog.isVisible():
            self._dialog.grow_to_fit()


def _stranded_on(machine: str, breakdown: Command, project: Project) -> Stranded | None:
    try:
        instance = breakdown(project).project.instance
    except ProblemError:
        return None  # The entry may be half typed. The dialog gives the reason when it is confirmed.
    return next((step for step in stranded_steps(instance) if step.machine == machine), None)
