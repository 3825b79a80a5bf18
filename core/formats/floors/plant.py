"""A layout as its file describes it, before it meets a shop. Lengths are metres, and speeds m/s."""

import math
from collections.abc import Container
from dataclasses import dataclass, field

from core.formats.guesses import Guesses, listed
from core.formats.source import refuse
from core.i18n import _
from core.layout.positions import Points
from core.model.floor import Aisle
from core.model.limits import MAX_TIME

MAX_POINTS = 20_000
MAX_PATHS = 100_000


@dataclass
class Plant:
    """The points, paths and locations of a layout file, with the checks that its readers share."""

    file: str
    guesses: Guesses
    points: Points = field(default_factory=dict)
    paths: list[Aisle] = field(default_factory=list)
    """Each is one-way."""
    restricted: dict[Aisle, str] = field(default_factory=dict)
    """The names of the paths that only empty AGVs may use, or only loaded ones."""
    locations: dict[str, list[str]] = field(default_factory=dict)
    """The points at which each is served."""
    aliases: dict[str, str] = field(default_factory=dict)
    """Further names of locations."""
    chargers: list[str] = field(default_factory=list)
    """Points."""
    top_speed: float | None = None

    def place(self, name: str) -> str:
        """Returns where something stands in the file, for a message."""
        return f'{self.file}, "{name[:80]}"'

    def check_size(self, points: int, paths: int) -> None:
        """Refuses a layout that is empty, or past the limits."""
        if not (points and paths):
            refuse(self.file, _("the layout has no points, or no paths between them"))
        if points > MAX_POINTS or paths > MAX_PATHS:
            cause = _("the layout is larger than the limit of {points:,} points and {paths:,} paths")
            refuse(self.file, cause, points=MAX_POINTS, paths=MAX_PATHS)

    def new_name(self, name: str, taken: Container[str]) -> str:
        """Returns `name`, and refuses one that is blank or has been used."""
        if not name.strip():
            refuse(self.file, _("a point or a location has no name"))
        if name in taken:
            refuse(self.file, _('"{name}" is listed twice'), name=name)
        return name

    def known_point(self, owner: str, point: str) -> str:
        """Returns `point`, and refuses one that the layout does not have."""
        if point not in self.points:
            refuse(self.place(owner), _('the layout has no point "{name}"'), name=point[:80])
        return point

    def number(self, owner: str, key: str, value: object, may_be_negative: bool = False) -> float:
        """Reads a number, also where the file writes it as text."""
        if value is None:
            refuse(self.place(owner), _('"{key}" is missing'), key=key)
        try:
            number = float(str(value))
        except ValueError:
            number = math.nan
        if not abs(number) <= 1000 * MAX_TIME or (number < 0 and not may_be_negative):
            refuse(self.place(owner), _('"{key}" cannot be {value}'), key=key, value=str(value)[:40])
        return number

    def note(self, text: str, names: list[str]) -> None:
        """Says what became of these things, if there are any. `text` has a field for their `names`."""
        if names:
            self.guesses.note(self.file, text, names=listed(list(dict.fromkeys(names))))
