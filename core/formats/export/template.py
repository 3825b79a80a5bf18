"""A workbook to fill in, with a small example on each sheet."""

from datetime import datetime

from core.formats.atomic import write_atomically
from core.formats.source import FilePath
from core.i18n import _
from core.model.instance import DAYS, Instance, Job, Machine, Operation, Part, Shift, Transport


def save_template(path: FilePath) -> None:
    """Writes the workbook to fill in, with a first sheet that explains the others."""
    from core.formats.export.shop_workbook import shop_pages
    from core.formats.sheets.writing import Page, Value, workbook_bytes
    from core.formats.tables.sheet_words import SHEETS
    from core.formats.tables.vocabulary import word_for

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
        "bills": _(
            "A row for each component of a product. Each order then gets orders for its components. "
            "A component with no routing is bought. Optional."
        ),
        "travel": _("From the row's place to the column's, for every machine and the station. Optional."),
        "shifts": _("Days such as Mon-Fri. A machine with no shifts always works. Optional."),
        "downtime": _("When a machine stands still. Optional."),
        "setups": _("The time to change a machine from one family of jobs to another. Optional."),
    }
    further = {
        "machines": _(
            "Work centre: a routing may name it in place of its machines. "
            "Outside: yes for a supplier who takes any amount of work at once. "
            "Tending: fixed if a worker stays only for the fixed time."
        ),
        "orders": _(
            "After: the orders that must be complete first, such as A-1; A-2. Customer: shown on lists."
        ),
        "routings": _(
            "Operation number, such as 10. Per: the pieces that the time "
            "is for. Fixed on this machine: replaces "
            "Fixed. Wait: time for cooling or drying after the step."
        ),
        "parts": _(
            "Worker: the row's time is that worker's. Tool: held throughout. "
            "In Routings also After, the orders "
            "that this step waits for, and Pieces done."
        ),
        "shifts": _("Here and in Downtime and Overtime, a row may name a worker in place of a machine."),
        "overtime": _("Hours that are added to the shifts."),
        "workers": _("A row for each machine or work centre that a worker can run. It then needs a worker."),
        "tools": _("Fixtures and the like, and how many there are of each."),
    }
    rows: list[list[Value]] = [[word_for(SHEETS[kind]), text] for kind, text in advice.items()]
    rows += [
        [],
        ["", _("Type over the example rows, and delete those that you do not need. Keep the headers.")],
    ]
    rows += [
        [],
        [
            "",
            _(
                "For a larger plant, the last three sheets, and more columns "
                "behind the plus sign above a sheet:"
            ),
        ],
    ]
    processes = {
        "machines": _(
            "Oven size: it takes several orders of one family at once, up to this size. "
            "Unattended: yes if its work runs on after the shift."
        ),
        "orders": _("Pieces per AGV load: a larger order takes several ways."),
        "routings": _(
            "Size in the oven: what the whole step takes of it. "
            "Transfer quantity: the next step may start after so many pieces. "
            "Material date: this step starts no sooner. On hold: yes to leave it unplanned."
        ),
        "workers": _(
            "Where Tending is fixed, every worker listed is a setter. "
            "Do not list that machine's operators: its shifts stand for them."
        ),
        "tools": _(
            "Tool change: the time to mount a mould, which is saved while it stays in. "
            "Leave it out of the steps' fixed time. A tool's repair is a row in Downtime."
        ),
    }
    for kind in {**further, **processes}:
        paragraphs = filter(None, (further.get(kind), processes.get(kind)))
        rows.append([word_for(SHEETS[kind]), "\n".join(paragraphs)])
    help_page = Page(word_for(SHEETS["ignore"]), [_("Sheet"), _("What goes on it")], rows, is_prose=True)
    pages = [
        page for page in shop_pages(_example(), to_fill_in=True) if page.name != word_for(SHEETS["more"])
    ]
    write_atomically(path, workbook_bytes([help_page, *pages]))


def _example() -> Instance:
    lathe = _("Lathe")
    mill = _("Mill")
    steel = _("Steel")
    alloy = _("Alloy")
    station = _("Station")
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
