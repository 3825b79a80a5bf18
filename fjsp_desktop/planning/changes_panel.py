"""The list of what moved since the plan that is being compared with."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from core.analysis.changes import Change, ChangeKind, change_title, describe_changes
from core.i18n import _
from core.model.instance import Instance
from core.model.news import Topic
from core.model.schedule import ScheduledOperation
from core.project.outcome import names_sentence
from fjsp_desktop.common.messages import label
from fjsp_desktop.gantt.layout.times import Times
from fjsp_desktop.results.columns import Column
from fjsp_desktop.results.presenter import Presenter
from fjsp_desktop.results.study import Study
from fjsp_desktop.results.table import RowTable

MOST_NAMED = 30


class ChangesPanel(QWidget):
    """Sums up and lists the operations that differ from the presenter's baseline."""

    step_chosen = Signal(str, int)

    def __init__(self, presenter: Presenter) -> None:
        super().__init__()
        self._presenter = presenter
        self._shown: Study | None = None
        self.summary = label(hint=True)
        self.table = RowTable(_("What moved"))
        self.done = QPushButton(_("Stop comparing"))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 6, 4, 0)
        layout.setSpacing(6)
        layout.addWidget(self.summary)
        layout.addWidget(self.done, alignment=Qt.AlignmentFlag.AlignLeft)
        layout.addWidget(self.table, 1)
        self.done.clicked.connect(lambda: presenter.choose(baseline=None))
        self.table.row_chosen.connect(lambda change: self.step_chosen.emit(change.job, change.step))
        presenter.changed.connect(self._refresh)
        presenter.found_changed.connect(self._filter)

    def _filter(self) -> None:
        found = self._presenter.found if self._shown else None
        wanted = set(found.operations if found else ())
        self.table.show_only((lambda change: change.after in wanted) if found else None)

    def _refresh(self) -> None:
        study = self._presenter.study
        baseline = self._presenter.options.baseline
        if study is None or study.explanation is None or baseline is None:
            self.summary.clear()
            self.table.fill((), ())
            self._shown = None
        elif study is not self._shown:
            self._shown = study
            kinds = list(ChangeKind)
            moved = sorted(study.changes, key=lambda change: kinds.index(change.kind))
            text = _("Operations changed since “{plan}”: {changes}.")
            text = text.format(plan=baseline.name, changes=describe_changes(moved))
            self.summary.setText(f"{text} {names_sentence(Topic.LATE, study.newly_late, MOST_NAMED)}".strip())
            self.table.fill(change_columns(study.plan.instance), moved)
            self._filter()


def change_columns(instance: Instance) -> list[Column]:
    """Returns the columns for a table of what moved. `instance` is the data after the change."""
    times = Times(instance)
    jobs = {job.name: job for job in instance.jobs}

    def number(change: Change) -> str:
        """Prefers the operation's number to its position, which shifts as finished steps leave the export."""
        return jobs[change.job].operations[change.step - 1].number or str(change.step)

    def slot(item: ScheduledOperation | None) -> tuple[float, str] | None:
        return (item.start, item.machine) if item else None

    def spelt(place: tuple[float, str]) -> str:
        return f"{place[1]}, {times.moment(place[0])}"

    def shift(change: Change) -> float | None:
        return change.after.start - change.before.start if change.before and change.after else None

    def end_shift(change: Change) -> float | None:
        return change.after.end - change.before.end if change.before and change.after else None

    return [
        Column(_("Job"), lambda change: change.job),
        Column(_("Step"), lambda change: change.step, words=number),
        Column(_("Change"), change_title),
        Column(_("Start moved by"), shift, times.difference),
        Column(_("Was"), lambda change: slot(change.before), spelt),
        Column(_("Is now"), lambda change: slot(change.after), spelt),
        Column(_("End moved by"), end_shift, times.difference),
    ]
