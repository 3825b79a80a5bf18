"""A chromosome in the paper's three segments: a run's best, or one that is typed and decoded."""

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QLineEdit, QPushButton, QVBoxLayout, QWidget

from core.i18n import _
from core.model.evolution import Chromosome
from core.model.problems import ProblemError
from core.model.project import Project
from core.project.outcome import Outcome
from core.project.plans import with_new_plan
from core.solver.genetic.notation import segments
from fjsp_desktop.common.messages import label
from fjsp_desktop.common.waiting import wait_for
from fjsp_desktop.document.document import Document
from fjsp_desktop.solving.runner import Runner

# A line edit is slow to lay out a large shop's tens of thousands. Copy gives them all.
MOST_GENES_SHOWN = 300
LONGEST_TEXT = 2_000_000


class ChromosomeBar(QWidget):
    """Shows a chromosome's three segments, and decodes typed ones into a plan."""

    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__()
        self._document = document
        self._runner = runner
        self._chromosome: Chromosome | None = None
        self.machines = _segment_box(
            "321321321", _("The machine of each operation, in the order O11, O12, …")
        )
        self.jobs = _segment_box("112233123", _("A job's k-th occurrence stands for its k-th operation."))
        self.terminal = _segment_box(
            "046", _("It grows each generation, and the improved GA drops the highest.")
        )
        self._boxes = (self.machines, self.jobs, self.terminal)
        self.decode = QPushButton(_("Decode"))
        self.decode.setToolTip(_("Draws the Gantt chart of these genes (Enter)"))
        self.copy = QPushButton(_("Copy"))
        self.refusal = label(hint=True)
        self.refusal.setObjectName("refusal")
        self.refusal.hide()
        self._lay_out()
        self.decode.clicked.connect(self._decode)
        self.copy.clicked.connect(self._copy)
        runner.running_changed.connect(self._show_state)
        document.replaced.connect(self._fill)
        for box in self._boxes:
            box.returnPressed.connect(self.decode.click)
            box.textChanged.connect(self._show_state)
        self._show_state()

    def show_chromosome(self, chromosome: Chromosome | None) -> None:
        """Shows a chromosome. If it is the one already on show, what is being typed stays."""
        if chromosome is not self._chromosome:
            self._chromosome = chromosome
            self._fill()

    def _lay_out(self) -> None:
        heading = label(_("Chromosome"))
        heading.setStyleSheet("font-weight: 600")
        last_row = QHBoxLayout()
        last_row.setSpacing(6)
        for widget in (self.terminal, self.decode, self.copy):
            last_row.addWidget(widget)
        form = QFormLayout()
        form.setSpacing(6)
        form.addRow(heading)
        form.addRow(
            label(_("Solve shows the best one here. Type your own to see its Gantt chart."), hint=True)
        )
        form.addRow(_("Machine genes"), self.machines)
        form.addRow(_("Operation genes"), self.jobs)
        form.addRow(_("Terminal gene"), last_row)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 10, 8, 6)
        layout.addLayout(form)
        layout.addWidget(self.refusal)
        self.terminal.setAccessibleName(_("Terminal gene"))

    def _fill(self) -> None:
        texts = segments(self._chromosome, MOST_GENES_SHOWN) if self._chromosome else ("", "", "")
        for box, text in zip(self._boxes, texts, strict=True):
            box.setText(text)
            box.setCursorPosition(0)
        self.refusal.hide()

    def _show_state(self) -> None:
        has_genes = bool(self.machines.text().strip())
        self.decode.setEnabled(has_genes and not self._runner.running)
        self.copy.setEnabled(has_genes)

    def _typed(self) -> list[str]:
        """Returns the three segments. All of them may stand in the first box, as the paper prints them."""
        words = self.machines.text().split()
        operations = sum(len(job.operations) for job in self._document.instance.jobs)
        # "123 123 123" is only the machine genes of three jobs.
        is_more = "," in self.machines.text() or sum(map(len, words)) > operations
        if len(words) in (2, 3) and not words[0].endswith(",") and is_more:
            return [*words, ""][:3]
        texts = [box.text() for box in self._boxes]
        if self._chromosome is None:
            return texts
        shortened = segments(self._chromosome, MOST_GENES_SHOWN)
        both = zip(texts, shortened, segments(self._chromosome), strict=True)
        return [whole if text == short else text for text, short, whole in both]

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(" ".join(self._typed()).strip())

    def _decode(self) -> None:
        machines, jobs, terminal = self._typed()

        def decode(project: Project) -> Outcome:
            from core.solver.genetic.decoding import decode_typed

            result = decode_typed(project.instance, project.settings, machines, jobs, terminal)
            return Outcome(with_new_plan(project, result.schedule, result.evolution))

        try:
            self._document.perform(_("Decode"), decode, lambda task: wait_for(self, _("Decoding…"), task))
        except ProblemError as error:
            self.refusal.setText(str(error.problems[0]))
            self.refusal.show()
        else:
            self._fill()


def _segment_box(example: str, meaning: str) -> QLineEdit:
    box = QLineEdit(maxLength=LONGEST_TEXT, placeholderText=_("such as {genes}").format(genes=example))
    box.setToolTip(meaning)
    return box
