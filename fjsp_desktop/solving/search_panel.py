"""The choice of algorithm, with the chromosome, the paper's comparison and, folded away, the settings."""

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QScrollArea, QVBoxLayout, QWidget

from core.i18n import N_, _
from core.model.settings import DEFAULT_GENERATIONS
from fjsp_desktop.common.messages import label
from fjsp_desktop.document.document import Document
from fjsp_desktop.solving.chromosome import ChromosomeBar
from fjsp_desktop.solving.curves import ALGORITHM_NAMES
from fjsp_desktop.solving.evolution import EvolutionPanel
from fjsp_desktop.solving.runner import Runner
from fjsp_desktop.solving.settings_panel import SettingsPanel

ABOUT = {
    "hybrid": N_("Recommended: it gives the best plans. A genetic algorithm (GA) with local search."),
    "iga": N_("As published by Wang et al. (2017): staged rates and several populations."),
    "ga": N_("The paper's baseline: one population and fixed rates."),
}


class SearchPanel(QScrollArea):
    """The Algorithm page of the side panel."""

    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__(widgetResizable=True)
        self._document = document
        self.evolution = EvolutionPanel(document, runner)
        self.chromosome = ChromosomeBar(document, runner)
        self.settings = SettingsPanel(document, runner)
        self.settings.hide()
        self.algorithm = QComboBox()
        self.algorithm.setAccessibleName(_("Algorithm"))
        for name, title in ALGORITHM_NAMES.items():
            self.algorithm.addItem(_(title), name)
        self._about = label(hint=True)
        self.show_settings = QPushButton(_("Settings"))
        self.show_settings.setCheckable(True)
        self.compare = QPushButton(_("Compare the improved and the traditional GA"))
        self._lay_out()
        self.setFocusProxy(self.algorithm)
        self.algorithm.activated.connect(self._set_algorithm)
        self.show_settings.toggled.connect(self.settings.setVisible)
        self.evolution.changed.connect(self._show_state)
        document.changed.connect(self._show_state)
        self._show_state()

    def take_plot(self) -> None:
        """Gives the evolution curve a place on this page, for when there is none under the chart."""
        self._body.insertWidget(self._body.indexOf(self.settings) + 1, self.evolution)

    def _lay_out(self) -> None:
        choice = QHBoxLayout()
        choice.setSpacing(8)
        choice.addWidget(self.algorithm, 1)
        choice.addWidget(self.show_settings)
        head = QVBoxLayout()
        head.setContentsMargins(8, 8, 8, 8)
        head.setSpacing(6)
        head.addLayout(choice)
        head.addWidget(self._about)
        head.addWidget(self.compare)
        self.setFrameShape(self.Shape.NoFrame)
        page = QWidget()
        self.setWidget(page)
        for backdrop in (page, self.viewport()):
            backdrop.setAutoFillBackground(False)
        self._body = QVBoxLayout(page)
        self._body.setContentsMargins(0, 0, 0, 0)
        self._body.setSpacing(0)
        self._body.addLayout(head)
        self._body.addWidget(self.settings)
        self._body.addWidget(self.chromosome)
        self._body.addStretch()
        self.take_plot()

    def _set_algorithm(self) -> None:
        """The hybrid's generations are not the paper's, so a number of them is not carried across."""
        settings = self._document.project.settings
        name = self.algorithm.currentData()
        generations = settings.generations
        if (name == "hybrid") != (settings.algorithm == "hybrid"):
            # A time limit that was set for the hybrid would otherwise replace the paper's generations.
            generations = DEFAULT_GENERATIONS if name != "hybrid" and settings.time_limit else None
        self._document.configure(_("Change settings"), algorithm=name, generations=generations)

    def _show_state(self) -> None:
        name = self._document.project.settings.algorithm
        self.algorithm.setCurrentIndex(self.algorithm.findData(name))
        self._about.setText(_(ABOUT[name]))
        chromosome = self.evolution.shown.chromosome if self.evolution.shown else None
        self.chromosome.show_chromosome(chromosome)
        self.chromosome.setVisible(name != "hybrid" or chromosome is not None)
