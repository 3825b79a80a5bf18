"""The line in a dialog that says, before it is confirmed, how far the present would move."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, SignalInstance

from core.i18n import _
from core.model.news import Topic
from core.model.problems import ProblemError
from core.model.project import Project
from core.project.outcome import Command
from fjsp_desktop.common.forms import FormDialog
from fjsp_desktop.common.messages import label
from fjsp_desktop.planning.context import PlanContext
from fjsp_desktop.results.latest_task import LatestTask


def preview_present_time(
    context: PlanContext,
    dialog: FormDialog,
    read: Callable[[], Command],
    *edits: SignalInstance,
) -> None:
    """Adds the line to `dialog`.

    After each of `edits`, it tries the command that `read` makes of the form.
    """
    line = label()
    previews = LatestTask(dialog)
    line.setObjectName("advance")
    line.setStyleSheet("font-weight: 600")
    line.setWordWrap(True)
    line.setAlignment(Qt.AlignmentFlag.AlignTop)
    line.setMinimumHeight(line.fontMetrics().lineSpacing() * 3)
    dialog.form.addRow(line)

    def words(command: Command, project: Project) -> str:
        try:
            sentences = [item.text for item in command(project).news if item.topic == Topic.PRESENT]
            return " ".join(sentences) or _("The present time does not change.")
        except ProblemError:
            return ""  # The entry may be half typed. The dialog gives the reason when it is confirmed.

    def update() -> None:
        line.setText(_("Counting the work until then…"))
        previews.ask_instead(partial(words, read(), context.project), context.quick)

    previews.done.connect(line.setText)
    dialog.finished.connect(previews.cancel)
    for edit in edits:
        edit.connect(update)
    update()
