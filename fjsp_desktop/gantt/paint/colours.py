"""The colours of bars, and the chart's light and dark themes."""

from colorsys import hls_to_rgb, rgb_to_hls
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

from PySide6.QtGui import QColor, QPalette

# Each has a name of its own, and they stay apart for colour-blind readers. None is the red that means "late".
HUES = (
    "#6fa8e6",  # blue
    "#ee8833",  # orange
    "#117733",  # green
    "#f2e279",  # yellow
    "#7b3294",  # purple
    "#3fb8a0",  # teal
    "#ffc0d8",  # pink
    "#6b3a1a",  # brown
    "#b2d62a",  # lime
    "#5a6478",  # slate
)
TONES = ((0, 0), (0.035, 0.13), (-0.035, -0.1), (-0.04, 0.2), (0.045, -0.04))
"""How far each round of the hues is turned on the colour wheel, and made lighter."""


def _toned(colour: str, turn: float, lighter: float) -> str:
    hue, lightness, saturation = rgb_to_hls(*(channel / 255 for channel in bytes.fromhex(colour[1:])))
    # The palest and the darkest hues have no room left, and go the other way.
    lightness += lighter if 0.2 < lightness + lighter < 0.88 else -lighter
    channels = hls_to_rgb((hue + turn) % 1, lightness, saturation * (0.7 if turn else 1))
    return "#" + bytes(round(channel * 255) for channel in channels).hex()


JOB_COLOURS = tuple(_toned(hue, *tone) for tone in TONES for hue in HUES)


class StatusColour(IntEnum):
    """Colours with a fixed meaning. They are numbered on from the jobs' colours."""

    NONE = len(JOB_COLOURS)
    LATE = NONE + 1
    ON_TIME = NONE + 2
    MOVED = NONE + 3
    LATER = NONE + 4
    SOONER = NONE + 5
    NEW = NONE + 6
    REORDERED = NONE + 7
    AT_RISK = NONE + 8


_FILLS = (
    *JOB_COLOURS,
    "#b9c0ca",
    "#c4302b",
    "#a5d6c0",
    "#7b3294",
    "#f2b552",
    "#7fd0b4",
    "#1565c0",
    "#e37fc0",
    "#ffa400",
)


def job_colour(index: int) -> QColor:
    """Returns a colour for the job at this index. The colours repeat when they run out."""
    return QColor(JOB_COLOURS[index % len(JOB_COLOURS)])


def fill(colour: int) -> QColor:
    """Returns the colour of an index into `JOB_COLOURS`, or of a `StatusColour`."""
    return QColor(_FILLS[colour])


def ink_on(fill: QColor) -> QColor:
    """Returns black or white, whichever reads better on the fill."""
    luminance = 0.2126 * fill.redF() ** 2.2 + 0.7152 * fill.greenF() ** 2.2 + 0.0722 * fill.blueF() ** 2.2
    return QColor("#000000" if luminance > 0.179 else "#ffffff")


def blend(colour: QColor, other: QColor, share: float) -> QColor:
    """Takes `colour` a share of the way to `other`. It is opaque, as printers handle transparency badly."""
    return QColor.fromRgb(_blend(colour.rgb(), other.rgb(), share))


@lru_cache(1000)
def _blend(one: int, other: int, share: float) -> int:
    channels = zip(one.to_bytes(4), other.to_bytes(4), strict=True)
    return int.from_bytes([round(a + (b - a) * share) for a, b in channels])


@dataclass(frozen=True)
class Theme:
    """The chart's colours apart from those of the jobs."""

    paper: QColor
    ink: QColor
    accent: QColor
    alarm: QColor
    good: QColor
    caution: QColor

    def shade(self, strength: float) -> QColor:
        """Returns a grey between the paper, at 0, and the ink, at 1."""
        return blend(self.paper, self.ink, strength)

    def wash(self, colour: QColor, strength: float) -> QColor:
        """Returns a tint between the paper, at 0, and the colour, at 1."""
        return blend(self.paper, colour, strength)

    @property
    def muted(self) -> QColor:
        """The colour of lesser text."""
        return self.shade(0.68)


LIGHT = Theme(*map(QColor, ("#ffffff", "#1d2530", "#1565c0", "#c81e1e", "#1b7a43", "#9a5b00")))
DARK = Theme(*map(QColor, ("#1c1f24", "#e6e9ee", "#6cb2ff", "#ff6b62", "#5fd08f", "#f2b84b")))


def theme_for(palette: QPalette) -> Theme:
    """Returns the light or the dark theme, whichever suits the window's palette."""
    return DARK if palette.color(QPalette.ColorRole.Window).lightness() < 128 else LIGHT
