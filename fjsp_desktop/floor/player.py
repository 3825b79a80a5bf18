"""The replay's clock, with its Play button, slider and speed."""

from statistics import median

from PySide6.QtCore import QElapsedTimer, QObject, QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtWidgets import QComboBox, QSlider

from core.floor.replay import Replay
from core.i18n import _
from core.model.ticks import TICKS_PER_UNIT
from fjsp_desktop.common.actions import make_action
from fjsp_desktop.common.icons import icon

SPEEDS = (1, 3, 10, 30, 60, 120, 300, 600, 1800, 3600, 14400)
"""Seconds of the plan per second of the replay."""
USUAL_TRIP_SECONDS = 1.5
FRAME_MS = 16
SLIDER_STEPS = 2000


class Player(QObject):
    """Keeps the replay's time, and moves it on while it plays."""

    moved = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.time = 0
        """In ticks."""
        self._replay: Replay | None = None
        self._played = 0.0
        self._is_speed_chosen = False
        self._watch = QElapsedTimer()
        self._timer = QTimer(self, interval=FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)
        self.toggle = make_action(self, "", lambda: self.play(not self.playing))
        self.toggle.setShortcut(Qt.Key.Key_Space)
        self.toggle.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(SLIDER_STEPS)
        self.slider.setPageStep(SLIDER_STEPS // 20)
        self.slider.setAccessibleName(_("Time in the replay"))
        self.slider.setMinimumWidth(80)
        self.slider.valueChanged.connect(self._follow_slider)
        self.speed = QComboBox()
        self.speed.addItems([f"{speed}×" for speed in SPEEDS])
        self.speed.setAccessibleName(_("The replay's speed"))
        self.speed.setToolTip(_("The replay's speed"))
        self.speed.activated.connect(self._keep_speed)
        self.play(False)

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    def load(self, replay: Replay | None) -> None:
        """Takes a new replay. Another plan of the same shop goes on from the same moment."""
        if replay is self._replay:
            return
        is_first = self._replay is None
        self._replay = replay
        if replay is None:
            self.play(False)
            self._is_speed_chosen = False
            return
        if not self._is_speed_chosen:
            lengths = [
                trip.end - trip.start for trip in replay.timeline.schedule.trips if trip.end > trip.start
            ]
            wanted = median(lengths or [1]) * replay.timeline.clock.seconds_per_unit / USUAL_TRIP_SECONDS
            self.speed.setCurrentIndex(SPEEDS.index(min(SPEEDS, key=lambda speed: abs(speed - wanted))))
        self.seek(replay.timeline.now if is_first else self.time)

    def play(self, on: bool = True) -> None:
        """Plays or pauses. At the end of the replay, it plays from the beginning again."""
        if on and self._replay:
            if self._played >= self._replay.length:
                self.seek(0)
            self._watch.start()
            self._timer.start()
        else:
            self._timer.stop()
        self.toggle.setText(_("Pause") if self.playing else _("Play"))
        self.toggle.setIcon(icon("pause" if self.playing else "solve"))
        self.toggle.setToolTip(_("Play or pause (Space)"))

    def seek(self, time: int) -> None:
        """Jumps to this time of the plan, in ticks."""
        if replay := self._replay:
            time = min(max(0, time), replay.end)
            self._show(replay.played(time), time)

    def advance(self, seconds: float) -> None:
        """Moves the replay on by so many seconds of the viewer's time."""
        if replay := self._replay:
            units = seconds * SPEEDS[self.speed.currentIndex()] / replay.timeline.clock.seconds_per_unit
            played = self._played + units * TICKS_PER_UNIT
            if played >= replay.length:
                self.play(False)
            self._show(played, replay.time_after(int(played)))

    def _tick(self) -> None:
        self.advance(self._watch.restart() / 1000)

    def _keep_speed(self) -> None:
        self._is_speed_chosen = True

    def _follow_slider(self, step: int) -> None:
        if replay := self._replay:
            played = replay.length * step // SLIDER_STEPS
            self._played = played
            self.time = replay.time_after(played)
            self.moved.emit()

    def _show(self, played: float, time: int) -> None:
        assert self._replay is not None
        self._played = played
        self.time = time
        with QSignalBlocker(self.slider):
            self.slider.setValue(round(SLIDER_STEPS * min(1, played / (self._replay.length or 1))))
        self.moved.emit()
