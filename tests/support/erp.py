"""A simulated floor and its ERP: what is true, which the product learns only from the export."""

from dataclasses import dataclass, field

DAY = 300
HEADER = (
    "Work Order,Order Status,Op No,Op Description,Work Center,Order Qty,Setup Min,Run Min/Pc,Move Min,Tool,"
    "Qty Completed,Qty Scrap,Op Status"
)
WORK = ("Cut", "Face", "Bore", "Slot", "Bake", "Ream", "Tap")


@dataclass
class Step:
    name: str
    number: int
    where: str
    setup: int
    time: int
    move: int
    tool: str
    done: int = 0
    scrap: int = 0
    is_started: bool = False
    is_held: bool = False


@dataclass(eq=False)
class Order:
    name: str
    quantity: int
    steps: list[Step]
    status: str = "Released"
    typed: dict = field(default_factory=dict)
    """What the planner typed, by step and field. The order's own fields have no step."""

    def pieces(self, step):
        """The good pieces that the step will yield."""
        return self.quantity - sum(each.scrap for each in self.steps[: self.steps.index(step) + 1])

    def is_done(self, step):
        return step.done == self.pieces(step)

    def workable(self):
        """The open steps before any hold."""
        steps = [step for step in self.steps if not self.is_done(step)]
        stop = next((at for at, step in enumerate(steps) if step.is_held), len(steps))
        return steps[:stop] if self.status == "Released" else []


class Floor:
    def __init__(self, rng):
        self.rng = rng
        self.orders = []
        self.closed = []
        self.count = 0
        self.lists_finished = rng.random() < 0.5
        self.renamed = {}
        """Since the last export: each order's name in the shop, with its name here."""
        for _ in range(6):
            self.add_order()

    def free_name(self):
        self.count += 1
        return f"WO-{self.count}"

    def add_order(self):
        rng = self.rng
        steps = [
            Step(
                name,
                10 * (at + 1),
                rng.choice(("Saw", "Turn", "Turn", "Mill", "Oven")),
                rng.choice((0, 20)),
                rng.randint(2, 9),
                rng.choice((0, 15)),
                rng.choice(("", "", "Jig")),
            )
            for at, name in enumerate(rng.sample(WORK, rng.randint(2, 4)))
        ]
        self.orders.append(Order(self.free_name(), rng.randint(6, 30), steps))

    def work(self, plan, until):
        """Each order gets as far as it would by the plan at another time, up to half a day off."""
        for order in self.orders:
            reached = until + self.rng.choice((0, 1, -1)) * self.rng.randrange(DAY // 2)
            jobs = {job.name: job for job in plan.instance.jobs if (job.lot_of or job.name) == order.name}
            made = {}
            for bar in plan.schedule.operations:
                if bar.job in jobs and bar.start < reached:
                    operation = jobs[bar.job].operations[bar.step - 1]
                    part = min(1, (reached - bar.start) / max(1e-9, bar.end - bar.start))
                    pieces = int(jobs[bar.job].quantity_of(operation) * part)
                    made[operation.name] = made.get(operation.name, 0) + pieces
            most = order.quantity
            for step in order.workable():
                step.is_started |= step.name in made and most > 0
                most = min(most, order.pieces(step), max(step.done, made.get(step.name, 0)))
                step.done = most

    def take_news(self):
        rng = self.rng
        for _ in range(rng.randint(1, 2)):
            self.add_order()
        for order in self.orders:
            if order.status != "Released" and rng.random() < 0.5:
                order.status = "Released"
            for step in order.steps:
                step.is_held &= rng.random() < 0.5
        events = (
            self.drop,
            self.cancel,
            self.hold,
            self.hold_step,
            self.rename,
            self.renumber,
            self.resize,
            self.spoil,
        )
        candidates = [
            order for order in self.orders if order.workable() and order.name not in self.renamed.values()
        ]
        for order in rng.sample(candidates, min(3, len(candidates))):
            rng.choice(events)(order)

    def drop(self, order):
        self.orders.remove(order)
        self.closed.append(order)

    def cancel(self, order):
        order.status = "Cancelled"

    def hold(self, order):
        order.status = "On hold"

    def hold_step(self, order):
        self.rng.choice(order.workable()).is_held = True

    def rename(self, order):
        self.renamed[order.name] = f"{order.name}R"
        order.name += "R"

    def renumber(self, order):
        for step in order.steps:
            step.number += 10

    def resize(self, order):
        if not any(step.is_started for step in order.steps):
            order.quantity = self.rng.randint(6, 30)

    def spoil(self, order):
        step = order.workable()[0]
        if step.is_started and order.pieces(step) - step.done > 2 and not any(s.scrap for s in order.steps):
            step.scrap = 2

    def rows(self):
        """The export's, each with its order and step."""
        for order in self.orders:
            for step in order.steps:
                status = "Started" if step.is_started else "Open"
                status = "Complete" if order.is_done(step) else "On hold" if step.is_held else status
                routing = step.number, step.name, step.where, order.quantity, step.setup, step.time, step.move
                cells = order.name, order.status, *routing, step.tool, step.done, step.scrap, status
                if self.lists_finished or not order.is_done(step):
                    yield order, step, ",".join(map(str, cells))

    def export(self, rows=None):
        """With `rows`, it is cut short after so many."""
        return "\n".join([HEADER, *[text for _order, _step, text in self.rows()][:rows]])

    def pieces_left(self):
        return {
            (order.name, step.name): order.pieces(step) - step.done
            for order in self.orders
            for step in order.workable()
        }
