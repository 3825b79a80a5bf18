"""The choice of algorithm, with its live plot and, folded away, its settings."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QSplitter, QVBoxLayout, QWidget

from core.i18n import N_, _
from fjsp_desktop.common.messages import label
from fjsp_desktop.document.document import Document
from fjsp_desktop.solving.evolution import EvolutionPanel
from fjsp_desktop.solving.runner import Runner
from fjsp_desktop.solving.settings_panel import SettingsPanel

ALGORITHMS = {
    "hybrid": (N_("Hybrid"), N_("Genetic search with local search. It gives the best plans.")),
    "iga": (
        N_("Improved GA"),
        N_("As published by Wang et al. (2017): staged rates and several populations."),
    ),
    "ga": (N_("Traditional GA"), N_("The paper's baseline: one population and fixed rates.")),
}


class SearchPanel(QWidget):
    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__()
        self._document = document
        self.evolution, self.settings = EvolutionPanel(document, runner), SettingsPanel(document, runner)
        self.algorithm, self._about = QComboBox(), label(hint=True)
        self.algorithm.setAccessibleName(_("Algorithm"))
        for name, (title, _about) in ALGORITHMS.items():
            self.algorithm.addItem(_(title), name)
        self.show_settings = QPushButton(_("Settings"))
        self.show_settings.setCheckable(True)
        choice, body = QHBoxLayout(), QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        choice.setContentsMargins(8, 8, 8, 4)
        choice.setSpacing(8)
        choice.addWidget(self.algorithm, 1)
        choice.addWidget(self.show_settings)
        self._about.setContentsMargins(8, 0, 8, 6)
        body.addWidget(self.settings)
        body.addWidget(self.evolution)
        body.setSizes([5000, 5000])
        self.settings.hide()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(choice)
        layout.addWidget(self._about)
        layout.addWidget(body, 1)
        self.setFocusProxy(self.algorithm)
        self.algorithm.activated.connect(self._set_algorithm)
        self.show_settings.toggled.connect(self.settings.setVisible)
        self.show_settings.toggled.connect(self.evolution.under_plot.setHidden)
        document.changed.connect(self._show_algorithm)
        self._show_algorithm()

    def _set_algorithm(self) -> None:
        self._document.configure(_("Change settings"), algorithm=self.algorithm.currentData())

    def _show_algorithm(self) -> None:
        name = self._document.project.settings.algorithm
        self.algorithm.setCurrentIndex(self.algorithm.findData(name))
        self._about.setText(_(ALGORITHMS[name][1]))
