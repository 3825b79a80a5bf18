"""One step on each of its machines: the time per piece, the fixed time, and each worker's time."""

from dataclasses import replace

from core.i18n import _
from core.model.capabilities import Capabilities
from core.model.instance import Instance, Operation
from core.model.ticks import format_piece_time
from fjsp_desktop.editors.sheets.named import number_or_none, piece_time_or_none
from fjsp_desktop.editors.sheets.sheet import Column, Kind, Refusal, Sheet
from fjsp_desktop.editors.sheets.where_columns import CANNOT, is_inherited, with_time

Place = tuple[str, dict[tuple[str, ...], float]]
"""A machine or a centre, and its own times by their columns' keys."""
TIME = ("times",)
FIXED = ("fixed_by_machine",)


class StepTimes(Sheet[Place]):
    """Edits a draft shop whose only job has only this step."""

    grows = False
    titled_rows = True

    def __init__(self, instance: Instance) -> None:
        step = instance.jobs[0].operations[0]
        shop = Capabilities(instance)
        self.step = step
        self._shop = shop
        names = [each for name in step.times for each in (name, *shop.members(name))]
        names = list(dict.fromkeys([*names, *step.fixed_by_machine, *step.by_worker]))
        workers = dict.fromkeys(worker for name in names for worker in self._workers_at(name))
        columns = [self._column(TIME, _("Time")), self._column(FIXED, _("Fixed"))]
        columns += [self._column(("by_worker", worker), worker) for worker in workers]
        super().__init__(instance, [(name, _own_times(step, name)) for name in names], columns)

    def row_name(self, row: int) -> str:
        return self.rows[row][0]

    def build(self, rows: list[Place]) -> Instance:
        times = {name: own[TIME] for name, own in rows if TIME in own}
        if not times:
            raise Refusal(_("The step needs a time on at least one machine."))
        fixed = {name: own[FIXED] for name, own in rows if FIXED in own}
        by_worker = {name: {key[1]: own[key] for key in own if key[0] == "by_worker"} for name, own in rows}
        by_worker = {name: own for name, own in by_worker.items() if own}
        step = replace(self.step, times=times, fixed_by_machine=fixed, by_worker=by_worker)
        return replace(self.instance, jobs=(replace(self.instance.jobs[0], operations=(step,)),))

    def _workers_at(self, name: str) -> list[str]:
        machine = self._shop.machines.get(name)
        crew = self._shop.crews[name] if machine and machine.tending == "all" else ()
        return [*crew, *self.step.by_worker.get(name, ())]

    def _inherited(self, name: str, key: tuple[str, ...]) -> float | None:
        """Returns the time that holds for a cell with no time of its own."""
        step = self.step
        machine = self._shop.machines.get(name)
        centre = machine.centre if machine and machine.centre else name
        if key == FIXED:
            return step.fixed_by_machine.get(centre, step.fixed)
        if key != TIME and (step.by_worker.get(name) or key[1] not in self._workers_at(name)):
            return None
        return step.times.get(name, step.times.get(centre))

    def _column(self, key: tuple[str, ...], title: str) -> Column[Place]:
        def read(row: Place) -> str:
            name, own = row
            if key in own:
                return format_piece_time(own[key])
            return CANNOT if (time := self._inherited(name, key)) is None else f"({format_piece_time(time)})"

        def write(row: Place, text: str) -> Place:
            name, own = row
            parse = number_or_none if key == FIXED else piece_time_or_none
            time = None if is_inherited(text) else parse(text)
            if time is not None and key[0] == "by_worker" and key[1] not in self._workers_at(name):
                raise ValueError(
                    _(
                        "A worker can have their own time only on a machine where they stay for the whole "
                        "operation."
                    )
                )
            return name, with_time(own, key, time)

        return Column(key, title, read, write, kind=Kind.NUMBER)


def _own_times(step: Operation, name: str) -> dict[tuple[str, ...], float]:
    own = {TIME: step.times.get(name), FIXED: step.fixed_by_machine.get(name)}
    by_worker = {("by_worker", worker): time for worker, time in step.by_worker.get(name, {}).items()}
    return {key: time for key, time in (*own.items(), *by_worker.items()) if time is not None}
