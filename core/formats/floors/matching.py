"""Finds each of a shop's places in a layout: by name, or else by asking."""

from core.formats.floors.plant import Plant
from core.formats.guesses import NONE
from core.formats.sheets.cells import fold
from core.formats.source import refuse
from core.i18n import _
from core.model.instance import Instance
from core.model.problems import Problem


class Matcher:
    """Looks places up in a layout: by a location's name, then its other names, then a point's."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._exact = {name: name for name in plant.points} | plant.aliases
        self._exact |= {name: name for name in plant.locations}
        self._folded = {fold(name): found for name, found in self._exact.items()}
        self._options = {name: name for name in plant.locations or plant.points}

    def station(self, shop: Instance) -> str | None:
        """Returns the shop's station, if it has one, unless the planner names another."""
        own = shop.transport.station if shop.transport else None
        options = {NONE: _("None")} | ({own: own} if own else {}) | self._options
        is_routine = shop.transport is not None
        chosen = self._plant.guesses.decide(
            "station", _("Station"), own or NONE, options, free=True, routine=is_routine
        )
        return None if chosen == NONE else chosen

    def point_of(self, place: str, centre: str | None) -> str | None:
        """Returns where AGVs stop for a place, or None while that is an open question."""
        plant = self._plant
        key = f"location:{place}"
        label = _('Location of "{name}"').format(name=place)
        if found := self._find(place) or self._find(centre or ""):
            answer = plant.guesses.decide(key, label, found, self._options, free=True, routine=True)
        else:
            why = Problem(plant.file, _('no location is named "{name}"').format(name=place))
            answer = plant.guesses.ask(key, label, self._options, why, free=True, assume="")
        if not answer:
            return None
        if not (found := self._find(answer)):
            refuse(label, _('the layout has no location "{name}"'), name=answer)
        points = plant.locations.get(found, [found])
        if len(points) > 1:
            text = _('"{name}" can be served at several points, and only "{point}" is used')
            plant.guesses.note(plant.file, text, name=found, point=points[0])
        return points[0]

    def _find(self, name: str) -> str | None:
        return self._exact.get(name) or self._folded.get(fold(name))
