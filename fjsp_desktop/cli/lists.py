"""The flags that write a day's dispatch lists."""

import argparse
import re
from datetime import date
from pathlib import Path

from core.analysis.load import Per
from core.analysis.timeline import timeline_of
from core.analysis.work_lists import shift_on, whole_day
from core.formats.export.handouts import save_work_lists
from core.formats.text.dates import read_date
from core.i18n import _
from core.model.instance import DAYS, Instance, Shift
from core.model.problems import InputError, Problem
from core.model.project import Plan
from core.model.ticks import to_units

MOST_DAYS = 31


def add_list_options(parser: argparse.ArgumentParser) -> None:
    """Adds the options that write dispatch lists and planned dates."""
    add = parser.add_argument
    add(
        "--planned-dates",
        type=Path,
        metavar="TABLE",
        help=_("write one flat table for the ERP: .csv or .xlsx"),
    )
    add("--lists", type=Path, metavar="LISTS", help=_("write a day's dispatch lists: .pdf, .xlsx or .csv"))
    add(
        "--lists-per",
        choices=[per.value for per in Per if per is not Per.TOOL],
        default="machine",
        help=_("default: machine"),
    )
    add("--lists-day", type=_day, metavar="DATE", help=_("default: the day of the present"))
    span = parser.add_mutually_exclusive_group().add_argument
    span("--lists-shift", type=_shift, metavar="HH:MM-HH:MM", help=_("default: the whole day"))
    span("--lists-days", type=_days, metavar="N", help=_("default: 1"))
    add("--lists-page-each", action="store_true", help=_("begin each list on a new page"))


def check_list_options(options: argparse.Namespace, instance: Instance) -> None:
    """Refuses lists that the shop cannot have. Call it before the search, so that nobody waits in vain."""
    if instance.start is None and (options.lists_day or options.lists_shift or options.lists_days):
        raise InputError([Problem("--lists", _("is a date, but the shop has no plan start"))])
    if options.lists_per == Per.WORKER.value and not instance.workers:
        raise InputError([Problem("--lists-per", _("the shop has no workers"))])


def save_lists(options: argparse.Namespace, plan: Plan, path: Path) -> None:
    """Writes the lists of the period in the options. A shop with no dates gets the rest of its plan."""
    check_list_options(options, plan.instance)
    timeline = timeline_of(plan.instance, plan.schedule)
    per = Per(options.lists_per)
    period = None
    if plan.instance.start:
        day = options.lists_day or timeline.clock.date(to_units(timeline.now)).date()
        period = whole_day(timeline, day, options.lists_days or 1)
        if options.lists_shift:
            period = shift_on(day, options.lists_shift)
    if path.suffix.lower() == ".pdf":
        from fjsp_desktop.export.printing import save_without_window
        from fjsp_desktop.questions.handout import Handout

        save_without_window(Handout(plan, per, period, page_each=options.lists_page_each), path)
    else:
        save_work_lists(plan, per, period, path)


def _day(text: str) -> date:
    try:
        day = read_date(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    if type(day) is date and day.year < date.max.year:
        return day
    raise argparse.ArgumentTypeError(_("must be a date such as 2027-01-12, not {text}").format(text=text))


def _days(text: str) -> int:
    if text.isdecimal() and 1 <= int(text) <= MOST_DAYS:
        return int(text)
    cause = _("must be a whole number from 1 to {most}, not {text}")
    raise argparse.ArgumentTypeError(cause.format(most=MOST_DAYS, text=text))


def _shift(text: str) -> Shift:
    clock = r"((?:[01]?\d|2[0-3]):[0-5]\d|24:00)"
    if match := re.fullmatch(f"{clock}-{clock}", text):
        return Shift(DAYS, match[1], match[2])
    raise argparse.ArgumentTypeError(_("must be hours such as 06:00-14:00, not {text}").format(text=text))
