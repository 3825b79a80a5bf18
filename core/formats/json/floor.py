"""The keys of the floor plan."""

from core.formats.json.codec import FLAG, NUMBER, TEXT, TIME, list_of, map_of, record
from core.model.floor import Aisle, Battery, Floor, HallPicture

POINTS = map_of(list_of(NUMBER, pair=True))
_DETAILS = {"wide": FLAG, "closed": FLAG, "length": NUMBER, "speed": NUMBER, "blocks": list_of(TEXT)}
_AISLE = record(
    Aisle,
    {"from": TEXT, "to": TEXT, "one_way": FLAG, **_DETAILS},
    lenient=tuple(_DETAILS),
    origin="from",
    destination="to",
)
FLOOR = record(
    Floor,
    {
        "junctions": POINTS,
        "aisles": list_of(_AISLE),
        "chargers": list_of(TEXT),
        "battery": record(Battery, {"running_time": TIME, "charging_time": TIME}),
        "picture": record(HallPicture, {"left": NUMBER, "top": NUMBER, "width": NUMBER, "image": TEXT}),
    },
)
