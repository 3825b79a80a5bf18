"""The commands that accept an answer which was tried on the plan: a promised date, or a remedy."""

from typing import TYPE_CHECKING

from core.planning.effects import late_news
from core.project.outcome import Outcome
from core.project.plans import current_plan, with_changed_plan

if TYPE_CHECKING:
    from core.planning.promising import Offer
    from core.planning.remedies import Remedy
from core.model.project import Project


def accept_offer(project: Project, offer: "Offer") -> Outcome:
    """Adds the promised order, due at the offer's date, with the plan that meets it."""
    return Outcome(with_changed_plan(project, offer.plan), late_news(current_plan(project), offer.plan))


def take_remedy(project: Project, remedy: "Remedy") -> Outcome:
    """Takes the remedy's plan, with the overtime or the priority that it needs."""
    return Outcome(with_changed_plan(project, remedy.plan), late_news(current_plan(project), remedy.plan))
