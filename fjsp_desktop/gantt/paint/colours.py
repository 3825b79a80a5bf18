"""A job's colour, and the chart's light and dark themes."""

from dataclasses import dataclass
from functools import lru_cache

from PySide6.QtGui import QColor, QPalette

# From Paul Tol's light and muted schemes and Okabe and Ito's, which were made for colour-blind readers.
# Neighbours differ in lightness too, and none is the red that means "late".
JOB_COLOURS = (
    "#77aadd",
    "#ee8866",
    "#eedd88",
    "#0072b2",
    "#44bb99",
    "#882255",
    "#99ddff",
    "#e69f00",
    "#117733",
    "#ffaabb",
)


def job_colour(index: int) -> QColor:
    return QColor(JOB_COLOURS[index % len(JOB_COLOURS)])


def ink_on(fill: QColor) -> QColor:
    """Near black or white, whichever reads better."""
    luma = 0.299 * fill.redF() + 0.587 * fill.greenF() + 0.114 * fill.blueF()
    return QColor("#14181f" if luma > 0.5 else "#ffffff")


def blend(colour: QColor, other: QColor, share: float) -> QColor:
    """`colour`, taken `share` of the way to `other`. Opaque, since printers handle transparency badly."""
    return QColor.fromRgb(_blend(colour.rgb(), other.rgb(), share))


@lru_cache(1000)
def _blend(one: int, other: int, share: float) -> int:
    channels = zip(one.to_bytes(4), other.to_bytes(4), strict=True)
    return int.from_bytes([round(a + (b - a) * share) for a, b in channels])


@dataclass(frozen=True)
class Theme:
    paper: QColor
    ink: QColor
    accent: QColor
    alarm: QColor
    good: QColor
    caution: QColor

    def shade(self, strength: float) -> QColor:
        """A grey between the paper, at 0, and the ink, at 1."""
        return blend(self.paper, self.ink, strength)

    def wash(self, colour: QColor, strength: float) -> QColor:
        return blend(self.paper, colour, strength)

    @property
    def muted(self) -> QColor:
        return self.shade(0.68)


LIGHT = Theme(*map(QColor, ("#ffffff", "#1d2530", "#1565c0", "#c81e1e", "#1b7a43", "#9a5b00")))
DARK = Theme(*map(QColor, ("#1c1f24", "#e6e9ee", "#6cb2ff", "#ff6b62", "#5fd08f", "#f2b84b")))


def theme_for(palette: QPalette) -> Theme:
    return DARK if palette.color(QPalette.ColorRole.Window).lightness() < 128 else LIGHT
