"""The algorithm's settings and its rate table, which a planner need never open."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QCheckBox, QFormLayout, QPushButton, QWidget

from core.i18n import N_, _
from core.model.settings import Settings
from fjsp_desktop.common.forms import NumberBox, show_value
from fjsp_desktop.document.document import Document
from fjsp_desktop.solving.rate_panel import RatePanel
from fjsp_desktop.solving.runner import Runner

# Name: title, least, most, and what the least value stands for.
_GENERAL = {
    "generations": (N_("Generations"), 0, 10**7, N_("No limit")),
    "seed": (N_("Random seed"), 0, 2**31 - 1, ""),
    "threads": (N_("Threads"), 0, 256, N_("Every core")),
}
# Name: title, least, most, and the algorithms that read it.
_GENETIC = {
    "population_size": (N_("Population size"), 2, 10_000, ("iga", "ga")),
    "populations": (N_("Populations"), 1, 64, ("iga",)),
    "stages": (N_("Stages"), 1, 100, ("iga",)),
    "migration_interval": (N_("Migration interval"), 1, 10_000, ("iga",)),
    "crossover_rate": (N_("Crossover rate pc"), 0, 1, ("iga", "ga")),
    "mutation_rate": (N_("Mutation rate pm"), 0, 1, ("iga", "ga")),
}


class SettingsPanel(QWidget):
    """Edits the settings that the chosen algorithm reads, each change as an undo step."""

    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__()
        self._document = document
        self._form = QFormLayout(self)
        self._form.setContentsMargins(8, 6, 8, 6)
        self.fields: dict[str, NumberBox] = {}
        for name, (title, least, most, special) in _GENERAL.items():
            self._add_field(name, title, NumberBox(least, most, decimals=0))
            self.fields[name].setSpecialValueText(special and _(special))
        for name, (title, least, most, _users) in _GENETIC.items():
            self._add_field(
                name, title, NumberBox(0, 1, 0.01) if most == 1 else NumberBox(least, most, decimals=0)
            )
        self.scaled = QCheckBox(_("Scaled fitness"))
        self.scaled.setToolTip(_("Measure from each generation's worst plan, which selects more strongly."))
        self.defaults = QPushButton(_("Restore defaults"))
        self.rates = RatePanel(document, runner)
        for widget in (self.scaled, self.defaults, self.rates):
            self._form.addRow(widget)
        self.scaled.clicked.connect(self._set_scaled)
        self.defaults.clicked.connect(self._restore)
        document.changed.connect(self._show_settings)
        self._show_settings()

    def _add_field(self, name: str, title: str, box: NumberBox) -> None:
        self.fields[name] = box
        box.setObjectName(name)
        box.valueChanged.connect(self._set_number)
        self._form.addRow(_(title), box)

    def _set_scaled(self, scaled: bool) -> None:
        self._change(genetic=replace(self._document.project.settings.genetic, scaled_fitness=scaled))

    def _set_number(self, value: float) -> None:
        name = self.sender().objectName()
        number: Any = value if self.fields[name].decimals() else int(value)
        if name in _GENETIC:
            self._change(genetic=replace(self._document.project.settings.genetic, **{name: number}))
        else:
            is_unset = number == 0 and bool(self.fields[name].specialValueText())
            self._change(**{name: None if is_unset else number})
        self._show_settings()

    def _restore(self) -> None:
        plain = Settings()
        self._change(**{name: getattr(plain, name) for name in ("time_limit", "genetic", *_GENERAL)})

    def _change(self, **settings: object) -> None:
        self._document.configure(_("Change settings"), **settings)

    def _show_settings(self) -> None:
        settings = self._document.project.settings
        settings = replace(settings, generations=settings.limits()[1])
        for name, box in self.fields.items():
            show_value(box, getattr(settings.genetic if name in _GENETIC else settings, name) or 0)
            self._form.setRowVisible(box, name in _GENERAL or settings.algorithm in _GENETIC[name][3])
        self.scaled.setChecked(settings.genetic.scaled_fitness)
        self._form.setRowVisible(self.scaled, settings.algorithm != "hybrid")
        self._form.setRowVisible(self.rates, settings.algorithm == "iga")
