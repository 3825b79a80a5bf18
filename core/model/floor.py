"""The floor plan: aisles, junctions, chargers and a picture of the hall. No scheduling rule reads it.

Lengths are metres, with x to the right and y upwards. The places' own positions are `Transport.positions`.
"""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass

from core.model.frozen import EMPTY, freeze
from core.model.kinds import Extra, Number, PlaceName, Speed, Text, Time

LOW_CHARGE = 0.2
"""The share of its battery below which an AGV goes to charge, whatever is waiting."""


@dataclass(frozen=True, slots=True)
class Aisle:
    """A stretch between two places or junctions. It is drawn straight."""

    origin: PlaceName
    destination: PlaceName
    one_way: bool = False
    _: KW_ONLY
    wide: bool = False
    """AGVs can pass each other in it. Any other aisle is used in one direction at a time."""
    closed: bool = False
    length: Number | None = None
    """Where it is not the straight distance between its ends."""
    speed: Speed | None = None
    """A limit. No AGV goes faster than its own speed."""
    blocks: tuple[Text, ...] = ()
    """Names. All the aisles of one block together admit one AGV at a time."""
    extra: Extra = EMPTY

    def __post_init__(self) -> None:
        freeze(self, "blocks", "extra")


@dataclass(frozen=True, slots=True)
class Battery:
    """The battery that each AGV has."""

    running_time: Time
    """How long a full one lasts while its AGV drives, loads or unloads."""
    charging_time: Time
    """From empty to full."""
    extra: Extra = EMPTY


@dataclass(frozen=True, slots=True)
class HallPicture:
    """A picture of the hall, and where it lies under the floor plan."""

    image: Text
    """A PNG or JPEG file in Base64, so that the shop stays one file."""
    left: Number
    top: Number
    width: Number
    extra: Extra = EMPTY


@dataclass(frozen=True, slots=True, kw_only=True)
class Floor:
    """The aisles, junctions and chargers that have been drawn."""

    junctions: Mapping[PlaceName, tuple[Number, Number]] = EMPTY
    """The corners and crossings of aisles. A place of the same name comes first."""
    aisles: tuple[Aisle, ...] = ()
    picture: HallPicture | None = None
    chargers: tuple[PlaceName, ...] = ()
    """Places or junctions. Each charges one AGV at a time."""
    battery: Battery | None = None
    extra: Extra = EMPTY

    def __post_init__(self) -> None:
        freeze(self, "junctions", "aisles", "chargers", "extra")

    @property
    def is_blank(self) -> bool:
        """Whether it says nothing, so that the shop need not keep it."""
        return self == Floor()
