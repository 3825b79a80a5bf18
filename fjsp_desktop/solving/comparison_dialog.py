"""The paper's experiment on the open shop."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QBoxLayout, QWidget

from core.i18n import _, ngettext
from core.model.settings import DEFAULT_GENERATIONS
from core.model.wording import duration
from fjsp_desktop.common.background import Task, lower_priority
from fjsp_desktop.common.forms import NumberBox, resize_within_screen
from fjsp_desktop.document.document import Document
from fjsp_desktop.solving.curves import objective_title
from fjsp_desktop.solving.plot import Curve, Picture
from fjsp_desktop.solving.study_dialog import StudyDialog

if TYPE_CHECKING:
    from core.solver.studies.comparison import Row


class ComparisonDialog(StudyDialog):
    """Runs the traditional and the improved GA with several seeds, and shows their results side by side."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        hint = _(
            "The paper's experiment: the traditional and the improved genetic algorithm (GA) plan your shop "
            "several times each."
        )
        columns = [
            _("Method"),
            _("Best"),
            _("Mean"),
            _("Standard deviation"),
            _("Best found in generation"),
            _("Seconds"),
        ]
        super().__init__(document, parent, _("Compare the algorithms"), hint, columns)
        self.seeds = NumberBox(1, 1000, decimals=0)
        self.generations = NumberBox(1, 100_000, decimals=0)
        self.seeds.setValue(10)
        self.generations.setValue(DEFAULT_GENERATIONS)
        self.add_option(_("&Runs"), self.seeds)
        self.add_option(_("&Generations"), self.generations)
        self.body.setDirection(QBoxLayout.Direction.TopToBottom)
        self.table.setFixedHeight(self.table.verticalHeader().defaultSectionSize() * 4 + 6)
        self.table.horizontalHeader().setMinimumSectionSize(100)
        self._goal = document.project.goal
        self._compared: object = None
        resize_within_screen(self, 900, 600)

    def present(self) -> None:
        """Shows the dialog and starts, unless it is running or already has this shop's results."""
        self.setWindowTitle(_("Compare the algorithms on “{shop}”").format(shop=self.document.title))
        super().present()
        if self.task is None and (not self.table.rowCount() or self._compared != self._subject()):
            self.start()

    def make_work(self) -> Callable[[Task], list["Row"]]:
        """Returns the comparison to run, with the dialog's options."""
        instance = self.instance
        seeds = int(self.seeds.value())
        settings = replace(
            self.document.project.settings, time_limit=None, generations=int(self.generations.value())
        )
        self._goal = settings.goal_for(instance)
        self._compared = self._subject()

        def work(task: Task) -> list["Row"]:
            from core.solver.studies.comparison import compare

            lower_priority()
            return compare(instance, settings, seeds, None, task.should_stop, task.progress.emit)

        return work

    def show_progress(self, progress: list["Row"]) -> None:
        """Shows the results of the seeds so far."""
        self.bar.setMaximum(int(self.seeds.value()))
        self.bar.setValue(progress[0].runs)
        self.show_result(progress)

    def show_result(self, result: list["Row"] | None) -> None:
        """Shows a row for each method, and their curves."""
        rows = result or []
        self.table.show_rows(
            [
                (
                    row.method,
                    duration(self.instance, row.best),
                    duration(self.instance, round(row.mean, 1)),
                    duration(self.instance, round(row.spread, 1)),
                    f"{row.convergence:.0f}",
                    f"{row.seconds:.2f}",
                )
                for row in rows
            ]
        )
        self.plot.draw(self._picture(rows) if rows else Picture())
        runs = rows[0].runs if rows else 0
        text = ngettext("Each curve is from {count} run.", "Each curve is the mean of {count} runs.", runs)
        self.verdict.setText(text.format(count=runs) if rows else "")

    def _picture(self, rows: list["Row"]) -> Picture:
        """Draws the paper's two curves.

        The run from the saved table differs only in time, so it gets none.
        """
        traditional, improved = (row.curve for row in rows[:2])
        generations = range(len(improved))
        curves = [
            Curve(_("Improved GA"), generations, improved, 0),
            Curve(_("Traditional GA"), range(len(traditional)), traditional, 1, dashed=True, bold=True),
        ]
        title = ngettext(
            "{shop}, evolution curves (best so far, {count} seed)",
            "{shop}, evolution curves (best so far, mean of {count} seeds)",
            rows[0].runs,
        ).format(shop=self.document.stem, count=rows[0].runs)
        y_title = objective_title(self._goal, self.instance)
        name = _("{shop}, comparison of algorithms").format(shop=self.document.stem)
        span = 0, max(1, generations[-1])
        return Picture(_("Generation"), y_title, curves, title=title, file_name=name, span=span)

    def _subject(self) -> object:
        project = self.document.project
        return project.instance, project.goal, project.settings.genetic, project.settings.seed
