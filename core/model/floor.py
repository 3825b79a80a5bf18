"""The floor plan: aisles, their junctions and a picture of the hall. No scheduling rule reads it.

Lengths are metres, with x to the right and y upwards. The places' own positions are `Transport.positions`.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from core.model.frozen import EMPTY, freeze
from core.model.kinds import Extra, Number, PlaceName, Text


@dataclass(frozen=True, slots=True)
class Aisle:
    """A straight stretch between two places or junctions."""

    origin: PlaceName
    destination: PlaceName
    one_way: bool = False
    extra: Extra = EMPTY


@dataclass(frozen=True, slots=True)
class HallPicture:
    image: Text
    """A PNG or JPEG file in Base64, so that the shop stays one file."""
    left: Number
    top: Number
    width: Number
    extra: Extra = EMPTY


@dataclass(frozen=True, slots=True, kw_only=True)
class Floor:
    junctions: Mapping[PlaceName, tuple[Number, Number]] = EMPTY
    """The corners and crossings of aisles. A place of the same name comes first."""
    aisles: tuple[Aisle, ...] = ()
    picture: HallPicture | None = None
    extra: Extra = EMPTY

    def __post_init__(self) -> None:
        freeze(self, "junctions", "aisles", "extra")
