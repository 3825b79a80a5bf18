"""The control for how much a replan may change."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSlider, QWidget

from core.i18n import _
from fjsp_desktop.common.forms import FormDialog
from fjsp_desktop.common.messages import label

STOPS = 4


class SteadinessSlider(QWidget):
    """A slider from changing as little as possible to seeking the best plan."""

    def __init__(self, steadiness: float) -> None:
        super().__init__()
        self._given = steadiness
        self.slider = QSlider(Qt.Orientation.Horizontal, tickInterval=1)
        self.slider.setRange(0, STOPS)
        self.slider.setPageStep(1)
        self.slider.setValue(_stop(steadiness))
        self.slider.setTickPosition(QSlider.TickPosition.TicksBelow)
        self.slider.setFixedWidth(140)
        self.slider.setAccessibleName(_("From as little change as possible to the best plan"))
        self.setToolTip(
            _(
                "In between, work is moved only if the plan gains enough by it. The next hours are "
                "changed least."
            )
        )
        self.setFocusProxy(self.slider)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for part in (_end_label(_("As little as possible")), self.slider, _end_label(_("Best plan"))):
            layout.addWidget(part)
        layout.addStretch()

    def steadiness(self) -> float:
        """Returns the chosen value. A file's value between two stops stays, unless the slider is moved."""
        return self._given if self.slider.value() == _stop(self._given) else 1 - self.slider.value() / STOPS


def add_steadiness(dialog: FormDialog, steadiness: float) -> SteadinessSlider:
    """Adds the slider to `dialog` as a row, and returns it."""
    control = SteadinessSlider(steadiness)
    dialog.form.addRow(_("Allowed &change"), control)
    return control


def _end_label(text: str) -> QLabel:
    end = label(text, hint=True)
    end.setWordWrap(False)
    return end


def _stop(steadiness: float) -> int:
    return round((1 - steadiness) * STOPS)
