"""The flags that several commands share, and the settings that they make."""

import argparse
import re
from contextlib import suppress
from dataclasses import replace
from math import isfinite
from pathlib import Path
from typing import TypeAlias

from core.i18n import _
from core.model.instance import UNLIMITED
from core.model.limits import MAX_TIME
from core.model.objective import OBJECTIVES
from core.model.project import Project
from core.model.settings import ALGORITHMS, Settings
from core.project.proposals import short_settings
from fjsp_desktop.cli.lists import add_list_options

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def count(text: str) -> int:
    """Reads an argument that is a whole number, at least 1."""
    if not (text.isdecimal() and int(text) >= 1):
        raise argparse.ArgumentTypeError(
            _("must be a whole number, at least 1, not {text}").format(text=text)
        )
    return int(text)


def quantity(text: str) -> float:
    """Reads a number of pieces, or a fraction of up to three decimals for metres or kilograms."""
    if not re.fullmatch(r"[0-9]{1,10}(\.[0-9]{1,3})?", text) or not float(text):
        raise argparse.ArgumentTypeError(_("must be a number above 0, not {text}").format(text=text))
    return int(float(text)) if float(text) % 1 == 0 else float(text)


def fleet_size(text: str) -> int | str:
    """Reads a number of AGVs, or "unlimited"."""
    return text if text == UNLIMITED else count(text)


def seconds(text: str) -> float:
    """Reads a time limit, which must be above 0."""
    value = float(text)
    if not (isfinite(value) and value > 0):
        raise argparse.ArgumentTypeError(_("must be a number above 0, not {text}").format(text=text))
    return value


def add_limits(parser: argparse.ArgumentParser) -> None:
    """Adds the options that limit a search and make it repeatable."""
    add = parser.add_argument
    add("--time-limit", type=seconds, metavar="SECONDS", help=_("default for hybrid: 10"))
    add("--generations", type=count, metavar="N", help=_("default for iga and ga: 60"))
    add("--seed", type=int, default=0, metavar="N", help=_("default: 0"))
    add("--threads", type=count, metavar="N", help=_("default: every core"))


def add_algorithm(parser: argparse.ArgumentParser) -> None:
    """Adds the choice between the hybrid and the two genetic algorithms."""
    parser.add_argument("--algorithm", choices=ALGORITHMS, default="hybrid", help=_("default: hybrid"))


def add_objective(parser: argparse.ArgumentParser) -> None:
    """Adds the choice of what plans are judged by."""
    parser.add_argument(
        "--objective",
        choices=OBJECTIVES,
        help=_("default: as saved in the file, or else tardiness if any job has a due date"),
    )


def add_just_in_time(parser: argparse.ArgumentParser) -> None:
    """Adds the margin by which work is to finish before it is due."""
    parser.add_argument(
        "--just-in-time",
        type=_margin,
        default=argparse.SUPPRESS,
        metavar="MARGIN|off",
        help=_("start work as late as it can, to finish so long before it is due; default: as saved"),
    )


def _margin(text: str) -> float | None:
    if text == "off":
        return None
    with suppress(ValueError):
        if 0 <= float(text) <= MAX_TIME:
            return float(text)
    raise argparse.ArgumentTypeError(_("must be a time of 0 or more, or off, not {text}").format(text=text))


def add_outputs(parser: argparse.ArgumentParser) -> None:
    """Adds the options that name the files to write."""
    add = parser.add_argument
    add("--out", type=Path, metavar="SCHEDULE.json", help=_("write the schedule; .xlsx and .csv give lists"))
    add("--gantt", type=Path, metavar="CHART", help=_("draw the chart as .png, .svg or .pdf"))
    add("--save", type=Path, metavar="SHOP.json", help=_("write the shop with its plan, as the window does"))
    add("--transport-orders", type=Path, metavar="LIST", help=_("write the loaded trips as .csv or .json"))
    add_list_options(parser)


def settings_from(options: argparse.Namespace, project: Project) -> Settings:
    """Returns the file's settings, with the options' algorithm, limits, seed and threads."""
    return replace(
        project.settings,
        algorithm=getattr(options, "algorithm", "iga"),
        objective=getattr(options, "objective", None) or project.settings.objective,
        time_limit=options.time_limit,
        generations=options.generations,
        seed=options.seed,
        threads=options.threads,
        just_in_time=getattr(options, "just_in_time", project.settings.just_in_time),
    )


def short_settings_from(options: argparse.Namespace, project: Project) -> Settings:
    """Returns the settings of a search that is short unless a limit is given."""
    settings = replace(settings_from(options, project), algorithm="hybrid")
    return settings if options.time_limit else short_settings(settings)


def settings_to_save(used: Settings, saved: Settings) -> Settings:
    """Returns the settings of a run, but with the file's own wherever the run had only the default."""
    default = Settings()
    names = ["algorithm", "seed", "threads"]
    if used.time_limit is None and used.generations is None:
        names += ["time_limit", "generations"]
    kept = {name: getattr(saved, name) for name in names if getattr(used, name) == getattr(default, name)}
    return replace(used, **kept)
