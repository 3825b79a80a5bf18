"""Tools that take time to change, or go for repair.

A choice's length includes the change. An operation is spared it if it follows one and the same operation on
its machine and on its copy of the tool, and no repair takes that copy away before it ends.
"""

from core.solver.compiler.cache import inline, int64, routine, uint32
from core.solver.graph.nodes import in_ring, tended_with
from core.solver.graph.running import start_of
from core.solver.graph.shop import ANY, NEVER, Extras, Indices, Records, Shop

TIMED = -NEVER
"""What `ready_after_repair` gives for an operation whose times hold."""


@inline
def has_tool_rules(extras: Extras | None) -> bool:
    """Whether some tool of the shop takes time to change, or goes for repair."""
    if extras is None:
        return False
    return extras.has_tool_rules


@inline
def uses_tool(extras: Extras, shop: Shop, node: int) -> bool:
    """Whether the node needs a tool, in a shop whose tools are changed or repaired."""
    return extras.has_tool_rules and shop.ties[node]["copies"] > 0


@inline
def _leaves_copy_on(extras: Extras, shop: Shop, on_machine: int, on_copy: int) -> bool:
    """Whether a node of a machine's ring and one of a copy's ring are the same work, or the same start."""
    if on_copy < shop.anchors:
        return shop.ties[on_copy]["owner"] == on_machine
    return extras.copies[on_copy - shop.anchors]["mounted_on"] + shop.anchors == on_machine


@inline
def repair_between(extras: Extras, copy: int, begin: int, end: int) -> int:
    """Gives the end of the copy's first repair that overlaps that time, or 0 if none does."""
    own = extras.copies[copy]
    for repair in extras.repairs[own["first_repair"] : own["first_repair"] + own["repairs"]]:
        if begin < repair["end"] and repair["begin"] < end:
            return repair["end"]
    return int64(0)


@inline
def can_keep_tool(extras: Extras, shop: Shop, nodes: Records, node: int) -> bool:
    """Whether the order on its machine and on its copy spares an operation the change.

    Repairs are not looked at.
    """
    hold = shop.ties[node]["tool_hold"]
    if not (in_ring(shop, nodes, node) and in_ring(shop, nodes, hold)):
        return False
    has_change = extras.choices[nodes[node]["choice"]]["change"] > 0
    return has_change and _leaves_copy_on(extras, shop, nodes[node]["before"], nodes[hold]["before"])


@routine
def set_kept(extras: Extras, shop: Shop, nodes: Records, node: int, is_kept: bool) -> None:
    """Gives an operation, and its worker's hold, their lengths with or without the change."""
    own = nodes[node]
    worker_hold = shop.ties[node]["worker_hold"]
    saved = extras.choices[own["choice"]]["change"] if is_kept else 0
    length = shop.choices[own["choice"]]["length"]
    if in_ring(shop, nodes, worker_hold):
        option = nodes[worker_hold]["choice"]
        nodes[worker_hold]["length"] = tended_with(shop, own["choice"], option) - saved
        length = max(length, shop.options[option]["length"])
    own["length"] = length - saved
    own["keeps_tool"] = is_kept


@inline
def keep_tool(extras: Extras | None, shop: Shop, nodes: Records, node: int) -> None:
    """Sets an operation's length by whether it keeps its tool. Call it before the node is timed."""
    if extras is None:
        return
    if uses_tool(extras, shop, node):
        set_kept(extras, shop, nodes, node, can_keep_tool(extras, shop, nodes, node))


@inline
def ready_after_repair(extras: Extras | None, shop: Shop, nodes: Records, node: int, ready: int) -> int:
    """Checks a node that was just timed from `ready` against its tool's repairs.

    Gives the time to try again from if one is in its way, and else TIMED.
    """
    if extras is None:
        return TIMED
    if not uses_tool(extras, shop, node):
        return TIMED
    own = nodes[node]
    hold = nodes[shop.ties[node]["tool_hold"]]
    if not extras.copies[hold["resource"]]["repairs"]:
        return TIMED
    since = nodes[hold["before"]]["end"] if own["keeps_tool"] else start_of(shop, nodes, node)
    back = repair_between(extras, hold["resource"], since, own["end"])
    if not back:
        return TIMED
    if not own["keeps_tool"]:
        return back
    set_kept(extras, shop, nodes, node, False)
    return ready


@inline
def free_of_repairs(extras: Extras | None, resource: int, free: int, start: int, length: int) -> int:
    """Gives when a resource that comes `free` has room for about so much work from `start` on."""
    if extras is None:
        return free
    own = extras.copies[resource]
    back = free
    for repair in extras.repairs[own["first_repair"] : own["first_repair"] + own["repairs"]]:
        if repair["begin"] - length < max(start, back) < repair["end"]:
            back = repair["end"]
    return back


@inline
def mounted_copy(extras: Extras | None, shop: Shop, lasts: Indices, node: int, before: int) -> int:
    """Gives the copy of its tool that an operation finds on a machine after the node `before`, or ANY.

    `lasts` has each resource's last node so far.
    """
    if extras is None:
        return int64(ANY)
    if uses_tool(extras, shop, node):
        tie = shop.ties[node]
        for copy in range(int64(tie["first_copy"]), int64(tie["first_copy"] + tie["copies"])):
            if _leaves_copy_on(extras, shop, uint32(before), lasts[copy]):
                return copy
    return int64(ANY)
