"""The last export's values in a saved shop. No rule reads them, so they never raise the file's version."""

from core.formats.json.codec import FLAG, NUMBER, TEXT, list_of, map_of, record
from core.formats.json.instance import job_codec, operation_codec, part_codec
from core.model.last_export import ExportedOrder, LastExport
from core.model.versions import NEWEST_VERSION

_STEPS = list_of(operation_codec(NEWEST_VERSION))
_ORDER = record(
    ExportedOrder,
    {
        "job": job_codec(NEWEST_VERSION),
        "has_status": FLAG,
        "is_missing": FLAG,
        "withdrawn": list_of(TEXT),
        "former_steps": _STEPS,
        "set_aside": _STEPS,
        "scrap": map_of(NUMBER),
    },
)
LAST_EXPORT = record(
    LastExport, {"time_unit": TEXT, "orders": list_of(_ORDER), "parts": list_of(part_codec(NEWEST_VERSION))}
)
