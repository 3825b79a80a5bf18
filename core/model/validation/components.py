"""What can be wrong with the bills of materials, and with what the component orders are made for."""

from core.i18n import _
from core.model.precedence import cycle_in
from core.model.validation.findings import Findings

LEAST_PER_PIECE = 0.000001


def check_components(found: Findings) -> None:
    """Checks quantities and cycles. The order in `made_for` may have left with an earlier period."""
    parts = found.instance.parts
    for at, part in enumerate(parts):
        for name, pieces in part.components.items():
            path = ("parts", at, "components", name)
            found.names([(path, name)])
            found.number(path, _('the quantity of "{name}"').format(name=name), pieces, LEAST_PER_PIECE)
    if cycle := cycle_in({part.name: part.components for part in parts}):
        at = next(at for at, part in enumerate(parts) if part.name == cycle[0])
        cause = _("these parts are made of each other in a cycle: {parts}")
        found.add(("parts", at, "components", cycle[1]), cause, parts=" → ".join(cycle))
    jobs = found.instance.jobs
    if cycle := cycle_in({job.order: [job.made_for] for job in jobs if job.made_for}):
        at = next(at for at, job in enumerate(jobs) if job.order == cycle[0])
        cause = _("these orders are made for each other in a cycle: {jobs}")
        found.add(("jobs", at, "made_for"), cause, jobs=" → ".join(cycle))
