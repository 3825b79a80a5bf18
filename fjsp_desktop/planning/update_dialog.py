"""The dialog that shows what an export would change, before anything does."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QFrame

from core.formats.importer import Reading, import_files
from core.i18n import _, ngettext
from core.model.memo import memoized
from core.model.news import News, Topic, tally
from core.model.problems import ProblemError
from core.project.outcome import Outcome
from core.project.present import present
from core.project.updating import UnansweredError, Update, preview
from core.update.last_export import import_base
from fjsp_desktop.common.forms import PROBLEMS_SHOWN, FormDialog, resize_within_screen
from fjsp_desktop.common.messages import label
from fjsp_desktop.common.moments import MomentEdit
from fjsp_desktop.common.waiting import wait_for
from fjsp_desktop.importing.dialog import ImportDialog
from fjsp_desktop.planning.context import PlanContext
from fjsp_desktop.planning.steadiness import add_steadiness
from fjsp_desktop.planning.suggested_times import likely_present
from fjsp_desktop.planning.update_questions import QuestionList
from fjsp_desktop.results.columns import Column
from fjsp_desktop.results.latest_task import LatestTask
from fjsp_desktop.results.table import RowTable

DAYS_AFTER_PLAN = 7
"""For so long after its end, a plan is still taken to be the one that today's export follows."""
ALARMING = (Topic.DISPUTED, Topic.SHORT)


def ask_for_update(context: PlanContext, path: Path) -> Outcome | None:
    """Reads an export and shows its changes. Returns the update if the planner accepts it.

    The import preview opens first only for a fault, or a question that the shop's profile does not answer.
    """
    project = context.project

    def read() -> Reading:
        return import_files([path], {}, import_base(project), project.import_profile, is_update=True)

    reading: Reading | None = wait_for(context.chart_area, _("Reading…"), read)
    if reading and reading.error:
        reading = _corrected(context, path, reading)
    if reading is None:
        return None
    dialog = UpdateDialog(context, path, reading)

    def answer() -> Outcome:
        outcome = dialog.outcome()
        settings = replace(outcome.project.settings, steadiness=dialog.change.steadiness())
        return replace(outcome, project=replace(outcome.project, settings=settings))

    return dialog.ask(answer)


def _corrected(context: PlanContext, path: Path, reading: Reading) -> Reading | None:
    dialog = ImportDialog(
        context.chart_area, path, import_base(context.project), reading.profile, is_update=True
    )
    dialog.ok.setText(_("Continue"))
    accepted = dialog.exec() == QDialog.DialogCode.Accepted
    dialog.deleteLater()
    return dialog.reading if accepted else None


