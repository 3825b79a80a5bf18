"""The paper's experiment on the open shop."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QBoxLayout, QWidget

from core.i18n import _, ngettext
from core.model.settings import DEFAULT_GENERATIONS
from core.model.wording import duration
from fjsp_desktop.common.background import Task, give_way
from fjsp_desktop.common.forms import NumberBox, resize_within_screen
from fjsp_desktop.document.document import Document
from fjsp_desktop.solving.evolution import objective_title
from fjsp_desktop.solving.plot import Curve, Picture
from fjsp_desktop.solving.study_dialog import StudyDialog

if TYPE_CHECKING:
    from core.solver.studies.comparison import Row


class ComparisonDialog(StudyDialog):
    def __init__(self, document: Document, parent: QWidget) -> None:
        hint = _(
            "Runs the traditional and the improved genetic algorithm on this shop, once for each seed. "
            "The 6 x 6 sample is our own, not the paper's, so its figures are not the paper's either."
        )
        columns = [_("Method"), _("Best"), _("Mean"), _("Spread"), _("Converged at"), _("Seconds")]
        super().__init__(document, parent, _("Compare the algorithms"), hint, columns)
        self.seeds, self.generations = NumberBox(1, 1000, decimals=0), NumberBox(1, 100_000, decimals=0)
        self.seeds.setValue(10)
        self.generations.setValue(DEFAULT_GENERATIONS)
        self.add_option(_("See&ds"), self.seeds)
        self.add_option(_("&Generations"), self.generations)
        self.body.setDirection(QBoxLayout.Direction.TopToBottom)
        self.table.setFixedHeight(self.table.verticalHeader().defaultSectionSize() * 4 + 6)
        self._goal = document.project.goal
        resize_within_screen(self, 820, 560)

    def make_work(self) -> Callable[[Task], list["Row"]]:
        instance, seeds = self.instance, int(self.seeds.value())
        settings = replace(
            self.document.project.settings, time_limit=None, generations=int(self.generations.value())
        )
        self._goal = settings.goal_for(instance)

        def work(task: Task) -> list["Row"]:
            from core.solver.studies.comparison import compare

            give_way()
            return compare(
                instance, settings, seeds, lambda *done: task.progress.emit(done), task.should_stop
            )

        return work

    def show_progress(self, progress: tuple[int, int]) -> None:
        done, total = progress
        self.bar.setMaximum(total)
        self.bar.setValue(done)
        self.verdict.setText(_("Run {done} of {total} is done").format(done=done, total=total))

    def show_result(self, result: list["Row"] | None) -> None:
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
        curves = [Curve(row.method, range(len(row.curve)), row.curve, at) for at, row in enumerate(rows)]
        title = _("{shop}, comparison of algorithms").format(shop=self.document.stem)
        self.plot.draw(
            Picture(_("Generation"), objective_title(self._goal, self.instance), curves, title=title)
        )
        runs = rows[0].runs if rows else 0
        text = ngettext("Each curve is from {count} seed.", "Each curve is the mean of {count} seeds.", runs)
        self.verdict.setText(text.format(count=runs) if rows else "")
