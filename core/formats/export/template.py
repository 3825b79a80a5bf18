"""A workbook to fill in, with a small example on each sheet."""

from datetime import datetime

from core.formats.atomic import write_atomically
from core.formats.source import FilePath
from core.i18n import _
from core.model.instance import DAYS, Instance, Job, Machine, Operation, Part, Shift, Transport


def save_template(path: FilePath) -> None:
    from core.formats.export.shop_workbook import shop_pages
    from core.formats.sheets.writing import Page, workbook_bytes
    from core.formats.tables.vocabulary import SHEETS, word_for

    advice = {
        "shop": _("Times are in s, min or h. The plan's start is needed only for dates and shifts."),
        "machines": _("A row per machine."),
        "orders": _(
            "A row per order. One that names a part gets that part's routing. Only the name is required."
        ),
        "routings": _(
            "For jobs with no part: a row for each machine that can do a step, with its time per piece."
        ),
        "parts": _("Routings entered once per part, in the same way. A part needs no order."),
        "travel": _("From the row's place to the column's, for every machine and the station. Optional."),
        "shifts": _("Days such as Mon-Fri. A machine with no shifts always works. Optional."),
        "downtime": _("When a machine stands still. Optional."),
        "setups": _("The time to change a machine from one family of jobs to another. Optional."),
    }
    rows = [[word_for(SHEETS[kind]), text] for kind, text in advice.items()]
    rows += [
        [],
        ["", _("Type over the example rows, and delete those that you do not need. Keep the headers.")],
    ]
    help_page = Page(word_for(SHEETS["ignore"]), [_("Sheet"), _("What goes on it")], rows)
    write_atomically(
        path, workbook_bytes([help_page, *(page for page in shop_pages(_example()) if page.rows)])
    )


def _example() -> Instance:
    lathe, mill, steel, alloy, station = _("Lathe"), _("Mill"), _("Steel"), _("Alloy"), _("Station")
    days = (Shift(DAYS[:5], "06:00", "14:00"),)
    steps = (
        Operation({lathe: 3, mill: 4.5}, name=_("Turn")),
        Operation({mill: 1.5}, name=_("Slot"), fixed=5),
    )
    shaft = Part(_("Shaft"), steps, family=steel)
    stop = datetime(2027, 1, 12, 8), datetime(2027, 1, 12, 10)
    return Instance(
        (
            Machine(lathe, shifts=days),
            Machine(mill, shifts=days, downtime=(stop,), setups={steel: {alloy: 20}, alloy: {steel: 10}}),
        ),
        (
            Job("A-101", steps, part=shaft.name, quantity=10, due=datetime(2027, 1, 11, 14), family=steel),
            Job("A-102", (Operation({mill: 12}, name=_("Slot")),), quantity=4, family=alloy),
        ),
        name=_("Example"),
        start=datetime(2027, 1, 11, 6),
        parts=(shaft,),
        transport=Transport(
            (station, lathe, mill), ((0, 4, 6), (5, 0, 2), (6, 3, 0)), station=station, vehicles=2
        ),
    )
