"""The command that takes in today's export. A replan follows it."""

from dataclasses import replace

from core.formats.importer import Reading
from core.model.news import News, Topic
from core.model.project import Project
from core.project.outcome import Outcome, in_turn
from core.project.plans import with_data
from core.project.present import loosen_pins, moved_on
from core.update import run


def update(
    project: Project, reading: Reading, now: float, *, overrule: bool = False, unlisted: str | None = None
) -> Outcome:
    """Brings the data up to `now`. The plan is pushed, or is out of date if there is new work."""

    def merge(loosened: Project) -> Outcome:
        merged = run.update(loosened, reading, now, overrule=overrule, unlisted=unlisted)
        result = replace(
            with_data(loosened, merged.project.instance, push=True),
            import_profile=merged.project.import_profile,
            export_digests=merged.project.export_digests,
        )
        news = [News(Topic[item.topic.name], item.subject, item.text) for item in merged.news]
        notes = [News(Topic.FILE, "", text) for text in merged.notes]
        return Outcome(result, (*news, *notes, *moved_on(loosened, result).news))

    return in_turn(loosen_pins, merge)(project)
