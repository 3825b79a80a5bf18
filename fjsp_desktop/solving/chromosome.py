"""The best chromosome of a genetic algorithm's run, in the paper's three segments."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QGridLayout, QLineEdit, QToolButton, QWidget

from core.i18n import _
from core.model.evolution import Chromosome
from fjsp_desktop.common.messages import label

# A line edit is slow to lay out a large shop's tens of thousands. Copy gives them all.
MOST_GENES_SHOWN = 300


class ChromosomeBar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._chromosome: Chromosome | None = None
        layout = QGridLayout(self)
        layout.setContentsMargins(8, 6, 8, 6)
        layout.setSpacing(4)
        self.machines = _segment_box(
            _("Machine genes"), _("The machine of each operation, in the order O11, O12, …")
        )
        self.jobs = _segment_box(
            _("Operation genes"), _("A job's k-th occurrence stands for its k-th operation.")
        )
        self.terminal = _segment_box(
            _("Terminal gene"), _("It grows each generation, and the improved GA drops the highest.")
        )
        self.copy = QToolButton()
        self.copy.setText(_("Copy"))
        self.copy.clicked.connect(self._copy)
        layout.addWidget(label(_("Best chromosome")), 0, 0)
        layout.addWidget(self.copy, 0, 1, Qt.AlignmentFlag.AlignRight)
        for row, box in enumerate((self.machines, self.jobs, self.terminal), 1):
            layout.addWidget(caption := label(box.accessibleName(), hint=True), row, 0)
            caption.setWordWrap(False)
            layout.addWidget(box, row, 1)
        self.hide()

    def show_chromosome(self, chromosome: Chromosome | None) -> None:
        """None hides the bar."""
        if chromosome is self._chromosome:
            return
        self._chromosome = chromosome
        self.setVisible(chromosome is not None)
        if chromosome:
            boxes = (self.machines, self.jobs, self.terminal)
            for box, text in zip(boxes, segments(chromosome, MOST_GENES_SHOWN), strict=True):
                box.setText(text)
                box.setCursorPosition(0)

    def _copy(self) -> None:
        if self._chromosome:
            QGuiApplication.clipboard().setText(" ".join(segments(self._chromosome)))


def segments(chromosome: Chromosome, most_genes: int | None = None) -> tuple[str, str, str]:
    """As the paper writes them, `123123123 121331223 001`, but with commas once a gene has two digits."""
    separator = "," if max(*chromosome.machines, *chromosome.jobs) > 9 else ""

    def written(genes: Sequence[int]) -> str:
        shown = genes[:most_genes]
        return separator.join(map(str, shown)) + ("…" if len(shown) < len(genes) else "")

    return written(chromosome.machines), written(chromosome.jobs), f"{chromosome.terminal:03.0f}"


def _segment_box(name: str, meaning: str) -> QLineEdit:
    box = QLineEdit(readOnly=True)
    box.setAccessibleName(name)
    box.setToolTip(f"{name}\n{meaning}")
    return box
