"""Travel times by place name."""

from core.model.instance import Instance
from core.model.ticks import to_ticks


class Travel:
    """A shop's travel times in ticks, with its station and fleet."""

    def __init__(self, instance: Instance) -> None:
        transport = instance.transport
        self.station = transport.station if transport else None
        self.home = self.station if transport and transport.return_to_station else None
        self.fleet = transport.vehicles if transport else None
        self.index = {place: at for at, place in enumerate(transport.places)} if transport else {}
        self._handling = to_ticks(transport.handling) if transport else 0
        self._times = transport.times if transport else ()

    def needs_trip(self, origin: str | None, goal: str | None) -> bool:
        """Whether an AGV has to carry a job from the one place to the other."""
        return bool(self.index) and origin is not None and goal is not None and origin != goal

    def loaded(self, origin: str | None, goal: str | None, loads: int = 1) -> int:
        """Returns the ticks for a trip with a job. Only a fleet's AGV shuttles the loads."""
        if not self.needs_trip(origin, goal):
            return 0
        there = self.ticks(origin, goal) + self._handling
        if loads == 1 or not self.fleet:
            return there
        return loads * there + (loads - 1) * self.ticks(goal, origin)

    def ticks(self, origin: str | None, goal: str | None) -> int:
        """Returns the ticks of driving, without handling."""
        if origin is None or goal is None or origin == goal or not self.index:
            return 0
        time = self._times[self.index[origin]][self.index[goal]]
        assert time is not None, "a valid shop has every travel time"
        return to_ticks(time)