class UpdateDialog(FormDialog):
    """Lists an export's changes and questions, and works them out again after each answer."""

    def __init__(self, context: PlanContext, path: Path, reading: Reading) -> None:
        super().__init__(
            context.chart_area, _("Update from {file}").format(file=path.name), _("Update and replan")
        )
        self._context = context
        self._path = path
        self._reading = reading
        self._entries: tuple[object, ...] = ()
        self._trial: Callable[..., Update]
        self.now = MomentEdit(context.project.instance, likely_present(context, DAYS_AFTER_PLAN))
        self.now.setMaximumWidth(260)
        self.asking = label()
        self.questions = QuestionList()
        self.tally = label()
        self.notes = label()
        self.table = RowTable(_("What the export changes"))
        self.table.setFrameShape(QFrame.Shape.StyledPanel)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.overrule = QCheckBox(
            _("Trust the &export where it differs from the progress that was reported here")
        )
        self.form.addRow(_("&Present time"), self.now)
        for row in (self.asking, self.questions, self.tally, self.notes, self.table, self.overrule):
            self.form.addRow(row)
        self.change = add_steadiness(self, context.project.settings.steadiness)
        self.form.setRowVisible(self.change, context.project.plan is not None)
        for heading in (self.asking, self.tally):
            heading.setStyleSheet("font-weight: 600")
        for line in (self.tally, self.notes):
            line.setWordWrap(True)
        for optional in (self.asking, self.questions, self.notes, self.overrule):
            self.form.setRowVisible(optional, False)
        buttons = self.findChild(QDialogButtonBox)
        assert buttons is not None
        how = buttons.addButton(_("&How the file is read…"), QDialogButtonBox.ButtonRole.ResetRole)
        how.setAutoDefault(False)
        how.clicked.connect(self._correct)
        self._previews = LatestTask(self)
        self._previews.done.connect(self._show)
        self.finished.connect(self._previews.cancel)
        for edit in (self.now.changed, self.overrule.toggled, self.questions.answered):
            edit.connect(self._preview)
        resize_within_screen(self, 940, 680)
        self._preview()

    def outcome(self) -> Update:
        """Returns the update that the form now describes. It is worked out again only after an edit."""
        update = self._context.work(self._trial_for_form())
        if update.open_questions:
            raise UnansweredError(update.open_questions)
        return update

    def _trial_for_form(self) -> Callable[[], Update]:
        entries = self.now.units(), dict(self.questions.answers), self.overrule.isChecked()
        if entries != self._entries:
            now, answers, overrule = entries
            self._entries = entries
            self._trial = memoized(latest=1)(partial(preview, now=now, answers=answers, overrule=overrule))
        return partial(self._trial, self._context.project, self._reading)

    def _preview(self) -> None:
        self.tally.setText(_("Comparing the export with the plan…"))
        self.ok.setEnabled(False)
        self._previews.ask_instead(partial(_outcome, self._trial_for_form()), self._context.quick)

    def _show(self, outcome: Update | ProblemError) -> None:
        if isinstance(outcome, ProblemError):
            self.tally.setText(_("That cannot be done."))
            self.table.fill((), ())
            self.show_problem("\n".join(map(str, outcome.problems[:PROBLEMS_SHOWN])))
            return
        self.show_problem("")
        self._show_questions(outcome)
        self.tally.setText(tally(outcome.news))
        notes = [item.text for item in outcome.news if not item.subject]
        if self._context.project.plan and self.now.units() == present(self._context.project.instance):
            notes.append(
                _("The present time is still that of the last plan. Set it to the time of the export.")
            )
        self.notes.setText("\n".join(notes))
        self.form.setRowVisible(self.notes, bool(notes))
        self.form.setRowVisible(self.overrule, any(item.topic == Topic.DISPUTED for item in outcome.news))
        read = [News(Topic.FILE, "", line) for line in self._reading.statements()]
        columns = [
            Column(
                _("What changed"), lambda row: row.topic.title, alarming=lambda row: row.topic in ALARMING
            ),
            Column(_("Order"), lambda row: row.subject),
            Column(_("Details"), lambda row: row.text),
        ]
        self.table.fill(columns, [*(item for item in outcome.news if item.subject), *read])

    def _show_questions(self, outcome: Update) -> None:
        unanswered = len(outcome.open_questions)
        self.ok.setEnabled(not unanswered)
        if unanswered:
            text = ngettext(
                "{count} question needs your answer", "{count} questions need your answer", unanswered
            )
            self.asking.setText(text.format(count=unanswered))
        else:
            count = len(outcome.questions)
            text = ngettext("{count} answer to check", "{count} answers to check", count)
            self.asking.setText(text.format(count=count))
        self.questions.show_questions(outcome.questions)
        for row in (self.asking, self.questions):
            self.form.setRowVisible(row, bool(outcome.questions))

    def _correct(self) -> None:
        if reading := _corrected(self._context, self._path, self._reading):
            self._reading = reading
            self.questions.answers.clear()
            self._preview()


def _outcome(task: Callable[[], Update]) -> Update | ProblemError:
    try:
        return task()
    except ProblemError as error:
        return error
