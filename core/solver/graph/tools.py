"""Tools that take time to change, or go for repair.

A mode's length includes the change. An operation is spared it if it follows one and the same operation on
its machine and on its copy of the tool, and no repair takes that copy away before it ends.
"""

from core.solver.compiler.cache import inline, int64, routine, uint32
from core.solver.graph.nodes import in_ring, tended_with
from core.solver.graph.shop import ANY, NEVER, Indices, Records, Shop, SpecialRules
from core.solver.graph.working_hours import start_of

TIMED = -NEVER
"""What `ready_after_repair` gives for an operation whose times hold."""


@inline
def has_tool_rules(special: SpecialRules | None) -> bool:
    """Whether some tool of the shop takes time to change, or goes for repair."""
    if special is None:
        return False
    return special.has_tool_rules


@inline
def uses_tool(special: SpecialRules, shop: Shop, node: int) -> bool:
    """Whether the node needs a tool, in a shop whose tools are changed or repaired."""
    return special.has_tool_rules and shop.side_constraints[node]["copies"] > 0


@inline
def _leaves_copy_on(special: SpecialRules, shop: Shop, on_machine: int, on_copy: int) -> bool:
    """Whether a node of a machine's ring and one of a copy's ring are the same work, or the same start."""
    if on_copy < shop.anchors:
        return shop.side_constraints[on_copy]["owner"] == on_machine
    return special.copies[on_copy - shop.anchors]["mounted_on"] + shop.anchors == on_machine


@inline
def repair_between(special: SpecialRules, copy: int, begin: int, end: int) -> int:
    """Gives the end of the copy's first repair that overlaps that time, or 0 if none does."""
    own = special.copies[copy]
    for repair in special.repairs[own["first_repair"] : own["first_repair"] + own["repairs"]]:
        if begin < repair["end"] and repair["begin"] < end:
            return repair["end"]
    return int64(0)


@inline
def can_keep_tool(special: SpecialRules, shop: Shop, nodes: Records, node: int) -> bool:
    """Whether the order on its machine and on its copy spares an operation the change.

    Repairs are not looked at.
    """
    booking = shop.side_constraints[node]["tool_booking"]
    if not (in_ring(shop, nodes, node) and in_ring(shop, nodes, booking)):
        return False
    has_change = special.modes[nodes[node]["mode"]]["change"] > 0
    return has_change and _leaves_copy_on(special, shop, nodes[node]["before"], nodes[booking]["before"])


@routine
def set_kept(special: SpecialRules, shop: Shop, nodes: Records, node: int, is_kept: bool) -> None:
    """Gives an operation, and its worker's booking, their lengths with or without the change."""
    own = nodes[node]
    worker_booking = shop.side_constraints[node]["worker_booking"]
    saved = special.modes[own["mode"]]["change"] if is_kept else 0
    length = shop.modes[own["mode"]]["length"]
    if in_ring(shop, nodes, worker_booking):
        option = nodes[worker_booking]["mode"]
        nodes[worker_booking]["length"] = tended_with(shop, own["mode"], option) - saved
        length = max(length, shop.options[option]["length"])
    own["length"] = length - saved
    own["keeps_tool"] = is_kept


@inline
def keep_tool(special: SpecialRules | None, shop: Shop, nodes: Records, node: int) -> None:
    """Sets an operation's length by whether it keeps its tool. Call it before the node is timed."""
    if special is None:
        return
    if uses_tool(special, shop, node):
        set_kept(special, shop, nodes, node, can_keep_tool(special, shop, nodes, node))


@inline
def ready_after_repair(
    special: SpecialRules | None, shop: Shop, nodes: Records, node: int, ready: int
) -> int:
    """Checks a node that was just timed from `ready` against its tool's repairs.

    Gives the time to try again from if one is in its way, and else TIMED.
    """
    if special is None:
        return TIMED
    if not uses_tool(special, shop, node):
        return TIMED
    own = nodes[node]
    booking = nodes[shop.side_constraints[node]["tool_booking"]]
    if not special.copies[booking["resource"]]["repairs"]:
        return TIMED
    since = nodes[booking["before"]]["end"] if own["keeps_tool"] else start_of(shop, nodes, node)
    back = repair_between(special, booking["resource"], since, own["end"])
    if not back:
        return TIMED
    if not own["keeps_tool"]:
        return back
    set_kept(special, shop, nodes, node, False)
    return ready


@inline
def free_of_repairs(special: SpecialRules | None, resource: int, free: int, start: int, length: int) -> int:
    """Gives when a resource that comes `free` has room for about so much work from `start` on."""
    if special is None:
        return free
    own = special.copies[resource]
    back = free
    for repair in special.repairs[own["first_repair"] : own["first_repair"] + own["repairs"]]:
        if repair["begin"] - length < max(start, back) < repair["end"]:
            back = repair["end"]
    return back


@inline
def mounted_copy(special: SpecialRules | None, shop: Shop, lasts: Indices, node: int, before: int) -> int:
    """Gives the copy of its tool that an operation finds on a machine after the node `before`, or ANY.

    `lasts` has each resource's last node so far.
    """
    if special is None:
        return int64(ANY)
    if uses_tool(special, shop, node):
        constraints = shop.side_constraints[node]
        for copy in range(
            int64(constraints["first_copy"]), int64(constraints["first_copy"] + constraints["copies"])
        ):
            if _leaves_copy_on(special, shop, uint32(before), lasts[copy]):
                return copy
    return int64(ANY)
