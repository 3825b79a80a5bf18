"""`fjsp compare`."""

import argparse
from pathlib import Path
from typing import Any

from core.i18n import _
from core.model.ticks import format_units
from fjsp_desktop.cli import options as shared
from fjsp_desktop.cli.inputs import add_input_options, read_project
from fjsp_desktop.cli.outputs import print_table
from fjsp_desktop.cli.running import running


def add_parser(commands: Any) -> None:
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
    project = read_project(options.file, options)
    from core.solver.studies.comparison import compare

    with running() as watch:
        rows = compare(
            project.instance,
            shared.settings_from(options, project),
            options.seeds,
            lambda done, total: watch.show(
                done / total, _("run {done} of {total}").format(done=done, total=total)
            ),
            watch.interrupted.is_set,
        )
    if not rows:
        raise KeyboardInterrupt  # before even one seed was done
    header = [_("Method"), _("Runs"), _("Best"), _("Mean"), _("Spread"), _("Converged at"), _("Seconds")]
    figures = [(row.mean, row.spread, row.convergence) for row in rows]
    lines = [
        [
            row.method,
            str(row.runs),
            format_units(row.best),
            *(f"{value:.1f}" for value in values),
            f"{row.seconds:.3f}",
        ]
        for row, values in zip(rows, figures, strict=True)
    ]
    print_table([header, *lines])
    return 0
