"""A binary heap within a slice of records that have a `key` and an `item`. The caller keeps its size."""

from core.solver.compiler.cache import inline, int64, uint64
from core.solver.graph.shop import Records, record

ENTRY = record(key="f8", item="u4")


@inline
def _settle(heap: Records, size: int, at: int, key: float, item: int) -> None:
    """Fills the hole `at` with an entry, which rises or sinks to its place."""
    hole = int64(at)
    while hole and heap[uint64((hole - 1) >> 1)]["key"] > key:
        heap[uint64(hole)] = heap[uint64((hole - 1) >> 1)]
        hole = (hole - 1) >> 1
    while 2 * hole + 1 < size:
        left = 2 * hole + 1
        right = min(2 * hole + 2, size - 1)
        child = right if heap[uint64(right)]["key"] < heap[uint64(left)]["key"] else left
        if heap[uint64(child)]["key"] >= key:
            break
        heap[uint64(hole)] = heap[uint64(child)]
        hole = child
    heap[uint64(hole)]["key"] = key
    heap[uint64(hole)]["item"] = item


@inline
def push(heap: Records, size: int, key: float, item: int) -> int:
    """Adds an item, and gives the heap's new size."""
    _settle(heap, size + 1, size, key, item)
    return size + 1


@inline
def remove(heap: Records, size: int, at: int) -> int:
    """Takes out the entry at position `at`, and gives the heap's new size."""
    if at < size - 1:
        _settle(heap, size - 1, at, heap[uint64(size - 1)]["key"], heap[uint64(size - 1)]["item"])
    return size - 1
