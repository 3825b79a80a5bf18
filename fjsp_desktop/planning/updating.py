"""Update from an export: read the file, show the news, then take it in and replan as one undo step."""

from functools import partial
from importlib import import_module
from pathlib import Path

from core.i18n import _
from core.project.outcome import precomputed
from fjsp_desktop.common.file_dialogs import ask_to_read
from fjsp_desktop.planning.context import PlanContext
from fjsp_desktop.planning.replanning import Replanning


def ask_to_update(context: PlanContext, replanning: Replanning, path: Path | None = None) -> None:
    """Runs the daily update with the export at `path`, or asks for one."""
    # The spreadsheet code is imported on first use, so that the window starts sooner.
    context.work(partial(import_module, "core.project.updating"))
    from fjsp_desktop.planning.update_dialog import ask_for_update

    path = path or ask_to_read(context.chart_area, _("Update from an export"))
    seen = context.project
    if not path or not (outcome := ask_for_update(context, path)):
        return
    if done := context.change(_("Update from an export"), precomputed(seen, outcome)):
        replanning.follow(done, _("Before update {number}"))
