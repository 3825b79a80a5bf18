"""The line in a dialog that says, before it is confirmed, how far the present would move."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, SignalInstance

from core.i18n import _
from core.model.problems import ProblemError
from core.model.project import Project
from core.planning.advance import describe_advance
from fjsp_desktop.common.forms import FormDialog
from fjsp_desktop.common.messages import label
from fjsp_desktop.planning.context import PlanContext
from fjsp_desktop.results.latest import Latest


def preview_advance(
    context: PlanContext,
    dialog: FormDialog,
    read: Callable[[], Callable[[], Project]],
    *edits: SignalInstance,
) -> None:
    """`read` is as for `PlanContext.ask`. Its task is tried after each edit, so the counts are exact."""
    before, line, previews = context.project.instance, label(), Latest(dialog)
    line.setObjectName("advance")
    line.setStyleSheet("font-weight: 600")
    line.setWordWrap(True)
    line.setAlignment(Qt.AlignmentFlag.AlignTop)
    line.setMinimumHeight(line.fontMetrics().lineSpacing() * 3)
    dialog.form.addRow(line)

    def words(task: Callable[[], Project]) -> str:
        try:
            return describe_advance(before, task().instance) or _("The present stays where it is.")
        except ProblemError:
            return ""  # The entry may be half typed. The dialog gives the reason when it is confirmed.

    def show(text: str) -> None:
        if not previews.busy:
            line.setText(text)

    def update() -> None:
        line.setText(_("Counting the work until then…"))
        previews.ask(partial(words, read()), context.quick)

    previews.done.connect(show)
    dialog.finished.connect(previews.cancel)
    for edit in edits:
        edit.connect(update)
    update()
