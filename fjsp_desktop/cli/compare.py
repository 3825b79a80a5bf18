"""`fjsp compare`: the paper's comparison of the traditional and the improved GA."""

import argparse
from pathlib import Path

from core.i18n import _
from core.model.ticks import format_units
from fjsp_desktop.cli import options as shared
from fjsp_desktop.cli.inputs import add_input_options, read_project
from fjsp_desktop.cli.printing import print_table
from fjsp_desktop.cli.progress import progress_bar
from fjsp_desktop.cli.statuses import DONE


def add_parser(commands: shared.Commands) -> None:
    """Declares `fjsp compare` with its arguments."""
    parser = commands.add_parser(
        "compare", help=_("repeat the paper's experiment: traditional against improved GA")
    )
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument(
        "--seeds", type=shared.count, default=20, metavar="N", help=_("runs of each; default: 20")
    )
    shared.add_objective(parser)
    shared.add_limits(parser)
    add_input_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    """Runs both genetic algorithms, and prints a row for each."""
    project = read_project(options.file, options)
    from core.solver.studies.comparison import compare

    with progress_bar() as bar:
        rows = compare(
            project.instance,
            shared.settings_from(options, project),
            options.seeds,
            lambda done, total: bar.show(
                done / total, _("run {done} of {total}").format(done=done, total=total)
            ),
            bar.interrupted.is_set,
        )
    if not rows:
        raise KeyboardInterrupt  # before even one seed was done
    header = [_("Method"), _("Runs"), _("Best"), _("Mean"), _("Spread"), _("Converged at"), _("Seconds")]
    lines = [header]
    for row in rows:
        averages = [f"{value:.1f}" for value in (row.mean, row.spread, row.convergence)]
        lines.append([row.method, str(row.runs), format_units(row.best), *averages, f"{row.seconds:.3f}"])
    print_table(lines)
    return DONE
