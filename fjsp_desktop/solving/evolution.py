"""The live plot of each population's best and mean, with a genetic algorithm's best chromosome."""

from dataclasses import replace

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QStackedWidget, QVBoxLayout, QWidget

from core.i18n import _
from core.model.evolution import Chromosome
from core.model.instance import Instance
from core.model.objective import Objective
from core.model.schedule import Schedule
from core.solver.outcome import Progress, Result
from fjsp_desktop.common.actions import make_action
from fjsp_desktop.common.messages import label
from fjsp_desktop.common.moments import UNIT_NAMES
from fjsp_desktop.document.document import Document
from fjsp_desktop.solving.chromosome import ChromosomeBar
from fjsp_desktop.solving.plot import Curve, Picture, Plot
from fjsp_desktop.solving.plot_export import export_picture
from fjsp_desktop.solving.runner import Runner

REFRESH_MS = 200
MOST_POINTS = 400
MOST_NAMED = 2


class History:
    """A run's generations. A long run keeps every second one, then every fourth, and so on."""

    def __init__(self) -> None:
        self.last: Progress | None = None
        self.chromosome: Chromosome | None = None
        self.schedule: Schedule | None = None
        """What the run ended with."""
        self._kept: list[Progress] = []
        self._count, self._stride = 0, 1

    def add(self, progress: Progress) -> None:
        last = self.last
        if last and (last.calibrating, len(last.best)) != (progress.calibrating, len(progress.best)):
            self._kept, self._count, self._stride = [], 0, 1
        self.chromosome = progress.chromosome
        # Keeping these would keep the solver's arrays, and hundreds of chromosomes, in memory.
        self.last = replace(progress, schedule=lambda: None, chromosome=None)
        if self._count % self._stride == 0:
            self._kept.append(self.last)
        self._count += 1
        if len(self._kept) > MOST_POINTS:
            self._kept, self._stride = self._kept[::2], self._stride * 2

    def curves(self) -> list[Curve]:
        if self.last is None:
            return []
        points = self._kept if self._kept[-1] is self.last else [*self._kept, self.last]
        x, count, curves = [float(point.generation) for point in points], len(self.last.best), []
        if len(points) == 1:
            # One point would draw no line.
            points, x = points * 2, [x[0], x[0] + 1]
        for index in range(count):
            best, mean = _names(index, count)
            curves.append(Curve(best, x, [point.best[index] for point in points], index))
            curves.append(Curve(mean, x, [point.mean[index] for point in points], index, dashed=True))
        return curves

    def stages(self) -> list[tuple[float, str]]:
        last = self.last
        if last is None or last.rate_table is None or last.calibrating:
            return []
        return [
            (stage.first_generation, f"{stage.crossover_rate:g}\n{stage.mutation_rate:g}")
            for stage in last.rate_table.stages
            if stage.first_generation <= last.generation
        ]


class EvolutionPanel(QStackedWidget):
    """Shows a run while it goes, and afterwards for as long as its plan is the document's."""

    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__()
        self._document, self._runner = document, runner
        self.history = History()
        self._y_title = ""
        self._invitation = label(_("While Solve runs, this shows how the plans get better."), hint=True)
        self._invitation.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.plot, self.chromosome, self._run_page = Plot(), ChromosomeBar(), QWidget()
        self.plot.put_legend_below()
        layout = QVBoxLayout(self._run_page)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.plot, 1)
        self.under_plot = QWidget()
        """Hiding it gives its room to the plot, whether or not there is a chromosome."""
        below = QVBoxLayout(self.under_plot)
        below.setContentsMargins(0, 0, 0, 0)
        below.addWidget(self.chromosome)
        layout.addWidget(self.under_plot)
        self.addWidget(self._invitation)
        self.addWidget(self._run_page)
        self.export = make_action(self, _("Export search progress as an image…"), self._export)
        self.plot.addAction(self.export)
        self.plot.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._timer = QTimer(self, singleShot=True, interval=REFRESH_MS)
        self._timer.timeout.connect(self._draw)
        runner.running_changed.connect(self._follow_run)
        runner.generation.connect(self._note)
        runner.finished.connect(self._note_result)
        document.replaced.connect(self._clear)
        document.changed.connect(self._follow_plan)
        self._clear()

    def _follow_run(self) -> None:
        if request := self._runner.request:
            self.history = History()
            self._y_title = objective_title(request.settings.goal_for(request.instance), request.instance)
            if not self.plot.picture.curves:
                # Sets up the axes now, before the solver competes for the GIL.
                self._draw()
        else:
            self._timer.start()

    def _note(self, progress: Progress) -> None:
        self.history.add(progress)
        if not self._timer.isActive():
            self._timer.start()

    def _note_result(self, result: Result) -> None:
        self.history.schedule, self.history.chromosome = result.schedule, result.chromosome

    def _follow_plan(self) -> None:
        if not self._runner.running and self._is_current() != self.export.isEnabled():
            self._draw()

    def _is_current(self) -> bool:
        plan = self._document.project.plan
        has_its_plan = plan is not None and plan.schedule == self.history.schedule
        return self.history.last is not None and (self._runner.running or has_its_plan)

    def _clear(self) -> None:
        self.history = History()
        self._draw()

    def _draw(self) -> None:
        history = self.history if self._is_current() else History()
        last = history.last
        self.chromosome.show_chromosome(history.chromosome)
        self.export.setEnabled(last is not None)
        if last and self._runner.running and not self.plot.picture.curves:
            # Making the curves and first painting them are both slow, so they get a frame each.
            self._timer.start()
        else:
            self.setCurrentWidget(self._run_page if last else self._invitation)
        stages = history.stages()
        x_title = _("Generation, with each stage's pc and pm") if stages else _("Generation")
        if last and last.calibrating:
            x_title = _("Generation, while calibrating")
        title = _("{shop}, search progress").format(shop=self._document.stem)
        self.plot.draw(Picture(x_title, self._y_title, history.curves(), stages, title))

    def _export(self) -> None:
        self._draw()
        export_picture(self, self.plot.picture)


def objective_title(goal: Objective, instance: Instance) -> str:
    title = _("Weighted lateness ({unit})") if goal.counts_tardiness else _("Makespan ({unit})")
    return title.format(unit=_(UNIT_NAMES[instance.time_unit]))


def _names(index: int, count: int) -> tuple[str, str]:
    """Many populations share one pair of legend entries."""
    if not 1 < count <= MOST_NAMED:
        return ("", "") if index else (_("Best"), _("Mean"))
    return _("Population {number}, best").format(number=index + 1), _("Population {number}, mean").format(
        number=index + 1
    )
