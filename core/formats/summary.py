"""A shop's size in a line, for checking an import at a glance."""

from core.i18n import _, ngettext
from core.model.instance import Instance


def summary(instance: Instance) -> str:
    jobs, parts, machines = len(instance.jobs), len(instance.parts), len(instance.machines)
    operations = sum(len(job.operations) for job in instance.jobs)
    places = len(instance.transport.places) if instance.transport else 0
    counts = [
        (jobs, ngettext("{count} job", "{count} jobs", jobs)),
        (operations, ngettext("{count} operation", "{count} operations", operations)),
        (machines, ngettext("{count} machine", "{count} machines", machines)),
        (parts, ngettext("{count} part", "{count} parts", parts)),
        (places, ngettext("travel times for {count} place", "travel times for {count} places", places)),
    ]
    return _(", ").join(text.format(count=count) for count, text in counts if count)
