"""A vector of `LANES` single-precision numbers for kernels, which the processor works on all at once.

numba leaves such short loops unvectorised, so these functions say it in LLVM's own terms. LLVM splits a
vector into whatever registers the processor has.
"""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

LANES = 32
Lanes = Any
_VECTOR = ir.VectorType(ir.FloatType(), LANES)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_LANES = _LanesType()


def _primitive(typer: Callable[..., Any]) -> Callable[..., Any]:
    """`typer` gives a signature, and a function that emits the instructions."""
    return cast(Callable[..., Any], intrinsic(typer))


def _pick(builder: Any, vector: Any, lanes: Any) -> Any:
    mask = ir.Constant(ir.VectorType(ir.IntType(32), len(lanes)), list(lanes))
    return builder.shuffle_vector(vector, vector, mask)


def _row(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [values[1]])


@_primitive
def load(_context: Any, table: Any, row: Any) -> Any:
    """Reads a row of a contiguous float32 table that is `LANES` wide."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_row(context, builder, signature, values), align=4)

    return _LANES(table, types.int64), emit


@_primitive
def store(_context: Any, table: Any, row: Any, lanes: Any) -> Any:
    """Writes a vector into a row of such a table."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _row(context, builder, signature, values), align=4)
        return context.get_dummy_value()

    return types.none(table, types.int64, _LANES), emit


@_primitive
def spread(_context: Any, number: Any) -> Any:
    """Makes a vector with this number in every element."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        first = builder.insert_element(ir.Constant(_VECTOR, ir.Undefined), values[0], ir.IntType(32)(0))
        return _pick(builder, first, [0] * LANES)

    return _LANES(types.float32), emit


@_primitive
def add(_context: Any, one: Any, two: Any) -> Any:
    """Adds two vectors, element by element."""
    return _LANES(_LANES, _LANES), lambda _context, builder, _signature, values: builder.fadd(*values)


@_primitive
def multiply(_context: Any, one: Any, two: Any) -> Any:
    """Multiplies two vectors, element by element."""
    return _LANES(_LANES, _LANES), lambda _context, builder, _signature, values: builder.fmul(*values)


@_primitive
def where_above(_context: Any, one: Any, two: Any, then: Any, otherwise: Any) -> Any:
    """Takes each element from `then` where `one` is above `two`, and else from `otherwise`."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *values[:2]), *values[2:])

    return _LANES(_LANES, _LANES, _LANES, _LANES), emit


@_primitive
def larger(_context: Any, one: Any, two: Any) -> Any:
    """Takes the larger of two vectors' elements, one by one."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *values), *values)

    return _LANES(_LANES, _LANES), emit


@_primitive
def total(_context: Any, lanes: Any) -> Any:
    """Sums a vector's elements."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        vector = values[0]
        half = LANES // 2
        while half:
            low, high = (_pick(builder, vector, range(first, first + half)) for first in (0, half))
            vector = builder.fadd(low, high)
            half = half // 2
        return builder.extract_element(vector, ir.IntType(32)(0))

    return types.float32(_LANES), emit
